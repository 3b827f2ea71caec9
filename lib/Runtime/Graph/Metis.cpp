//===- Metis.cpp - Partitioning with the METIS library --------------------===//

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Partition.h"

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
  int64_t size = 2 * edges + workOfNode(0) * homes.total();
  // The rows, their copy in METIS's indices, and its coarser graphs.
  constexpr uint64_t kBytesPerIndex = 24;
  uint64_t room = roomOfRank();
  if (size > std::numeric_limits<idx_t>::max() ||
      onAnyRank(world.rank == 0 && world.size > 1 &&
                kBytesPerIndex * size > room)) {
    warn("", "the graph is too large for METIS, which runs on one rank; "
             "trying --partition scotch");
    return partitionWithScotch(graph, parts);
  }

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
