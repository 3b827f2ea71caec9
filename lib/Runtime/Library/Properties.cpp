//===- Properties.cpp - An application's properties -----------------------===//
//
// Plain values stay in the runtime's arrays, where procedures use them in
// place. Strings and collections are kept packed, and are unpacked for each
// call.
//
//===----------------------------------------------------------------------===//

#include "State.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

static bool isPacked(const Type &type) { return type.word >= GM_STRING; }

PropertyState::~PropertyState() {
  if (property && isMpiRunning())
    freeProperty(property);
}

size_t PropertyState::size() const {
  const Graph &graph = *owner->graph;
  return key == GM_NODE ? graph.num_owned : graph.num_owned_edges;
}

gm_word PropertyState::lend(const Type &expected) {
  Graph &graph = *owner->graph;
  lentAs = expected;
  if (isTable())
    table = gm_table_new(&graph, key, expected.collection, expected.key().word);
  if (isPacked(value)) {
    Strings all;
    for (const std::string &each : packed)
      all.push_back(each);
    std::vector<gm_word> words = unpack(expected, all);
    graph.forEachOwned(key, [&](gm_word element, int64_t index) {
      if (table)
        gm_collection_combine(gm_table_element(table, element, ""), GM_ASSIGN,
                              reinterpret_cast<gm_collection *>(words[index]));
      else
        storeWord(GM_STRING, property->values, index, words[index]);
      freeValue(expected, words[index]);
    });
  }
  return table ? reinterpret_cast<gm_word>(table)
               : reinterpret_cast<gm_word>(property);
}

void PropertyState::collect() {
  if (!isPacked(value))
    return;
  owner->graph->forEachOwned(key, [&](gm_word element, int64_t index) {
    packed[index] = pack(
        lentAs,
        table ? reinterpret_cast<gm_word>(gm_table_element(table, element, ""))
              : loadWord(GM_STRING, property->values, index));
  });
  if (table)
    gm_table_free(std::exchange(table, nullptr));
}

void PropertyState::abandon() {
  // The old one may be half swapped or half sent, so it is never used again.
  if (!isTable())
    property = newProperty(*owner->graph, key, value.word);
  packed.assign(isPacked(value) ? size() : 0, "");
}

/// From the words of `Codec::type`.
static Type typeNamed(std::string_view name) {
  Type type;
  if (name.starts_with("list ")) {
    type.kind = Type::Kind::Collection;
    type.parts.push_back(typeNamed(name.substr(name.find(' ') + 1)));
  }
  for (int word = GM_BOOL; word < GM_COLLECTION; ++word)
    if (name == lowerCase(typeName(static_cast<gm_type>(word))))
      type.word = static_cast<gm_type>(word);
  return type;
}

static Routing routingTo(const std::vector<int64_t> &addresses) {
  return {addresses.size(),
          [&](size_t i) { return Address::rank(addresses[i]); }};
}

static std::vector<int64_t> addressesIn(const PropertyState &state,
                                        std::span<const Id> nodes) {
  const Graph &graph = *state.owner->graph;
  return state.key == GM_NODE ? addressesOf(graph, nodesWithIds(graph, nodes))
                              : state.owner->edges;
}

static void storeValues(PropertyState &state, std::span<const Id> nodes,
                        const Batch &values) {
  const Type &type = state.value;
  std::vector<int64_t> addresses = addressesIn(state, nodes);
  if (values.words.size() != addresses.size())
    throw InputError(concat("got ", countOf(std::ssize(values.words), "value"),
                            " for ",
                            countOf(std::ssize(addresses),
                                    state.key == GM_NODE ? "node" : "edge")));
  std::vector<gm_word> words =
      toWords(type, values, {state.owner->graph.get()});
  const std::vector<int64_t> &reverses = state.owner->reverseEdges;
  for (size_t i = 0; state.key == GM_EDGE && i < reverses.size(); ++i) {
    if (reverses[i] == GM_NIL)
      continue;
    addresses.push_back(reverses[i]);
    words.push_back(words[i]);
  }

  Routing routing = routingTo(addresses);
  addresses = routing.send(addresses);
  if (!isPacked(type)) {
    words = routing.send(words);
    for (size_t i = 0; i < words.size(); ++i)
      storeWord(type.word, state.property->values, Address::index(addresses[i]),
                words[i]);
    return;
  }
  Strings packed;
  for (gm_word word : words)
    packed.push_back(pack(type, word));
  for (size_t i = 0; i < values.words.size(); ++i)
    freeValue(type, words[i]);
  packed = routing.send(packed);
  for (size_t i = 0; i < packed.size(); ++i)
    state.packed[Address::index(addresses[i])] = packed[i];
}

static Batch loadValues(const PropertyState &state, std::span<const Id> nodes) {
  const Type &type = state.value;
  std::vector<int64_t> addresses = addressesIn(state, nodes), words;
  Routing routing = routingTo(addresses);
  Strings packed;
  for (int64_t address : routing.send(addresses)) {
    int64_t index = Address::index(address);
    if (isPacked(type))
      packed.push_back(state.packed[index]);
    else
      words.push_back(loadWord(type.word, state.property->values, index));
  }
  words = isPacked(type) ? unpack(type, routing.reply(packed))
                         : routing.reply(words);
  Batch batch = toBatch(type, words, {state.owner->graph.get()});
  for (gm_word word : words)
    freeValue(type, word);
  return batch;
}

} // namespace gm::rt

namespace gm {

Status AnyProperty::create(const Graph &graph, bool ofEdges,
                           const char *valueType) {
  return rt::guarded([&] {
    state = std::make_shared<rt::PropertyState>();
    state->owner = rt::created(graph.state);
    state->key = ofEdges ? GM_EDGE : GM_NODE;
    state->value = rt::typeNamed(valueType);
    state->abandon();
  });
}

Status AnyProperty::store(std::span<const Id> nodes, const rt::Batch &values) {
  return rt::guarded(
      [&] { rt::storeValues(*rt::created(state), nodes, values); });
}

Result<rt::Batch> AnyProperty::load(std::span<const Id> nodes) const {
  rt::Batch batch;
  Status status =
      rt::guarded([&] { batch = rt::loadValues(*rt::created(state), nodes); });
  if (!status)
    return status.error();
  return batch;
}

} // namespace gm
