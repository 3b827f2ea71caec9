//===- LoadedFiles.cpp - The graphs of an executable ----------------------===//

#include "LoadedFiles.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

LoadedFiles::LoadedFiles(const Signature &signature,
                         const Invocation &invocation)
    : inputs(signature) {
  PartitionSpec partition(invocation.partition, invocation.encoding);
  for (const auto &[index, files] : invocation.graphs) {
    Wishes wishes(signature, invocation.arguments, index);
    wishes.requests.sharesOptions = invocation.graphs.size() > 1;
    load(index, files, std::move(wishes), partition);
  }
  hasNarrowNodes = !onAnyRank(std::getenv("GM_WIDE_NODES") != nullptr) &&
                   std::ranges::all_of(graphs, [](const auto &graph) {
                     return graph->num_nodes <= INT32_MAX;
                   });
}

LoadedFiles::~LoadedFiles() {
  // Freeing windows is collective, and other ranks may not be failing.
  for (std::unique_ptr<Graph> &graph : graphs)
    if (std::uncaught_exceptions() != 0)
      std::ignore = graph.release();
    else
      releaseGraph(*graph);
}

void LoadedFiles::load(size_t graph, const GraphFiles &files, Wishes wishes,
                       PartitionSpec &partition) {
  ProgressLine progress("Loading " + shorten(files.path));
  partition.addRequests(wishes.requests, wishes.needs.laikaSweep);
  ReadOptions options = files.read;
  options.numbersRows &= wishes.writesEdges || !files.edgeOutput.empty();
  Reading reading;
  SortedGraph sorted = readGraph(files.path, options, wishes.requests,
                                 partition.homes(), &reading);
  if (options.numbersRows &&
      !findRequested(sorted.out.columns, Column::kRowNumbers))
    throw SharedError(concat("--edge-order input needs a row for each edge, "
                             "which the format ",
                             reading.format, " has not"),
                      files.path);
  whatWasRead += (whatWasRead.empty() ? "" : ". ") + reading.line;
  Placement placement = partition.place(sorted, world.size);

  wishes.needs.outRows |= !files.edgeOutput.empty();
  LoadedGraph loaded =
      buildGraph(std::move(sorted), std::move(placement), wishes.needs);
  for (std::vector<Column> *some : {&loaded.nodeColumns, &loaded.edgeColumns}) {
    for (Column &each : *some) {
      auto column = std::make_shared<const Column>(std::move(each));
      if (column->request == Column::kRowNumbers)
        inputs.inputRows[graph] = InputRows::sharedEvenly(column);
      else if (std::cmp_less(column->request, wishes.askers.size()))
        inputs.columns[wishes.askers[column->request]] = column;
    }
  }
  inputs.graphs[graph] = graphs.emplace_back(std::move(loaded.graph)).get();
  prepareGraph(*graphs.back());
}

} // namespace gm::rt
