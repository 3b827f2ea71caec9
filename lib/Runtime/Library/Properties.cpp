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
  if (owner)
    std::erase(owner->properties, this);
  if (property && isMpiRunning())
    freeProperty(property);
}

size_t PropertyState::size() const {
  const Graph &graph = owner->built();
  return key == GM_NODE ? graph.num_owned : graph.num_owned_edges;
}

gm_word PropertyState::lend(const Type &expected) {
  Graph &graph = owner->built();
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
  owner->built().forEachOwned(key, [&](gm_word element, int64_t index) {
    packed[index] = pack(
        lentAs,
        table ? reinterpret_cast<gm_word>(gm_table_element(table, element, ""))
              : loadWord(GM_STRING, property->values, index));
  });
  if (table)
    gm_table_free(std::exchange(table, nullptr));
}

void PropertyState::moveTo(Graph &graph) {
  if (!property)
    return;
  gm_property *old =
      std::exchange(property, newProperty(graph, key, value.word));
  std::memcpy(property->values, old->values, size() * sizeOf(value.word));
  freeProperty(old);
}

void PropertyState::abandon() {
  // The old one may be half swapped or half sent, so it is never used again.
  if (!isTable())
    property = newProperty(owner->built(), key, value.word);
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

/// A row without an edge has the address NIL, which stays on this rank.
static Routing routingTo(const std::vector<int64_t> &addresses) {
  return {addresses.size(), [&](size_t i) {
            return addresses[i] == GM_NIL ? world.rank
                                          : Address::rank(addresses[i]);
          }};
}

static std::vector<int64_t> addressesIn(const PropertyState &state,
                                        std::span<const Id> nodes) {
  const Graph &graph = state.owner->built();
  if (state.key == GM_NODE)
    return addressesOf(graph, nodesWithIds(*graph.ids, nodes));
  state.owner->findEdges();
  return *state.owner->edges;
}

/// Collective.
static void takeColumn(PropertyState &state, const std::string &column) {
  Signature signature;
  Parameter &parameter = signature.parameters.emplace_back();
  parameter.name = column;
  parameter.read = true;
  parameter.type.kind = Type::Kind::Property;
  parameter.type.parts = {Type(), state.value};
  parameter.type.parts[0].word = state.key;
  Wishes wishes(signature, {column}, 0);
  const BoundColumns &bound = state.owner->bind(wishes, {}, false);
  if (bound.variant)
    throw SharedError(
        concat("--missing skip would leave out part of the graph for ",
               quote(column), ", which a property cannot do"));
  if (!bound.columns[0])
    return;
  storeColumn(parameter.type, state.lend(state.value), *bound.columns[0],
              {bound.graph});
  state.collect();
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
  std::vector<gm_word> words = toWords(type, values, {&state.owner->built()});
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
      if (addresses[i] != GM_NIL)
        storeWord(type.word, state.property->values,
                  Address::index(addresses[i]), words[i]);
    return;
  }
  Strings packed;
  for (gm_word word : words)
    packed.push_back(pack(type, word));
  for (size_t i = 0; i < values.words.size(); ++i)
    freeValue(type, words[i]);
  packed = routing.send(packed);
  for (size_t i = 0; i < packed.size(); ++i)
    if (addresses[i] != GM_NIL)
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
      packed.push_back(address == GM_NIL ? "" : state.packed[index]);
    else
      words.push_back(address == GM_NIL
                          ? defaultWord(type.word)
                          : loadWord(type.word, state.property->values, index));
  }
  words = isPacked(type) ? unpack(type, routing.reply(packed))
                         : routing.reply(words);
  Batch batch = toBatch(type, words, {&state.owner->built()});
  for (gm_word word : words)
    freeValue(type, word);
  return batch;
}

} // namespace gm::rt

namespace gm {

Status AnyProperty::create(const Graph &graph, bool ofEdges,
                           const char *valueType, const std::string &column) {
  return rt::guarded([&] {
    state = std::make_shared<rt::PropertyState>();
    state->owner = rt::created(graph.state);
    state->key = ofEdges ? GM_EDGE : GM_NODE;
    state->value = rt::typeNamed(valueType);
    state->owner->provide({.outRows = true});
    state->owner->properties.push_back(state.get());
    state->abandon();
    if (!column.empty())
      rt::takeColumn(*state, column);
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
