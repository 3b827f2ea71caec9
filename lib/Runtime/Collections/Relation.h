//===- Relation.h - The rows of a table of results --------------*- C++ -*-===//

#ifndef GM_RUNTIME_COLLECTIONS_RELATION_H
#define GM_RUNTIME_COLLECTIONS_RELATION_H

#include "../Threads/Team.h"

#include "gm/Runtime/Comm/Comm.h"

/// A row stays with the thread that added it, until all are sorted.
struct gm_relation {
  explicit gm_relation(std::vector<gm_type> types) : types(std::move(types)) {}

  /// Collective: sorts all rows by their columns in turn. Each rank then has a
  /// stretch of them in `sorted`, in the order of the ranks.
  void sort();

  const std::vector<gm_type> types;
  struct alignas(gm::rt::kCacheLine) Share {
    std::vector<gm_word> words;
  };
  std::vector<Share> shares = std::vector<Share>(gm::rt::world.threads);
  std::vector<gm_word> sorted;
};

#endif // GM_RUNTIME_COLLECTIONS_RELATION_H
