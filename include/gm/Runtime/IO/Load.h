//===- Load.h - From a file's name to a graph -------------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_LOAD_H
#define GM_RUNTIME_IO_LOAD_H

#include "gm/Runtime/Graph/Build.h"
#include "gm/Runtime/IO/ReadOptions.h"
#include "gm/Runtime/IO/TableView.h"

namespace gm::rt {

/// A column that is wanted. The one that answers it has the request's index.
struct ColumnRequest {
  /// The property's name, which is also the column's unless `choice` is given.
  std::string name;
  /// A name or a position.
  std::string choice;
  gm_type key = GM_NODE;
  /// `GM_BOOL`, a number or `GM_STRING`.
  gm_type type = GM_DOUBLE;
  bool isRequired = false;
  /// Nothing reads it, so a missing value may as well be zero.
  bool isUnread = false;
  /// An empty cell is a value: NIL, or a collection without items.
  bool takesEmpty = false;
  /// It may also take the column called "weight", or the file's only value
  /// column if that could be one.
  bool takesWeight = false;
  /// If no column has its name, it takes the nodes' ids.
  bool takesIds = false;
  /// The option that wants it, if no property does.
  std::string option;
};

struct ColumnRequests {
  std::vector<ColumnRequest> list;
  /// Every column is read too, as the narrowest type that holds its values.
  bool wantsAll = false;
  /// The options serve other graphs too, and may name their columns.
  bool sharesOptions = false;
  /// The graph is for `bindColumns`, which deals with the gaps in its columns.
  bool staysResident = false;
};

/// The names that `ReadOptions::format` may have.
std::vector<std::string> formatNames();

/// How a graph was read.
struct Reading {
  std::string format;
  /// For the user: the form of each file, the role of each column, and what was
  /// left out. It has no line end.
  std::string line;
};

/// Collective. `path` is a file, a folder or a pattern of part files, or "-".
SortedGraph readGraph(const std::string &path, const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      Reading *reading = nullptr);
/// Collective: the same from each rank's share of some tables.
SortedGraph readGraph(const TableView &edges, const TableView *nodes,
                      const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      Reading *reading = nullptr);

/// Columns that a graph did not come with.
struct ExtraColumns {
  std::vector<Column> ofNodes, ofEdges;
};

/// Collective: one for a resident graph. The table has two columns: the id of a
/// node or the number of an edge's row, and its value.
Column readExtraColumn(const TableView &table, const std::string &name,
                       gm_type key, const SortedGraph &resident);

/// Collective: what `readGraph` would make of the input of a resident graph,
/// for other requests.
SortedGraph bindColumns(const SortedGraph &resident, const ExtraColumns &extras,
                        const ReadOptions &options,
                        const ColumnRequests &requests, Homes homes);

/// Parquet goes through Apache Arrow, in a Python that has `pyarrow`. This adds
/// one to try before `python3`.
void addArrowPython(std::string path);
/// The same for the one that the scripts put in a tree of gm-mlir.
void addArrowOfTree(const std::string &prefix);

/// Collective: the text of a small file, line by line.
std::vector<std::string> readLines(const std::string &path,
                                   const std::string &encoding);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_LOAD_H
