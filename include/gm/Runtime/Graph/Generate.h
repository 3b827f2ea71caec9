//===- Generate.h - Seeded random graphs ------------------------*- C++ -*-===//
//
// Each generator is collective, and gives the same graph on any number of
// ranks: undirected and simple, with ids from 0 and a column "weight" of
// integers from 1 to 255 that is equal in both directions.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_GENERATE_H
#define GM_RUNTIME_GRAPH_GENERATE_H

#include "gm/Runtime/Graph/Build.h"

namespace gm::rt {

/// 2^scale nodes, and `pairs` edges drawn with Graph500's parameters. The ids
/// are shuffled, but node 0 stays the likeliest end.
SortedGraph generateKronecker(int scale, int64_t pairs, uint64_t seed);

/// `pairs` edges, each between two nodes drawn uniformly.
SortedGraph generateUniform(int64_t nodes, int64_t pairs, uint64_t seed);

/// A lattice that lacks each edge with probability `drop`, with columns x and
/// y. Ids run along the rows. The first row and column are whole, so node 0 is
/// in the largest component.
SortedGraph generateGrid(int64_t width, int64_t height, double drop,
                         uint64_t seed);

/// Points drawn in the unit cube, with columns x, y and z. Two are joined if
/// they are within the distance that gives an inner point `degree` neighbours.
SortedGraph generateGeometric(int64_t nodes, double degree, uint64_t seed);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_GENERATE_H
