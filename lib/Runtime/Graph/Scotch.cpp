//===- Scotch.cpp - Partitioning with the PT-Scotch library ---------------===//

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Partition.h"

#ifdef GM_HAS_SCOTCH
#include <ptscotch.h>

namespace gm::rt {

static void checkScotch(int status) {
  if (onAnyRank(status != 0))
    throw SharedError("PT-Scotch failed on this graph; use --partition auto");
}

Integers partitionWithScotch(const SortedGraph &graph, int parts) {
  const Ranges &homes = graph.homes();
  if (parts == 1 || homes.total() <= parts)
    return partitionCyclically(homes, parts);
  Rows simple = gatherSimpleGraph(graph, homes);
  SCOTCH_Num nodes = homes.count(), edges = simple.offsets[nodes];
  // No array may be null, even on a rank without nodes.
  Array<SCOTCH_Num> targets(edges + 1), work(nodes + 1), result(nodes + 1);
  for (SCOTCH_Num at = 0; at < edges; ++at)
    targets[at] = simple.targets[at];
  simple.targets = {};
  for (SCOTCH_Num node = 0; node < nodes; ++node)
    work[node] = workOfNode(graph.out.degree(node));

  // Its own threads would call MPI.
  SCOTCH_Context context;
  SCOTCH_contextInit(&context);
  SCOTCH_contextOptionSetNum(&context, SCOTCH_OPTIONNUMDETERMINISTIC, 1);
  SCOTCH_contextOptionSetNum(&context, SCOTCH_OPTIONNUMRANDOMFIXEDSEED, 1);
  SCOTCH_contextThreadSpawn(&context, 1, nullptr);
  SCOTCH_Dgraph plain, bound;
  SCOTCH_Strat strategy;
  SCOTCH_stratInit(&strategy);
  checkScotch(SCOTCH_dgraphInit(&plain, world.comm));
  checkScotch(SCOTCH_dgraphInit(&bound, world.comm));
  checkScotch(SCOTCH_dgraphBuild(&plain, 0, nodes, nodes, simple.offsets.data(),
                                 nullptr, work.data(), nullptr, edges, edges,
                                 targets.data(), nullptr, nullptr));
  checkScotch(SCOTCH_contextBindDgraph(&context, &plain, &bound));
  checkScotch(SCOTCH_dgraphPart(&bound, parts, &strategy, result.data()));
  SCOTCH_stratExit(&strategy);
  SCOTCH_dgraphExit(&bound);
  SCOTCH_dgraphExit(&plain);
  SCOTCH_contextExit(&context);

  Integers owners(nodes);
  for (SCOTCH_Num node = 0; node < nodes; ++node)
    owners.put(node, result[node]);
  return owners;
}

} // namespace gm::rt
#else
gm::rt::Integers gm::rt::partitionWithScotch(const SortedGraph &, int) {
  throw SharedError("this runtime was built without PT-Scotch for its MPI; use "
                    "--partition auto, or a partition file");
}
#endif
