//===- Statistics.cpp - Counts that describe a graph ----------------------===//

#include "gm/Runtime/Graph/Statistics.h"

namespace gm::rt {

static void sumOverRanks(Counts &counts) {
  allReduceInPlace(counts.data(), static_cast<int>(counts.size()), MPI_INT64_T,
                   MPI_SUM);
}

/// Collective.
static int64_t countIsolated(const SortedGraph &graph) {
  const Ranges &homes = graph.homes();
  std::vector<int64_t> targets;
  if (!graph.symmetric)
    targets = distinctValues(graph.out.targets);
  Routing routing(targets.size(),
                  [&](size_t i) { return homes.partOf(targets[i]); });
  std::vector<bool> isTarget(homes.count());
  for (int64_t node : routing.send(targets))
    isTarget[node - homes.first()] = true;
  int64_t isolated = 0;
  for (size_t row = 0; row < isTarget.size(); ++row)
    isolated += !isTarget[row] && graph.out.degree(row) == 0;
  return allReduce(isolated, MPI_SUM);
}

GraphStatistics measureGraph(const SortedGraph &graph) {
  const Rows &out = graph.out;
  GraphStatistics found;
  found.histogram.resize(64);
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t node = graph.homes().first() + static_cast<int64_t>(row);
    found.maxDegree = std::max(found.maxDegree, out.degree(row));
    ++found.histogram[std::bit_width<uint64_t>(out.degree(row))];
    int64_t previous = GM_NIL;
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      found.selfLoops += out.targets[at] == node;
      found.parallelEdges += out.targets[at] == previous;
      previous = out.targets[at];
    }
  }
  found.nodes = graph.homes().total();
  found.edges = allReduce(out.offsets[out.size()], MPI_SUM);
  found.selfLoops = allReduce(found.selfLoops, MPI_SUM);
  found.parallelEdges = allReduce(found.parallelEdges, MPI_SUM);
  found.maxDegree = allReduce(found.maxDegree, MPI_MAX);
  found.isolatedNodes = countIsolated(graph);
  sumOverRanks(found.histogram);
  found.histogram.resize(1 + std::bit_width<uint64_t>(found.maxDegree));
  return found;
}

PartitionStatistics measurePartition(const SortedGraph &graph,
                                     const Integers &owners, int parts) {
  const Rows &out = graph.out;
  std::vector<int64_t> targets = distinctValues(out.targets);
  WordIndex places(targets);
  auto targetOwners = fetch<std::vector<int64_t>>(
      graph.homes(), targets, [&](int64_t offset) { return owners[offset]; });

  PartitionStatistics found{Counts(parts), Counts(parts), Counts(parts),
                            Counts(parts)};
  // Each cut edge tells its target's home that a part mirrors the target.
  RowBuffer mirrors(2);
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t part = owners[row];
    ++found.nodes[part];
    found.edges[part] += out.degree(row);
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      if (targetOwners[places[out.targets[at]]] == part)
        continue;
      ++found.cutEdges[part];
      mirrors.append(std::array{out.targets[at], part}.data());
    }
  }
  Rows mirroringParts = gatherRows(std::move(mirrors), {}, graph.homes());
  dropParallelEdges(mirroringParts);
  for (size_t i = 0; i < mirroringParts.targets.size(); ++i)
    ++found.mirrors[mirroringParts.targets[i]];
  for (Counts *counts :
       {&found.nodes, &found.edges, &found.cutEdges, &found.mirrors})
    sumOverRanks(*counts);
  return found;
}

} // namespace gm::rt
