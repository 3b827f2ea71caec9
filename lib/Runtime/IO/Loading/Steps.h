//===- Steps.h - What readGraph does around a reader ------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_LOADING_STEPS_H
#define GM_RUNTIME_IO_LOADING_STEPS_H

#include "Formats/Reader.h"
#include "gm/Runtime/IO/Load.h"

namespace gm::rt {

/// The readers of one graph.
struct Readers {
  /// The places to look for a column, in order.
  std::vector<ColumnChoice *> choicesOf(gm_type key) const;

  std::unique_ptr<GraphReader> graph;
  /// Null without `--nodes`.
  std::unique_ptr<GraphReader> nodeTable;
};

/// Answers each request with a column, and gives that its rule for missing
/// values. It does not communicate.
void pickColumns(const ColumnRequests &requests, const Readers &readers,
                 const std::string &path, const ReadOptions &options);
/// Collective: answers the requests for ids that no column has answered.
void addIdColumns(const ColumnRequests &requests, SortedGraph &graph);

/// Collective: deals with the missing values that show only in the whole graph,
/// those of nodes without a row and those that a `.gmg` file holds. It also
/// gives that file's columns the types that are wanted.
void settleGaps(SortedGraph &graph, const Readers &readers, Homes homes);

/// Collective: `--simple`. Returns a remark on what it has done.
std::string mergeParallelEdges(SortedGraph &graph, const ReadOptions &options,
                               const ColumnRequests &requests);

/// Collective: all steps, from the readers' headers on. `path` is for messages.
SortedGraph readWith(const Readers &readers, const std::string &path,
                     const ReadOptions &options, const ColumnRequests &requests,
                     Homes homes);

/// The line of `Reading`.
std::string describeReading(const std::string &path, std::string_view format,
                            const ReadOptions &options, const Readers &readers,
                            const ColumnRequests &requests,
                            const SortedGraph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_LOADING_STEPS_H
