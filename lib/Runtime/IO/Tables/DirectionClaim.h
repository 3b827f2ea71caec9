//===- DirectionClaim.h - Comments that call a graph undirected -*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLES_DIRECTIONCLAIM_H
#define GM_RUNTIME_IO_TABLES_DIRECTIONCLAIM_H

#include <cstdint>
#include <string_view>

namespace gm::rt {

/// The strongest thing that some comments say about the direction of the edges.
struct DirectionClaim {
  enum Kind : int64_t { None, Unclear, Undirected };

  void add(std::string_view comment, int64_t line);
  /// Among equals, this one stays.
  void add(const DirectionClaim &later) {
    if (later.kind > kind)
      *this = later;
  }

  Kind kind = None;
  int64_t line = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLES_DIRECTIONCLAIM_H
