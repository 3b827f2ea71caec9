//===- Metis.cpp - Partitioning with the METIS library --------------------===//

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Partition.h"

#include <array>
#include <cstdio>
#include <fcntl.h>
#include <limits>
#include <metis.h>
#include <unistd.h>

namespace gm::rt {

namespace {
/// METIS prints remarks on standard output, which may be carrying a table.
class SilencedOutput {
public:
  SilencedOutput() : saved(dup(STDOUT_FILENO)) {
    redirect(open("/dev/null", O_WRONLY | O_CLOEXEC));
  }
  SilencedOutput(const SilencedOutput &) = delete;
  ~SilencedOutput() { redirect(saved); }

private:
  static void redirect(int descriptor) {
    std::fflush(stdout);
    if (descriptor < 0)
      return;
    dup2(descriptor, STDOUT_FILENO);
    close(descriptor);
  }

  int saved;
};
} // namespace

/// Collective: the simple undirected graph that METIS expects, on rank 0.
static Rows gatherSimpleGraph(const SortedGraph &graph, const Ranges &onFirst) {
  const Rows &out = graph.out;
  RowBuffer edges(2);
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t node = graph.homes().first() + static_cast<int64_t>(row);
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      std::array<int64_t, 3> ends{node, out.targets[at], node};
      if (ends[0] == ends[1])
        continue;
      edges.append(&ends[0]);
      if (!graph.symmetric)
        edges.append(&ends[1]);
    }
  }
  Rows simple = gatherRows(std::move(edges), {}, onFirst);
  dropParallelEdges(simple);
  return simple;
}

static Integers callMetis(const Rows &simple, const Integers &degrees,
                          idx_t parts) {
  auto nodes = static_cast<idx_t>(simple.size());
  std::vector<idx_t> offsets(simple.offsets.begin(), simple.offsets.end());
  std::vector<idx_t> targets(simple.targets.size() + 1), work(nodes),
      result(nodes);
  for (size_t i = 0; i < simple.targets.size(); ++i)
    targets[i] = static_cast<idx_t>(simple.targets[i]);
  for (idx_t node = 0; node < nodes; ++node)
    work[node] = static_cast<idx_t>(workOfNode(degrees[node]));

  idx_t constraints = 1, cut = 0;
  SilencedOutput silence;
  // The k-way method leaves parts empty when there are few nodes to a part.
  constexpr idx_t kFewNodes = 32;
  auto *method = nodes / parts < kFewNodes ? METIS_PartGraphRecursive
                                           : METIS_PartGraphKway;
  int status = method(&nodes, &constraints, offsets.data(), targets.data(),
                      work.data(), nullptr, nullptr, &parts, nullptr, nullptr,
                      nullptr, &cut, result.data());
  if (status != METIS_OK)
    throw InputError(status == METIS_ERROR_MEMORY
                         ? "METIS ran out of memory; use --partition auto"
                         : "METIS failed on this graph; use --partition auto");
  Integers owners(nodes);
  for (idx_t node = 0; node < nodes; ++node)
    owners.put(node, result[node]);
  return owners;
}

Integers partitionWithMetis(const SortedGraph &graph, int parts) {
  const Ranges &homes = graph.homes();
  if (parts == 1 || homes.total() <= parts)
    return partitionCyclically(homes, parts);
  int64_t edges = allReduce(graph.out.offsets[graph.out.size()], MPI_SUM);
  if (2 * edges + workOfNode(0) * homes.total() >
      std::numeric_limits<idx_t>::max())
    throw SharedError("the graph is too large for the indices of the METIS "
                      "library; use --partition auto, or a partition file");

  Ranges onFirst;
  std::fill(onFirst.starts.begin() + 1, onFirst.starts.end(), homes.total());
  Rows simple = gatherSimpleGraph(graph, onFirst);
  Integers degrees = redistribute(graph.out.degrees(), homes, onFirst), owners;
  together([&] {
    if (world.rank == 0)
      owners = callMetis(simple, degrees, parts);
  });
  return redistribute(owners, onFirst, homes);
}

} // namespace gm::rt
