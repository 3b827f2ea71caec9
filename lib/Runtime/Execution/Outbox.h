//===- Outbox.h - Updates that wait for the end of a loop -------*- C++ -*-===//
//
// Generated code combines updates per target, in the mirrors or in a table, and
// applies those that arrive. This side only packs, exchanges and unpacks them.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_OUTBOX_H
#define GM_RUNTIME_EXECUTION_OUTBOX_H

#include "Property.h"
#include "Tide.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Support/KeyIndex.h"

namespace gm::rt {

/// A growing array of values of one type.
struct ValueBuffer {
  /// Makes room for `count` values, keeping the first `kept`.
  void reserve(gm_type type, size_t count, size_t kept = 0);
  Array<char> bytes;
};

class Outbox : public gm_outbox {
public:
  Outbox(Graph &graph, gm_outbox_mode mode);

  void open(gm_reduction kind, std::span<gm_property *const> properties);
  int64_t entry(gm_word element);
  /// Notes these mirrors as changed. It overwrites the list.
  void noteChanged(std::span<uint32_t> mirrors);
  /// Notes the mirrors among `slots` as changed, and returns the other slots.
  std::span<uint32_t> takeMirrors(std::span<uint32_t> slots);
  /// Joins the next superstep.
  void deliver();
  /// Sends to each peer that has taken its last message, and takes what is
  /// there.
  void trickle();
  /// Whether some update has yet to be sent.
  bool holdsBack() const;
  Property &reduced() const { return *properties[0]; }
  void close();

  Graph &graph;
  const gm_outbox_mode mode;
  /// The owned elements whose index is their offset from the first.
  int64_t firstDirect = 0;
  uint64_t numDirect = 0;
  /// Set while a loop runs asynchronously.
  std::unique_ptr<Tide> tide;

private:
  void deliverDense();
  void deliverSparse();
  void deliverHashed();
  /// Sends each hashed entry to a rank, and makes the arrivals the entries.
  template <typename RankOf>
  void routeEntries(Superstep &step, RankOf rankOf);
  void resetMirrors(std::span<const uint32_t> slots);
  /// Notes that these mirrors hold what they have sent.
  void keepMirrors(std::span<const uint32_t> slots);
  size_t peerOf(uint32_t mirror) const;
  void packMirrors(char *into, size_t peer, std::span<const uint32_t> slots);
  void unpackMirrors();

  /// A message is a list of keys, and then one list of values per column.
  size_t recordBytes(size_t keyBytes) const;
  template <typename Key, typename KeyOf>
  void pack(char *next, std::span<const uint32_t> indices, KeyOf keyOf);
  void takeIncoming(Superstep &step);
  /// From `incoming`, fills the columns and `arrivals`, which gets
  /// `targetOf(message, key)`.
  template <typename Key, typename TargetOf>
  void unpack(TargetOf targetOf);
  void reserveColumns(size_t count, size_t kept = 0);

  gm_reduction kind = GM_ANY;
  gm_word identity = 0;
  std::vector<Property *> properties;
  /// The columns that travel. A frontier as a payload is always true.
  std::vector<size_t> sentColumns;
  std::vector<ValueBuffer> columnStorage;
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
