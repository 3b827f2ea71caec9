//===- Outbox.h - Updates that wait for the end of a loop -------*- C++ -*-===//
//
// Generated code combines the updates to each remote element, and applies those
// that arrive. An outbox only packs, exchanges and unpacks them. This is what
// its three protocols share: DenseOutbox.cpp, SparseOutbox.h, HashedOutbox.cpp.
//
// A message is a list of keys, and then one list of values for each column.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_OUTBOX_H
#define GM_RUNTIME_EXCHANGE_OUTBOX_H

#include "../Storage/Property.h"

#include <cstring>

namespace gm::rt {

class Outbox : public gm_outbox {
public:
  Outbox(Graph &graph, gm_outbox_mode mode);
  Outbox(const Outbox &) = delete;
  virtual ~Outbox() = default;

  virtual void open(gm_reduction kind, std::span<gm_property *const> handles);
  /// Joins the next superstep.
  virtual void deliver() = 0;
  virtual void close() {}

  Property &reduced() const { return *properties[0]; }

  Graph &graph;
  const gm_outbox_mode mode;
  gm_reduction kind = GM_ANY;
  std::vector<Property *> properties;
  /// The columns that travel. A frontier as a payload is always true.
  std::vector<size_t> sentColumns;

protected:
  /// Makes room for `count` values in `columns`, keeping the first `kept`.
  void reserveColumns(size_t count, size_t kept = 0);
  size_t recordBytes(size_t keyBytes) const;

  /// Writes a message with the elements at `indices` of `arrayOf(column)`.
  template <typename KeyOf, typename ArrayOf>
  void pack(char *next, std::span<const uint32_t> indices, KeyOf keyOf,
            ArrayOf arrayOf) const {
    auto append = [&](auto value) {
      std::memcpy(next, &value, sizeof(value));
      next += sizeof(value);
    };
    for (uint32_t index : indices)
      append(keyOf(index));
    for (size_t column : sentColumns)
      withWidthOf(properties[column]->type, [&]<typename T>(T *) {
        const auto *values = static_cast<const T *>(arrayOf(column));
        for (uint32_t index : indices)
          append(values[index]);
      });
  }

  /// Fills `columns` from the messages, and `arrivals` with each
  /// `targetOf(number of the message, key)`.
  template <typename Key, typename TargetOf>
  void unpack(std::span<const std::span<const char>> messages,
              TargetOf targetOf) {
    size_t record = recordBytes(sizeof(Key)), total = 0, done = 0;
    for (std::span<const char> message : messages)
      total += message.size() / record;
    reserveColumns(total);
    arrivals.resize(std::max(arrivals.size(), total));
    for (size_t number = 0; number < messages.size(); ++number) {
      size_t count = messages[number].size() / record;
      const char *next = messages[number].data();
      const auto *keys = reinterpret_cast<const Key *>(next);
      for (size_t i = 0; i < count; ++i)
        arrivals[done + i] = targetOf(number, keys[i]);
      next += count * sizeof(Key);
      for (size_t column : sentColumns) {
        size_t width = sizeOf(properties[column]->type);
        std::copy_n(next, count * width,
                    static_cast<char *>(columns[column]) + done * width);
        next += count * width;
      }
      done += count;
    }
    targets = arrivals.data();
    num_arrivals = static_cast<int64_t>(total);
  }

  gm_word identity = 0;
  std::vector<int64_t> arrivals;

private:
  std::vector<Array<char>> columnStorage;
  std::vector<void *> columnViews;
};

Outbox *makeDenseOutbox(Graph &graph);
Outbox *makeHashedOutbox(Graph &graph);

inline Outbox &unwrap(gm_outbox *outbox) {
  return *static_cast<Outbox *>(outbox);
}

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_OUTBOX_H
