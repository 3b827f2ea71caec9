//===- LongRows.cpp - Hubs that wait for all threads ----------------------===//

#include "LongRows.h"
#include "Team.h"

#include "gm/Runtime/ABI.h"

#include <algorithm>
#include <mutex>
#include <utility>

using namespace gm::rt;

namespace {
struct LongRows {
  int64_t slotAt(int64_t index) const { return slots ? slots[index] : index; }

  /// The index of the first in a chunk, or its end.
  int64_t findIn(Chunk chunk) const {
    if (!offsets ||
        (!slots && offsets[chunk.end] - offsets[chunk.first] <= longest))
      return chunk.end;
    for (; chunk.first < chunk.end; ++chunk.first)
      if (int64_t slot = slotAt(chunk.first);
          offsets[slot + 1] - offsets[slot] > longest)
        break;
    return chunk.first;
  }

  const int64_t *offsets = nullptr;
  const uint32_t *slots = nullptr;
  int64_t longest = 0;
  std::mutex mutex;
  std::vector<gm_word> postponed, lent;
  gm_list list{};
};
} // namespace

static LongRows longRows;

void gm::rt::postponeLongRows(const int64_t *offsets, const uint32_t *slots,
                              int64_t longest) {
  longRows.offsets = offsets;
  longRows.slots = slots;
  longRows.longest = longest;
}

bool gm::rt::nextPortion(const std::function<std::optional<Chunk>()> &take,
                         int64_t *bounds) {
  Chunk rest{thisThread.restFirst, thisThread.restEnd};
  bounds[0] = bounds[1] = 0;
  do {
    if (rest.first == rest.end)
      rest = take().value_or(Chunk());
    if (rest.first == rest.end)
      break;
    bounds[1] = longRows.findIn(rest);
    bounds[0] = std::exchange(rest.first, bounds[1]);
    if (rest.first != rest.end) {
      std::scoped_lock lock(longRows.mutex);
      longRows.postponed.push_back(longRows.slotAt(rest.first++));
    }
  } while (bounds[0] == bounds[1]);
  thisThread.restFirst = rest.first;
  thisThread.restEnd = rest.end;
  return bounds[0] != bounds[1];
}

int32_t gm_next_portion(int64_t *bounds) {
  return nextPortion([] { return loopChunks.take(); }, bounds);
}

const gm_list *gm_postponed() {
  longRows.lent = std::exchange(longRows.postponed, {});
  std::ranges::sort(longRows.lent);
  longRows.list = {longRows.lent.data(), std::ssize(longRows.lent)};
  return &longRows.list;
}
