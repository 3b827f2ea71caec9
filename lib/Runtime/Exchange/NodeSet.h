//===- NodeSet.h - Distinct nodes, numbered in ascending order --*- C++ -*-===//
//
// A bitmap with a running count is the quickest form by far, but has a bit for
// every node of the graph. So it is used only while that is small beside the
// rank's own share, and a hash table otherwise.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_NODESET_H
#define GM_RUNTIME_EXCHANGE_NODESET_H

#include "../Threads/Team.h"
#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Graph.h"
#include "gm/Runtime/Support/Clones.h"
#include "gm/Runtime/Support/KeyIndex.h"

#include <span>

namespace gm::rt {

/// Whether a rank can afford a few bits for every node of the graph.
inline bool affordsBitmap(const Graph &graph) {
  return graph.num_nodes <= 64 * graph.num_slots;
}

class NodeSet {
public:
  explicit NodeSet(const Graph &graph)
      : bits(affordsBitmap(graph) ? graph.num_nodes / 64 + 1 : 0),
        before(bits.size()), ofHelpers(world.threads - 1) {}

  void clear() {
    std::ranges::fill(bits, 0);
    hashed.clear();
  }

  /// Several threads may do this at once.
  void insert(int64_t node) {
    if (bits.empty()) {
      (thisThread.index == 0 ? hashed : ofHelpers[thisThread.index - 1])
          .insert(node);
      return;
    }
    uint64_t bit = uint64_t{1} << node % 64;
    if (!thisThread.isInTeam)
      bits[node / 64] |= bit;
    else if (std::atomic_ref word(bits[node / 64]);
             !(word.load(std::memory_order_relaxed) & bit))
      word.fetch_or(bit, std::memory_order_relaxed);
  }

  /// Inserts the `nodes` at some `places`, but for NIL.
  template <typename Node>
  [[gnu::always_inline]] void insertAll(const Node *nodes,
                                        std::span<const uint32_t> places) {
    if (bits.empty()) {
      for (uint32_t place : places)
        if (nodes[place] >= 0)
          hashed.insert(nodes[place]);
      return;
    }
    // A bit that is set already is stored elsewhere. A branch would often be
    // mispredicted, and the children of a star would wait for each other's
    // store.
    uint64_t *words = bits.data(), elsewhere = 0;
    for (uint32_t place : places) {
      int64_t node = nodes[place];
      if (node < 0)
        continue;
      uint64_t *word = words + node / 64, old = *word;
      uint64_t changed = old | uint64_t{1} << node % 64;
      *(__builtin_unpredictable(changed == old) ? &elsewhere : word) = changed;
    }
  }

  /// Numbers the nodes, and returns how many there are.
  [[gnu::always_inline]] size_t seal() {
    uint32_t count = 0;
    for (size_t i = 0; i < bits.size(); count += std::popcount(bits[i++]))
      before[i] = count;
    if (!bits.empty())
      return size = count;
    for (KeyIndex &theirs : ofHelpers) {
      for (int64_t node : theirs.keys())
        hashed.insert(node);
      theirs.clear();
    }
    sorted = hashed.keys();
    std::ranges::sort(sorted);
    numbers.resize(sorted.size());
    for (int64_t node : sorted)
      numbers[hashed.find(node)] = count++;
    return size = count;
  }

  // The rest needs a sealed set.

  /// The number of a node that is in the set.
  uint32_t numberOf(int64_t node) const {
    return bits.empty() ? numbers[hashed.find(node)] : countBelow(node);
  }

  /// Writes the numbers of the `nodes` at some `places` to the same places of
  /// `into`, counting from `first`. NIL gets the number after the last.
  template <typename Node>
  [[gnu::always_inline]] void numberAll(const Node *nodes,
                                        std::span<const uint32_t> places,
                                        uint32_t first, uint32_t *into) const {
    if (bits.empty()) {
      for (uint32_t place : places)
        into[place] =
            first + (nodes[place] < 0 ? size : numberOf(nodes[place]));
      return;
    }
    for (uint32_t place : places)
      into[place] = first + (nodes[place] < 0 ? size : countBits(nodes[place]));
  }

  /// How many nodes in the set are smaller.
  uint32_t countBelow(int64_t node) const {
    if (bits.empty())
      return std::ranges::lower_bound(sorted, node) - sorted.begin();
    return countBits(node);
  }

  /// Visits the nodes from `first` up to `end`, in order.
  template <typename Visit>
  void forEach(int64_t first, int64_t end, Visit visit) const {
    if (bits.empty()) {
      std::for_each(sorted.begin() + countBelow(first),
                    sorted.begin() + countBelow(end), visit);
      return;
    }
    uint64_t mask = ~uint64_t{0} << first % 64;
    for (int64_t word = first / 64; word <= end / 64;
         ++word, mask = ~uint64_t{0}) {
      if (word == end / 64)
        mask &= (uint64_t{1} << end % 64) - 1;
      for (uint64_t left = bits[word] & mask; left != 0; left &= left - 1)
        visit(64 * word + std::countr_zero(left));
    }
  }

  size_t size = 0;

private:
  [[gnu::always_inline]] uint32_t countBits(uint64_t node) const {
    uint64_t below = (uint64_t{1} << node % 64) - 1;
    return before[node / 64] + std::popcount(bits[node / 64] & below);
  }

  Array<uint64_t> bits;
  Array<uint32_t> before;
  KeyIndex hashed;
  /// What each thread but the first has yet to add to that.
  std::vector<KeyIndex> ofHelpers;
  std::vector<int64_t> sorted;
  std::vector<uint32_t> numbers;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_NODESET_H
