//===- Load.h - From a file's name to a graph -------------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_LOAD_H
#define GM_RUNTIME_IO_LOAD_H

#include "gm/Runtime/Graph/Build.h"
#include "gm/Runtime/IO/ReadOptions.h"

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
  /// It may also take the file's only value column, or one called "weight".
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
};

/// The names that `ReadOptions::format` may have.
std::vector<std::string> formatNames();

/// Collective. `format` receives the name of the format that was read.
SortedGraph readGraph(const std::string &path, const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      std::string *format = nullptr);

/// A value of `--partition`: the name of a method, or else of a file.
class PartitionSpec {
public:
  /// Collective: checks what can be checked without the graph.
  explicit PartitionSpec(std::string spec);

  Homes homes() const;
  /// Asks for the columns that `place` will use.
  void addRequests(ColumnRequests &requests, bool sweepsAlongCurve = false);
  /// Collective: `graph` was read with those requests, and with `homes()`. The
  /// result has owners unless each rank is one part, and keeps its home nodes.
  Placement place(const SortedGraph &graph, int parts) const;

private:
  std::string spec;
  int firstRequest = 0;
  /// If the nodes have coordinates, the placement has a curve, and `auto` is
  /// `hilbert`.
  bool wantsCurve = false;
};

/// Collective: the text of a small file in any encoding, line by line.
std::vector<std::string> readLines(const std::string &path);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_LOAD_H
