//===- Intersect.cpp - Reading and intersecting sorted rows ---------------===//
//
// An intersection lists every entry of the first row, parallel edges included,
// whose node is in the second. It takes time in proportion to the shorter row
// where it can: by a bitmap of a row that call after call has in common, or by
// galloping through a much longer one. Otherwise it merges the two, a vector
// at a time.
//
//===----------------------------------------------------------------------===//

#include "../Exchange/NodeSet.h"
#include "NodeRows.h"
#include "SortedRows.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Support/Clones.h"

#include <numeric>

using namespace gm::rt;

/// Galloping wins over merging from this ratio of lengths.
constexpr size_t kGallopRatio = 16;
/// A shorter row is not worth a bitmap.
constexpr size_t kLeastMarked = 17;
/// Rows of no more entries are merged, whatever their ratio.
constexpr size_t kShortRow = 64;

template <typename Id>
static void mark(MarkedRow &marked, std::span<const Id> row,
                 const Graph &graph) {
  if (marked.bits.empty()) {
    marked.bits = Array<uint64_t>(graph.num_nodes / 64 + 1);
    marked.before = Array<uint32_t>(marked.bits.size());
  }
  for (int64_t word : marked.usedWords)
    marked.bits[word] = 0;
  marked.usedWords.clear();
  marked.starts.clear();
  for (size_t i = 0; i < row.size(); ++i) {
    if (i != 0 && row[i] == row[i - 1])
      continue;
    int64_t word = row[i] / 64;
    if (marked.bits[word] == 0) {
      marked.usedWords.push_back(word);
      marked.before[word] = marked.starts.size();
    }
    marked.bits[word] |= uint64_t{1} << row[i] % 64;
    marked.starts.push_back(i);
  }
  marked.starts.push_back(row.size());
  marked.row = row.data();
}

namespace {
/// Each method writes the matches as indices into `a`, and returns their end.
/// It may write one word beyond that.
template <typename Id>
struct Intersection {
  using Row = std::span<const Id>;

  /// Collects a word of hits before it stores any, so that no look-up waits
  /// for the place of a store.
  [[gnu::always_inline]] static gm_word *probe(Row row, const uint64_t *bits,
                                               gm_word *next) {
    for (size_t first = 0; first < row.size(); first += 64) {
      uint64_t hits = 0;
      for (size_t i = std::min(first + 64, row.size()); i-- > first;)
        hits = 2 * hits + (bits[row[i] / 64] >> row[i] % 64 & 1);
      for (; hits != 0; hits &= hits - 1)
        *next++ = static_cast<gm_word>(first) + std::countr_zero(hits);
    }
    return next;
  }

  /// `a` is the marked row, and `hits` has room for a word per entry of `b`.
  [[gnu::always_inline]] gm_word *
  probeForA(const MarkedRow &marked, gm_word *hits, gm_word *next) const {
    gm_word *end = probe(b, marked.bits.data(), hits);
    for (int64_t previous = -1; hits != end; ++hits) {
      int64_t node = b[*hits];
      if (std::exchange(previous, node) == node)
        continue;
      uint64_t below =
          marked.bits[node / 64] & ((uint64_t{1} << node % 64) - 1);
      const uint32_t *start =
          &marked.starts[marked.before[node / 64] + std::popcount(below)];
      for (uint32_t i = start[0]; i < start[1]; ++i)
        *next++ = i;
    }
    return next;
  }

  gm_word *gallopInB(gm_word *next) const {
    for (size_t i = 0, j = 0;
         i < a.size() && (j = gallop(b, j, a[i])) < b.size(); ++i)
      if (b[j] == a[i])
        *next++ = static_cast<gm_word>(i);
    return next;
  }

  gm_word *gallopInA(gm_word *next) const {
    size_t i = 0;
    for (Id node : b)
      for (i = gallop(a, i, node); i < a.size() && a[i] == node; ++i)
        *next++ = static_cast<gm_word>(i);
    return next;
  }

  Row a, b;
};
} // namespace

/// Marks a row that the last call had too, if that lets this one scan the
/// shorter.
template <typename Id>
static void markIfRepeated(MarkedRow &marked, const Graph &graph,
                           std::span<const Id> a, std::span<const Id> b) {
  for (int side : {0, 1}) {
    std::span<const Id> row = side == 0 ? a : b;
    if (std::exchange(marked.last[side], row.data()) == row.data() &&
        marked.row != row.data() && row.size() >= kLeastMarked &&
        marked.row != (side == 0 ? b : a).data() && affordsBitmap(graph))
      mark(marked, row, graph);
  }
}

template <typename Id>
[[gnu::always_inline]] static inline const gm_list *
intersect(const Graph &graph, RowState::Site &site, std::span<const Id> wholeA,
          std::span<const Id> wholeB, int64_t first, int64_t end,
          int64_t firstPosition) {
  site.list.count = 0;
  if (wholeA.empty() || wholeB.empty())
    return &site.list;
  MarkedRow &marked = site.marked;
  bool areShort = std::max(wholeA.size(), wholeB.size()) <= kShortRow;
  bool areSame =
      wholeA.data() == wholeB.data() && wholeA.size() == wholeB.size();
  if (!areShort && !areSame)
    markIfRepeated(marked, graph, wholeA, wholeB);
  if (site.items.size() < wholeA.size() + wholeB.size() + 2)
    site.items.resize(2 * (wholeA.size() + wholeB.size() + 2));
  gm_word *items = site.items.data(), *next = nullptr;

  Intersection<Id> rows{wholeA, wholeB};
  if (areSame) {
    rows.a = clip(wholeA, first, end);
    next = items + rows.a.size();
    std::iota(items, next, 0);
  } else if (areShort) {
    next = mergeBlocks(wholeA, wholeB, first, end, items);
  } else if (marked.row == wholeB.data() &&
             wholeA.size() < kGallopRatio * wholeB.size()) {
    // A marked row need not be clipped: the other one is.
    rows.a = clip(wholeA, first, end);
    next = rows.probe(rows.a, marked.bits.data(), items);
  } else if (marked.row == wholeA.data() &&
             wholeB.size() < kGallopRatio * wholeA.size()) {
    rows.b = clip(wholeB, first, end);
    next = rows.probeForA(marked, items + wholeA.size() + 1, items);
  } else {
    rows = {clip(wholeA, first, end), clip(wholeB, first, end)};
    if (rows.a.size() * kGallopRatio < rows.b.size())
      next = rows.gallopInB(items);
    else if (rows.b.size() * kGallopRatio < rows.a.size())
      next = rows.gallopInA(items);
    else
      next = mergeBlocks(rows.a, rows.b, first, end, items);
  }
  int64_t base = firstPosition + (rows.a.data() - wholeA.data());
  for (gm_word &item : std::span(items, next))
    item = firstPosition < 0 ? static_cast<gm_word>(rows.a[item]) : base + item;
  site.list = {items, next - items};
  return &site.list;
}

/// A loop that has reached a new owned slot goes on to its neighbours' rows,
/// each of which is two cache misses. Asked for together, they overlap.
template <typename Id>
static void prefetchNeighbors(const Graph &graph, uint32_t via, int64_t slot,
                              const NodeRows<Id> &rows) {
  constexpr int64_t kMost = 64;
  const gm_csr &edges = via >> GM_OUT & 1 ? graph.out : graph.whole.in;
  int64_t first = edges.offsets[slot];
  for (uint32_t neighbor :
       std::span(edges.slots + first,
                 std::min(edges.offsets[slot + 1] - first, kMost))) {
    std::span<const Id> row = rows[neighbor];
    __builtin_prefetch(row.data());
    __builtin_prefetch(row.data() + row.size() / 2);
    __builtin_prefetch(row.data() + row.size());
  }
}

GM_CLONED
const gm_list *gm_rows_common(gm_graph *handle, int32_t number,
                              gm_direction direction, int64_t slot,
                              gm_direction otherDirection, int64_t otherSlot,
                              int64_t first, int64_t end,
                              int32_t givesPositions) {
  const Graph &graph = unwrap(handle);
  RowState &state = *graph.attached.rows;
  auto run = [&](const auto &all) __attribute__((always_inline)) {
    const auto &rows = *all.rows[direction];
    const auto &otherRows = *all.rows[otherDirection];
    RowState::Site &site = state.site(number);
    bool keeps = std::exchange(site.lastSlots[0], slot) == slot;
    bool keepsOther = std::exchange(site.lastSlots[1], otherSlot) == otherSlot;
    int64_t kept = keeps ? slot : otherSlot;
    if (graph.is_scattered && keeps != keepsOther && state.via != 0 &&
        kept < graph.num_owned && std::exchange(site.prefetched, kept) != kept)
      prefetchNeighbors(graph, state.via, kept, keeps ? otherRows : rows);
    return intersect(graph, site, rows[slot], otherRows[otherSlot], first, end,
                     givesPositions ? rows.offsets[slot] : -1);
  };
  if (const auto *narrow = std::get_if<0>(&state.byWidth))
    return run(*narrow);
  return run(std::get<1>(state.byWidth));
}

const gm_list *gm_rows_list(gm_graph *graph, int32_t number,
                            gm_direction direction, int64_t slot) {
  RowState &state = *unwrap(graph).attached.rows;
  RowState::Site &site = state.site(number);
  std::visit(
      [&](const auto &all) {
        auto row = (*all.rows[direction])[slot];
        site.items.assign(row.begin(), row.end());
      },
      state.byWidth);
  site.list = {site.items.data(), static_cast<int64_t>(site.items.size())};
  return &site.list;
}

int32_t gm_rows_contain(gm_graph *graph, gm_direction direction, int64_t slot,
                        gm_word node, const char *where) {
  if (node < 0) [[unlikely]]
    abortRun(where, "edges of NIL");
  return std::visit(
      [&](const auto &all) {
        auto row = (*all.rows[direction])[slot];
        size_t index = countBelow(row, node);
        return index < row.size() && row[index] == node;
      },
      unwrap(graph).attached.rows->byWidth);
}
