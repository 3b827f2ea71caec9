//===- ValueHeap.cpp - A map's keys, best value first ---------------------===//

#include "ValueHeap.h"

namespace gm::rt {

constexpr size_t kArity = 4;

ValueHeap::ValueHeap(Preference prefer, const std::vector<gm_word> &keys,
                     const std::vector<gm_word> &values)
    : prefer(prefer), hasStrings(prefer.keys.type == GM_STRING ||
                                 prefer.values.type == GM_STRING),
      nodes(keys.size()), places(keys.size()) {
  for (size_t entry = keys.size(); entry-- > 0;) {
    Node node = makeNode(entry, keys[entry], values[entry]);
    put(lower(entry, node), node);
  }
}

ValueHeap::Node ValueHeap::makeNode(KeyIndex::Entry entry, gm_word key,
                                    gm_word value) const {
  if (hasStrings)
    return {key, value, entry};
  value = prefer.values.rankOf(canonicalWord(prefer.values.type, value));
  return {prefer.keys.rankOf(key), prefer.greatest ? ~value : value, entry};
}

void ValueHeap::set(KeyIndex::Entry entry, gm_word key, gm_word value) {
  if (entry == places.size()) {
    places.push_back(entry);
    nodes.emplace_back();
  }
  settle(places[entry], makeNode(entry, key, value));
}

void ValueHeap::erase(KeyIndex::Entry entry) {
  size_t hole = places[entry];
  nodes[places.back()].entry = entry;
  places[entry] = places.back();
  places.pop_back();
  Node last = nodes.back();
  nodes.pop_back();
  if (hole != nodes.size())
    settle(hole, last);
}

void ValueHeap::put(size_t place, const Node &node) {
  nodes[place] = node;
  places[node.entry] = static_cast<KeyIndex::Entry>(place);
}

size_t ValueHeap::raise(size_t place, const Node &node) {
  while (place != 0) {
    size_t parent = (place - 1) / kArity;
    if (!before(node, nodes[parent]))
      break;
    put(place, nodes[parent]);
    place = parent;
  }
  return place;
}

size_t ValueHeap::lower(size_t place, const Node &node) {
  while (place * kArity + 1 < nodes.size()) {
    size_t best = place * kArity + 1;
    size_t end = std::min(best + kArity, nodes.size());
    for (size_t child = best + 1; child < end; ++child)
      best = before(nodes[child], nodes[best]) ? child : best;
    if (!before(nodes[best], node))
      break;
    put(place, nodes[best]);
    place = best;
  }
  return place;
}

void ValueHeap::settle(size_t place, Node node) {
  size_t raised = raise(place, node);
  put(raised != place ? raised : lower(place, node), node);
}

} // namespace gm::rt
