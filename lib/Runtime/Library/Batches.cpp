//===- Batches.cpp - Between an application's values and words ------------===//

#include "State.h"

#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// Whether an `Id` is the number of its node.
static bool countsIds(const NodeIds &ids) {
  return ids.isKeptAsText() || ids.areStrings;
}

std::vector<int64_t> nodesWithIds(const NodeIds &all, std::span<const Id> ids) {
  NodeIds numbers;
  numbers.homes = all.homes;
  std::vector<int64_t> nodes =
      (countsIds(all) ? numbers : all).findIntegers({ids.begin(), ids.end()});
  together([&] {
    for (size_t i = 0; i < nodes.size(); ++i)
      if (nodes[i] == GM_NIL)
        throw InputError(concat("the graph has no node ", ids[i]));
  });
  return nodes;
}

std::vector<Id> idsOfNodes(const NodeIds &ids,
                           const std::vector<int64_t> &nodes) {
  return countsIds(ids) ? nodes : idsOf(ids, nodes).words;
}

static const Batch &partOf(const Batch &batch, size_t index) {
  static const Batch empty;
  return batch.parts.empty() ? empty : batch.parts[index];
}

static std::vector<gm_word> toElements(gm_type type, const Batch &batch,
                                       const Graph &graph) {
  const std::vector<Id> &first = partOf(batch, 0).words;
  const std::vector<Id> &second = partOf(batch, 1).words;
  std::vector<int64_t> present = nodesWithIds(*graph.ids, first), words;
  if (type == GM_EDGE) {
    present = findEdges(graph, present, nodesWithIds(*graph.ids, second));
    together([&] {
      for (size_t i = 0; i < present.size(); ++i)
        if (present[i] == GM_NIL)
          throw InputError(concat("the graph has no edge from ", first[i],
                                  " to ", second[i]));
    });
  }
  size_t next = 0;
  for (int64_t isPresent : batch.words)
    words.push_back(isPresent ? present[next++] : GM_NIL);
  return words;
}

std::vector<gm_word> toWords(const Type &type, const Batch &batch,
                             const Graphs &graphs) {
  if (type.word == GM_NODE || type.word == GM_EDGE)
    return toElements(type.word, batch, *graphs[type.graph]);
  if (type.word == GM_STRING) {
    Strings texts;
    for (const std::string &text : batch.texts)
      texts.push_back(text);
    return wordsOfTexts(texts);
  }
  if (type.kind != Type::Kind::Collection)
    return batch.words;
  std::vector<gm_word> items = toWords(type.key(), partOf(batch, 0), graphs);
  std::vector<gm_word> values;
  if (type.isMap())
    values = toWords(type.value(), partOf(batch, 1), graphs);
  return makeCollections(type, {batch.words, items, values});
}

Batch toBatch(const Type &type, const std::vector<gm_word> &words,
              const Graphs &graphs) {
  Batch batch;
  if (type.kind == Type::Kind::Collection) {
    Contents contents = contentsOf(type, words);
    batch.words = contents.sizes;
    batch.part(0) = toBatch(type.key(), contents.items, graphs);
    if (type.isMap())
      batch.part(1) = toBatch(type.value(), contents.values, graphs);
  } else if (type.word == GM_STRING) {
    for (gm_word word : words)
      Codec<std::string>::put(batch, std::string(stringOf(word)));
  } else if (type.word == GM_NODE || type.word == GM_EDGE) {
    const Graph &graph = *graphs[type.graph];
    for (gm_word word : words)
      batch.words.push_back(word != GM_NIL);
    std::vector<int64_t> present = words;
    std::erase(present, GM_NIL);
    if (type.word == GM_EDGE) {
      batch.part(1).words = idsOfNodes(*graph.ids, targetsOf(graph, present));
      for (int64_t &edge : present)
        edge = graph.sourceOf(edge);
    }
    batch.part(0).words = idsOfNodes(*graph.ids, present);
  } else {
    batch.words = words;
  }
  return batch;
}

static std::string bytesOf(gm_word word) {
  return {reinterpret_cast<const char *>(&word), sizeof(word)};
}

static gm_word wordAt(std::string_view bytes) {
  gm_word word = 0;
  std::memcpy(&word, bytes.data(), sizeof(word));
  return word;
}

// A collection is the length and the bytes of each item.
std::string pack(const Type &type, gm_word word) {
  if (type.word == GM_STRING)
    return std::string(stringOf(word));
  if (type.kind != Type::Kind::Collection)
    return bytesOf(word);
  std::string bytes;
  for (gm_word item : contentsOf(type, {word}).items) {
    std::string packed = pack(type.key(), item);
    bytes += bytesOf(std::ssize(packed)) + packed;
  }
  return bytes;
}

std::vector<gm_word> unpack(const Type &type, const Strings &packed) {
  if (type.word == GM_STRING)
    return wordsOfTexts(packed);
  std::vector<gm_word> words(packed.size());
  Strings items;
  for (size_t i = 0; i < packed.size(); ++i) {
    std::string_view rest = packed[i];
    if (type.kind != Type::Kind::Collection) {
      words[i] = wordAt(rest);
      continue;
    }
    for (; !rest.empty(); ++words[i]) {
      items.push_back(rest.substr(sizeof(gm_word), wordAt(rest)));
      rest.remove_prefix(sizeof(gm_word) + wordAt(rest));
    }
  }
  if (type.kind != Type::Kind::Collection)
    return words;
  return makeCollections(type, {words, unpack(type.key(), items), {}});
}

} // namespace gm::rt
