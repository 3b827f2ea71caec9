//===- Batch.h - An application's values, untyped ---------------*- C++ -*-===//
//
// The templates of the library turn C++ values into batches, so that the
// runtime behind them needs no templates, and can look up many ids at once.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_LIBRARY_BATCH_H
#define GM_RUNTIME_LIBRARY_BATCH_H

#include <bit>
#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace gm {

/// The application's name for a node.
using Id = int64_t;

/// As a value, it stands for the first edge between its ends.
struct Edge {
  auto operator<=>(const Edge &) const = default;

  Id source = 0;
  Id target = 0;
};

/// The language's `Node` and `Edge`. NIL is `std::nullopt`.
using NodeValue = std::optional<Id>;
using EdgeValue = std::optional<Edge>;

namespace rt {

/// Values of one type, by field.
struct Batch {
  Batch &part(size_t index) {
    parts.resize(2);
    return parts[index];
  }
  int64_t takeWord() { return words[taken++]; }

  /// One for each value: a number's word, a collection's size, or whether a
  /// node or an edge is not NIL.
  std::vector<int64_t> words;
  std::vector<std::string> texts;
  /// The ids of nodes, the two ends of edges, or the items of collections and
  /// the values of maps.
  std::vector<Batch> parts;
  size_t taken = 0;
};

/// `type` names the values of a property.
template <typename T>
struct Codec {
  static_assert(std::is_same_v<T, bool> || std::is_same_v<T, int32_t> ||
                    std::is_same_v<T, int64_t> || std::is_same_v<T, float> ||
                    std::is_same_v<T, double>,
                "Green-Marl has no such type");
  static constexpr bool kReal = std::is_floating_point_v<T>;

  static std::string type() {
    if (kReal)
      return sizeof(T) == 4 ? "float" : "double";
    return sizeof(T) == 1 ? "bool" : sizeof(T) == 4 ? "int" : "long";
  }
  static void put(Batch &batch, T value) {
    batch.words.push_back(
        kReal ? std::bit_cast<int64_t>(static_cast<double>(value))
              : static_cast<int64_t>(value));
  }
  static T get(Batch &batch) {
    int64_t word = batch.takeWord();
    return kReal ? static_cast<T>(std::bit_cast<double>(word))
                 : static_cast<T>(word);
  }
};

template <>
struct Codec<std::string> {
  static std::string type() { return "string"; }
  static void put(Batch &batch, const std::string &text) {
    batch.words.push_back(std::ssize(batch.texts));
    batch.texts.push_back(text);
  }
  static std::string get(Batch &batch) { return batch.texts[batch.takeWord()]; }
};

template <>
struct Codec<NodeValue> {
  static std::string type() { return "node"; }
  static void put(Batch &batch, NodeValue node) {
    batch.words.push_back(node.has_value());
    if (node)
      batch.part(0).words.push_back(*node);
  }
  static NodeValue get(Batch &batch) {
    return batch.takeWord() ? NodeValue(batch.part(0).takeWord())
                            : std::nullopt;
  }
};

template <>
struct Codec<EdgeValue> {
  static std::string type() { return "edge"; }
  static void put(Batch &batch, EdgeValue edge) {
    batch.words.push_back(edge.has_value());
    if (!edge)
      return;
    batch.part(0).words.push_back(edge->source);
    batch.part(1).words.push_back(edge->target);
  }
  static EdgeValue get(Batch &batch) {
    if (!batch.takeWord())
      return std::nullopt;
    return Edge{batch.part(0).takeWord(), batch.part(1).takeWord()};
  }
};

template <typename T>
struct Codec<std::vector<T>> {
  static std::string type() { return "list " + Codec<T>::type(); }
  static void put(Batch &batch, const std::vector<T> &items) {
    batch.words.push_back(std::ssize(items));
    for (const T &item : items)
      Codec<T>::put(batch.part(0), item);
  }
  static std::vector<T> get(Batch &batch) {
    std::vector<T> items;
    for (int64_t left = batch.takeWord(); left > 0; --left)
      items.push_back(Codec<T>::get(batch.part(0)));
    return items;
  }
};

template <typename Key, typename Value>
struct Codec<std::map<Key, Value>> {
  static void put(Batch &batch, const std::map<Key, Value> &map) {
    batch.words.push_back(std::ssize(map));
    for (const auto &[key, value] : map) {
      Codec<Key>::put(batch.part(0), key);
      Codec<Value>::put(batch.part(1), value);
    }
  }
  static std::map<Key, Value> get(Batch &batch) {
    std::map<Key, Value> map;
    for (int64_t left = batch.takeWord(); left > 0; --left)
      map.emplace(Codec<Key>::get(batch.part(0)),
                  Codec<Value>::get(batch.part(1)));
    return map;
  }
};

template <typename T>
Batch encodeAll(const std::vector<T> &values) {
  Batch batch;
  for (const T &value : values)
    Codec<T>::put(batch, value);
  return batch;
}

template <typename T>
std::vector<T> decodeAll(Batch &batch) {
  std::vector<T> values;
  values.reserve(batch.words.size());
  while (batch.taken < batch.words.size())
    values.push_back(Codec<T>::get(batch));
  return values;
}

} // namespace rt
} // namespace gm

#endif // GM_RUNTIME_LIBRARY_BATCH_H
