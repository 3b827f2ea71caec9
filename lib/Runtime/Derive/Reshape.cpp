//===- Reshape.cpp - New rows for the same slots --------------------------===//
//
// One pass counts what each row keeps, and a second writes it. Where nothing
// changes, the graph borrows its parent's rows.
//
//===----------------------------------------------------------------------===//

#include "Derivation.h"

#include <numeric>

namespace gm::rt {

namespace {
struct RowWalker {
  /// Calls `visit(slot, source, isKept, isNew)` for the entries of a row, in
  /// the order of their nodes. `source` indexes an edge property of the parent.
  /// One that is kept and not new joins the last that was.
  template <typename Visit>
  void walk(size_t row, Visit visit) const {
    int64_t last = -1, self = how.dropsLoops ? static_cast<int64_t>(row) : -1;
    auto take = [&](uint32_t slot, int64_t source, bool isWanted) {
      bool isKept = isWanted & (slot != self);
      visit(slot, source, isKept, isKept & (slot != last));
      last = (isKept & how.merges) ? slot : last;
    };
    const gm_csr &out = parent.out, &in = parent.in;
    int64_t at = out.offsets[row], end = out.offsets[row + 1];
    if (how.addsReverses)
      for (int64_t i = in.offsets[row]; i < in.offsets[row + 1]; ++i) {
        for (; at < end &&
               (out.slots[at] == in.slots[i] ||
                parent.nodes[out.slots[at]] < parent.nodes[in.slots[i]]);
             ++at)
          take(out.slots[at], at, true);
        take(in.slots[i], parent.num_owned_edges + i, true);
      }
    for (; at < end; ++at)
      take(out.slots[at], at, !how.kept || how.kept[at]);
  }

  const Graph &parent;
  const Reshaping how;
};
} // namespace

/// Whether no row has a self-loop or parallel edges. It is vectorised, and so
/// several times quicker than the count.
static bool isSimple(const Graph &graph, std::span<const int64_t> offsets) {
  std::atomic<bool> holds = true;
  parallelRows(offsets, [&](size_t firstRow, size_t endRow) {
    const uint32_t *slots = graph.out.slots;
    uint32_t faults = 0;
    for (auto row = static_cast<uint32_t>(firstRow); row < endRow; ++row) {
      int64_t first = offsets[row], end = offsets[row + 1];
      faults |= first < end && slots[first] == row;
      for (int64_t at = first + 1; at < end; ++at)
        faults |= (slots[at] == row) | (slots[at] == slots[at - 1]);
    }
    if (faults)
      holds = false;
  });
  return holds;
}

void reshape(const Graph &parent, const Reshaping &how, Graph &graph,
             Path *edges) {
  size_t numRows = parent.num_owned;
  std::span<const int64_t> before(parent.out.offsets, numRows + 1);
  if (!how.kept && !how.addsReverses &&
      (!how.merges || isSimple(parent, before))) {
    graph.out = {parent.out.offsets, parent.out.slots, nullptr};
    return;
  }

  RowWalker walker{parent, how};
  Array<int64_t> &offsets = graph.storage.outOffsets =
      Array<int64_t>(numRows + 1);
  Array<int64_t> sourceOffsets(edges ? numRows + 1 : 0);
  parallelRows(before, [&, walker](size_t first, size_t end) {
    for (size_t row = first; row < end; ++row) {
      int64_t numKept = 0, numNew = 0;
      walker.walk(row, [&](uint32_t, int64_t, bool isKept, bool isNew) {
        numKept += isKept;
        numNew += isNew;
      });
      offsets[row + 1] = numNew;
      if (edges)
        sourceOffsets[row + 1] = numKept;
    }
  });
  for (Array<int64_t> *counts : {&offsets, &sourceOffsets})
    std::partial_sum(counts->begin(), counts->end(), counts->begin());

  // Prefetching may look one entry past the last.
  graph.storage.outSlots = Array<uint32_t>(offsets[numRows] + 1);
  uint32_t *slots = graph.storage.outSlots.data();
  graph.out = {offsets.data(), slots, nullptr};
  parallelRows(before, [&, walker, slots](size_t first, size_t end) {
    // Whether an edge is kept cannot be predicted, so each is written.
    int64_t next = offsets[first], stop = offsets[end];
    uint32_t spare = 0;
    for (size_t row = first; row < end; ++row)
      walker.walk(row, [&](uint32_t slot, int64_t, bool, bool isNew) {
        *(next < stop ? slots + next : &spare) = slot;
        next += isNew;
      });
  });
  if (!edges)
    return;

  int64_t numSources = sourceOffsets[numRows];
  int64_t numMirrors = how.addsReverses ? parent.in.offsets[numRows] : 0;
  Grouping grouping{
      static_cast<size_t>(parent.num_owned_edges),
      Integers(numSources, parent.num_owned_edges + numMirrors > INT32_MAX),
      Array<int64_t>(numSources == offsets[numRows] ? 0
                                                    : offsets[numRows] + 1)};
  bool hasGroups = !grouping.offsets.empty();
  parallelRows(before, [&, walker](size_t first, size_t end) {
    int64_t next = sourceOffsets[first], output = offsets[first];
    for (size_t row = first; row < end; ++row)
      walker.walk(row, [&](uint32_t, int64_t source, bool isKept, bool isNew) {
        if (isNew && hasGroups)
          grouping.offsets[output++] = next;
        if (isKept)
          grouping.sources.put(next++, source);
      });
  });
  if (hasGroups)
    grouping.offsets[offsets[numRows]] = numSources;
  edges->emplace_back(std::move(grouping));
}

} // namespace gm::rt
