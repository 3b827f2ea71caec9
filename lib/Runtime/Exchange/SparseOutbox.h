//===- SparseOutbox.h - Sending the mirrors that have changed ---*- C++ -*-===//
//
// Updates combine in the mirrors. Each that has changed is marked and listed,
// and travels with its place in its range of the hop as its key. A mirror of a
// minimum or a maximum keeps what it has sent, and so stops worse updates.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_SPARSEOUTBOX_H
#define GM_RUNTIME_EXCHANGE_SPARSEOUTBOX_H

#include "Hops.h"
#include "Outbox.h"

namespace gm::rt {

class AsyncExchange;

class SparseOutbox final : public Outbox {
public:
  explicit SparseOutbox(Graph &graph);
  ~SparseOutbox() override;

  void deliver() override;
  void close() override;
  /// Marks and lists mirrors, as generated code does.
  void noteChanged(std::span<const uint32_t> mirrors);

  /// Set while a loop runs asynchronously.
  std::unique_ptr<AsyncExchange> async;

private:
  friend class AsyncExchange;

  /// Adds each changed mirror to the list of its range in `byRange`.
  void groupByRange(const Hop &hop);
  /// Empties `changed`, whose mirrors are on their way.
  void forgetChanged();
  size_t messageBytes(size_t mirrors) const {
    return mirrors * recordBytes(sizeof(uint32_t));
  }
  void packMirrors(char *into, const Hop::Range &range,
                   std::span<const uint32_t> slots);
  /// Unpacks `incoming`, which has a message for each list.
  void unpackMirrors(const Hop &hop);
  void sendMirrors(Round &round, const Hop &hop);
  void receiveUpdates(Round &round, const Hop &hop);
  /// As a relay: leaves one of the arrivals for each place, which combines all.
  template <typename T>
  void combineArrivals();
  void relayArrivals(Round &round);
  void resetMirrors(std::span<const uint32_t> slots);

  Array<uint8_t> markStorage;
  Array<uint32_t> changedStorage;
  /// Mirrors that have kept a value, while they are few enough to list.
  std::vector<uint32_t> keptMirrors;
  const Hops &hops;
  std::vector<std::vector<uint32_t>> byRange;
  std::vector<std::span<const char>> incoming;
  /// For each place of a relay, one more than the arrival that stands for it.
  Array<uint32_t> keptArrival;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_SPARSEOUTBOX_H
