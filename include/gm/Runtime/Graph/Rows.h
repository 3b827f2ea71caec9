//===- Rows.h - Adjacency rows that name nodes, not slots -------*- C++ -*-===//

#ifndef GM_RUNTIME_GRAPH_ROWS_H
#define GM_RUNTIME_GRAPH_ROWS_H

#include "gm/Runtime/Graph/Column.h"

namespace gm::rt {

/// The rows of some nodes. Each is sorted by target.
struct Rows {
  Array<int64_t> offsets = Array<int64_t>(1);
  Integers targets;
  /// One value for each target.
  std::vector<Column> columns;

  size_t size() const { return offsets.size() - 1; }
  int64_t degree(size_t row) const { return offsets[row + 1] - offsets[row]; }
  Integers degrees() const;
  /// The targets, and then the values of each column.
  std::vector<Integers *> arrays();
};

/// Collective: the length of the longest row, which must fit an `Int`.
int64_t largestDegree(std::span<const int64_t> offsets);

/// The offsets of rows of these lengths.
Array<int64_t> offsetsOf(const Integers &degrees);

/// Collective: sends each edge to the home of its source and makes rows there.
/// The fields of `edges` are source, target and the values of `columns`.
/// Parallel edges stay in the order of ranks and then of `edges`.
Rows gatherRows(RowBuffer edges, std::vector<Column> columns,
                const Ranges &homes);

/// Keeps only the first of each bundle of parallel edges.
void dropParallelEdges(Rows &rows);

/// Collective: the in-rows of the same nodes. `withIndex` gives them one
/// column, the index of each edge in its source's row.
Rows transposeRows(const Rows &out, const Ranges &homes, bool withIndex);

/// Collective: whether every edge has its reverse, as often as it occurs.
bool isSymmetric(const Rows &out, const Ranges &homes);

bool areRowsSorted(const Rows &rows);

/// The first row in which `a` and `b` differ, or `a.size()`.
size_t firstDifference(const Rows &a, const Rows &b);

/// Puts the row `order[i]` in place i, with its values.
void reorderRows(Rows &rows, const Array<int64_t> &order);

/// The edges of consecutive slices, which have so many rows each.
Counts edgesInSlices(const Rows &rows, const Counts &rowCounts);

/// Collective: sends each row, with its values, as `routing` says.
void sendRows(Rows &rows, const Routing &routing);

/// An index with the key that it is sorted by.
struct Keyed {
  uint64_t key;
  int64_t index;
};

/// A stable sort by key, in linear time for all but short lists.
void sortByKey(std::vector<Keyed> &items, std::vector<Keyed> &scratch);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_ROWS_H
