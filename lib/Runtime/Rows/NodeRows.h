//===- NodeRows.h - Rows as lists of nodes ----------------------*- C++ -*-===//
//
// The rows of owned nodes are built with the graph. Those of mirrors are
// fetched for one batch of a loop at a time, so that they take bounded memory.
// `Id` is 32 bits wide unless the graph has too many nodes for that.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_ROWS_NODEROWS_H
#define GM_RUNTIME_ROWS_NODEROWS_H

#include "../Threads/Team.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Graph/Graph.h"

#include <span>
#include <variant>

namespace gm::rt {

template <typename Id>
struct NodeRows {
  using Row = std::span<const Id>;

  void build(const Graph &graph, const gm_csr &rows);

  Row operator[](int64_t slot) const {
    if (slot < numOwned)
      return {owned.data() + offsets[slot], owned.data() + offsets[slot + 1]};
    return mirrors[slot - numOwned];
  }

  int64_t numOwned = 0;
  const int64_t *offsets = nullptr;
  Array<Id> owned;
  /// A fetched row stays in the message of `fetching` that brought it.
  Array<Row> mirrors;
  Superstep fetching;
};

/// One row as a bitmap, kept while a loop intersects it with many others.
struct MarkedRow {
  /// What is marked, and what the last intersection had on each side.
  const void *row = nullptr, *last[2] = {};
  Array<uint64_t> bits;
  /// For a word with bits, how many distinct nodes of the row are in earlier
  /// ones.
  Array<uint32_t> before;
  /// Where each distinct node starts in the row, and then the row's length.
  std::vector<uint32_t> starts;
  std::vector<int64_t> usedWords;
};

template <typename Id>
struct GraphRows {
  /// By direction. On a symmetric graph both are the same.
  std::shared_ptr<NodeRows<Id>> rows[2];
};

struct RowState {
  std::variant<GraphRows<uint32_t>, GraphRows<int64_t>> byWidth;

  /// One place in the program that reads rows.
  struct Site {
    gm_list list{};
    std::vector<gm_word> items;
    MarkedRow marked;
    /// The slots of the last intersection.
    int64_t lastSlots[2] = {-1, -1};
    int64_t prefetched = -1;
  };
  /// By thread, and then by number.
  std::vector<std::vector<std::unique_ptr<Site>>> sites;
  Site &site(int32_t number) {
    auto &mine = sites[thisThread.index];
    return number < std::ssize(mine) ? *mine[number] : addSite(number);
  }
  Site &addSite(int32_t number);

  // The running loop.
  std::span<const uint32_t> slotsLeft;
  std::vector<uint32_t> allSlots;
  gm_list batch{};
  bool hasMore = false;
  /// The directions in which it reaches the nodes whose rows it reads.
  uint32_t via = 0;
};

/// Builds the rows of the owned nodes, in the directions that the graph has.
std::unique_ptr<RowState> prepareRows(Graph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_ROWS_NODEROWS_H
