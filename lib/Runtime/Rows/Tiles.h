//===- Tiles.h - Cache blocking of a graph without locality -----*- C++ -*-===//

#ifndef GM_RUNTIME_ROWS_TILES_H
#define GM_RUNTIME_ROWS_TILES_H

#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

/// Sets `is_scattered`, and the `tiles` that are needed and pay. Each rank
/// decides for itself.
void prepareTiles(Graph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_ROWS_TILES_H
