//===- RouteNumbers.cpp - Which answer each owned node gets ---------------===//
//
// A route that asks for a property's values gives each owned node the number of
// its request, and uses it to hand out each reply.
//
//===----------------------------------------------------------------------===//

#include "Route.h"

#include <cstring>

using namespace gm::rt;

// A branch on where a target lives would often be mispredicted, so a block
// lists its remote targets without one. A vectorised first pass finds the
// blocks that need no list (see `PlainBlock`).
template <typename Node>
[[gnu::always_inline]] inline void Route::numberTargets(const Node *nodes) {
  using Offset = std::make_unsigned_t<Node>;
  auto start = static_cast<Offset>(graph.directory.starts[world.rank]);
  auto limit = static_cast<Offset>(numDirect);
  uint32_t *into = numbers.data(), *end = askers.data();
  for (size_t done = 0, count = numbers.size(); done < count; done += kBlock) {
    size_t stop = std::min(done + kBlock, count);
    // The least and the greatest that are not direct, counted from `limit`.
    Offset least = ~Offset{0}, greatest = 0;
    for (size_t slot = done; slot < stop; ++slot) {
      Offset offset = static_cast<Offset>(nodes[slot]) - start;
      least = std::min<Offset>(least, offset - limit);
      greatest = std::max(greatest, offset);
    }
    if (greatest < limit || greatest - limit == least) {
      auto other = static_cast<Node>(greatest + start);
      plainBlocks.push_back({done, greatest < limit ? GM_NIL : other});
      if (plainBlocks.back().other >= 0)
        asked.insert(other);
      continue;
    }
    uint32_t *earlier = end;
    for (size_t slot = done; slot < stop; ++slot) {
      Offset offset = static_cast<Offset>(nodes[slot]) - start;
      into[slot] = offset;
      *end = slot;
      end += offset >= limit;
    }
    asked.insertAll(nodes, {earlier, end});
  }
  asked.seal();
  asked.numberAll(nodes, {askers.data(), end}, numDirect, into);
}

uint32_t Route::numberOfOther(const PlainBlock &block) const {
  return numDirect +
         (block.other < 0 ? asked.size : asked.numberOf(block.other));
}

/// Calls `visit` with each slot of the block, and the offset of its target from
/// the rank's first node.
template <typename Visit>
void Route::forEachIn(const PlainBlock &block, Visit visit) const {
  auto run = [first = block.first,
              end = std::min(block.first + kBlock, numbers.size()),
              start = graph.directory.starts[world.rank],
              &visit](const auto *nodes) {
    for (size_t slot = first; slot < end; ++slot)
      visit(slot, static_cast<uint64_t>(nodes[slot] - start));
  };
  if (hasNarrowNodes)
    run(static_cast<const int32_t *>(targets->values));
  else
    run(static_cast<const int64_t *>(targets->values));
}

void Route::numberPlainBlocks() {
  for (const PlainBlock &block : plainBlocks)
    forEachIn(block,
              [into = numbers.data(), limit = numDirect,
               other = numberOfOther(block)](size_t slot, uint64_t offset) {
                into[slot] = offset < limit ? offset : other;
              });
  plainBlocks.clear();
}

GM_CLONED
void Route::numberTargets() {
  if (hasNarrowNodes)
    numberTargets(static_cast<const int32_t *>(targets->values));
  else
    numberTargets(static_cast<const int64_t *>(targets->values));
}

void Route::distribute(const Records &records, const char *answers,
                       std::span<Property *const> results) const {
  std::span<const uint32_t> all(first->numbers);
  for (size_t done = 0; done < all.size(); done += kBlock)
    for (size_t column = 0; column < results.size(); ++column)
      withWidthOf(results[column]->type, [&]<typename T>(T *) {
        T *next = static_cast<T *>(results[column]->values) + done;
        const char *from = answers + records.offsets[column];
        size_t stride = records.width;
        for (uint32_t number :
             all.subspan(done, std::min(kBlock, all.size() - done)))
          std::memcpy(next++, from + number * stride, sizeof(T));
      });
}

// One column needs no records: direct numbers index the property itself.
void Route::distributeAlone(const Property &column, const char *answers,
                            Property &result) const {
  withWidthOf(column.type, [&]<typename T>(T *) {
    const auto *own = static_cast<const T *>(column.values);
    const auto *others = reinterpret_cast<const T *>(answers);
    auto *into = static_cast<T *>(result.values);
    const uint32_t *all = numbers.data(), limit = numDirect;
    size_t done = 0;
    auto listedUpTo = [&](size_t end) {
      for (size_t slot = done; slot < end; ++slot)
        into[slot] =
            (__builtin_unpredictable(all[slot] < limit) ? own
                                                        : others)[all[slot]];
    };
    for (const PlainBlock &block : plainBlocks) {
      listedUpTo(block.first);
      forEachIn(block, [=, other = others + numberOfOther(block)](
                           size_t slot, uint64_t offset) {
        into[slot] =
            *(__builtin_unpredictable(offset < limit) ? own + offset : other);
      });
      done = block.first + kBlock;
    }
    listedUpTo(numbers.size());
  });
}
