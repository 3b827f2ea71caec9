//===- Spread.h - A collection whose keys are on many ranks -----*- C++ -*-===//
//
// A hash of each key picks the rank that *keeps* it. Changes go there in bulk,
// and are replayed only there; look-ups are fetched in bulk before a loop. Each
// item of a list is kept with its place in the whole.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COLLECTIONS_SPREAD_H
#define GM_RUNTIME_COLLECTIONS_SPREAD_H

#include "Journal.h"

#include <deque>

namespace gm::rt {

/// What one rank keeps. All members but the constructors are collective.
class Spread {
public:
  /// Keeps this rank's keys of `whole`, which all ranks have.
  explicit Spread(const Collection &whole);
  Spread(const Spread &other);

  /// Takes the changes that this rank has written down.
  void merge(std::vector<Change> changes);
  /// Each of these replaces the contents of `view`.
  void fetchWanted(Collection &view);
  void fetchBest(Collection &view, bool greatest);
  void fetchAll(Collection &view) const;
  /// The index in the whole of each item of `part`, by its unordered position.
  /// A set's items must be nodes or edges.
  std::vector<int64_t> findIndices() const;

  Collection part;
  /// Of the whole.
  int64_t size = 0;
  /// For a list: the place of each item of `part`, and that of the first of
  /// all.
  std::deque<int64_t> places;
  int64_t firstPlace = 0;
  /// By thread.
  struct alignas(64) Wanted : KeyIndex {};
  std::vector<Wanted> wanted;

private:
  void pushAll(std::vector<Change> pushes);
};

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_SPREAD_H
