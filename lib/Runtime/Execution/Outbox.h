//===- Outbox.h - Updates that wait for the end of a loop -------*- C++ -*-===//
//
// Generated code combines updates per target, in the mirrors or in a table, and
// applies those that arrive. This side only packs, exchanges and unpacks them.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_OUTBOX_H
#define GM_RUNTIME_EXECUTION_OUTBOX_H

#include "Property.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Support/KeyIndex.h"

namespace gm::rt {

/// A growing array of values of one type.
struct Column {
  /// Makes room for `count` values, keeping the first `kept`.
  void reserve(gm_type type, size_t count, size_t kept = 0);
  Array<char> bytes;
};

class Outbox : public gm_outbox {
public:
  Outbox(Graph &graph, gm_outbox_mode mode);

  void open(gm_reduction kind, std::span<gm_property *const> properties);
  int64_t entry(gm_word element);
  /// Joins the next superstep.
  void deliver();
  void close();

  Graph &graph;
  const gm_outbox_mode mode;

private:
  void deliverDense();
  void deliverSparse();
  void deliverHashed();
  /// Sends each hashed entry to a rank, and makes the arrivals the entries.
  template <typename RankOf>
  void routeEntries(Superstep &step, RankOf rankOf);
  void resetMirrors(std::span<const uint32_t> slots);

  /// A message is a list of keys, and then one list of values per column.
  size_t recordBytes(size_t keyBytes) const;
  template <typename Key, typename Index, typename KeyOf>
  void pack(Superstep &step, size_t peer, const std::vector<Index> &indices,
            KeyOf keyOf);
  /// Fills the columns and `arrivals`, which gets `targetOf(message, key)`.
  template <typename Key, typename TargetOf>
  void unpack(Superstep &step, TargetOf targetOf);
  void reserveColumns(size_t count, size_t kept = 0);

  gm_reduction kind = GM_ANY;
  gm_word identity = 0;
  std::vector<Property *> properties;
  /// The columns that travel. A frontier as a payload is always true.
  std::vector<size_t> sentColumns;
  std::vector<Column> columnStorage;
  std::vector<void *> columnViews;

  Array<uint8_t> markStorage;
  Array<uint32_t> changedStorage;
  /// Mirrors that have kept a value, while they are few enough to list.
  std::vector<uint32_t> keptMirrors;
  KeyIndex entries;

  std::vector<std::vector<uint32_t>> byPeer;
  std::vector<int> ranks;
  std::vector<std::span<const char>> incoming;
  std::vector<int64_t> arrivals;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_OUTBOX_H
