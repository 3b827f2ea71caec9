//===- Run.h - Running a procedure that is known by name --------*- C++ -*-===//
//
// Where no header can be generated, as in a binding to another language,
// arguments go in by name, and results come out as tables.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_LIBRARY_RUN_H
#define GM_RUNTIME_LIBRARY_RUN_H

#include "gm/Runtime/IO/Series.h"
#include "gm/Runtime/Library.h"

#include <variant>

namespace gm {

/// One that `gmc --emit=shared` has written. It stays loaded. The application
/// must link the shared runtime, and this is not collective.
Result<Procedure> loadProcedure(const std::string &path);

/// A text is what follows `NAME=` on a command line. A table gives a property
/// its values. Its first column has the ids of nodes, or the numbers of the
/// rows that the edges came from, counted over all ranks.
using Argument = std::variant<std::string, TableView, Graph>;

struct RunOptions {
  /// Every rank gets all nodes, and all rows of the procedure's own tables.
  /// Otherwise each has a stretch, as it always has of the edges.
  bool gathers = false;
};

struct ResultTable {
  enum class Kind { Nodes, Edges, Rows };

  /// Of the graph, or of the procedure's table.
  std::string name;
  Kind kind;
  /// The procedure has made the graph.
  bool isDerived;
  /// As an executable writes them. Edges are in the order of the input's rows
  /// and start with the column "row", if the input had any.
  std::vector<std::string> names;
  std::vector<rt::Series> columns;
};

struct Outcome {
  /// "return", the scalar outputs and the written collections, one value each.
  std::vector<std::pair<std::string, rt::Series>> values;
  /// Those that have results, and the nodes of the first graph.
  std::vector<ResultTable> tables;
  /// The "stats" of `--json`.
  std::string statistics;
};

/// Collective: does as an executable would, with `graph` for the first graph.
Result<Outcome> run(const Procedure &procedure, const Graph &graph,
                    const std::map<std::string, Argument> &arguments,
                    const RunOptions &options = {});

} // namespace gm

#endif // GM_RUNTIME_LIBRARY_RUN_H
