//===- Identity.cpp - What a checkpoint was made from ---------------------===//
//
// The inputs are hashed as the procedure sees them, so a file may be moved or
// converted between two runs.
//
//===----------------------------------------------------------------------===//

#include "Identity.h"

#include "../Storage/Property.h"
#include "Files.h"

namespace gm::rt {

void Identity::addProgram() { program = hashOfFile("/proc/self/exe"); }

template <typename T>
static void addItems(Archive &hash, const T *items, size_t count) {
  hash(count);
  hash.bytes(const_cast<T *>(items), count * sizeof(T));
}

static void addRows(Archive &hash, const Graph &graph, const gm_csr &rows,
                    bool hasSlots) {
  addItems(hash, rows.offsets, graph.num_owned + 1);
  if (hasSlots)
    addItems(hash, rows.slots, rows.offsets[graph.num_owned]);
}

static void addGraph(Archive &hash, Graph &graph, const GraphNeeds &needs) {
  hash(graph.num_nodes, graph.num_edges, graph.edge_shift);
  addItems(hash, graph.nodes, graph.num_slots);
  addRows(hash, graph, graph.out, needs.outRows);
  if (needs.inRows)
    addRows(hash, graph, graph.in, true);
}

/// A scalar or a collection.
static void addValue(Archive &hash, const Type &type, gm_word word) {
  if (type.kind == Type::Kind::Scalar) {
    hash(word);
    if (type.word == GM_STRING)
      addItems(hash, stringOf(word).data(), stringOf(word).size());
    return;
  }
  auto *collection = reinterpret_cast<gm_collection *>(word);
  int64_t size = gm_collection_size(collection);
  hash(size);
  for (int64_t index = 0; index < size; ++index) {
    gm_word item = gm_collection_item(collection, index);
    addValue(hash, type.key(), item);
    if (type.isMap())
      addValue(hash, type.value(), gm_map_get(collection, item));
  }
}

static void addTable(Archive &hash, const Type &type, const Graph &graph,
                     gm_table *table) {
  graph.forEachOwned(type.key().word, [&](gm_word key, int64_t) {
    addValue(hash, type.value(),
             reinterpret_cast<gm_word>(gm_table_element(table, key, "")));
  });
}

static void addProperty(Archive &hash, const Type &type, Property &property) {
  // Its length says which mirrors were built.
  size_t numValues = property.numValues;
  hash(numValues, property.is_omitted);
  if (property.type != GM_STRING)
    return hash.bytes(property.values, property.numOwned * property.width());
  for (size_t index = 0; index < property.numOwned; ++index)
    addValue(hash, type.value(), loadWord(GM_STRING, property.values, index));
}

void Identity::addInputs(const Signature &signature,
                         std::span<const gm_word> parameters, int64_t seed) {
  auto graphAt = [&](size_t index) -> Graph & {
    return *static_cast<Graph *>(
        reinterpret_cast<gm_graph *>(parameters[index]));
  };
  graphs = hashOf([&](Archive &hash) {
    for (size_t i = 0; i < parameters.size(); ++i) {
      const Parameter &parameter = signature.parameters[i];
      const Type &type = parameter.type;
      if (parameter.isGraph())
        addGraph(hash, graphAt(i), parameter.needs);
      else if (parameter.isProperty() &&
               type.value().kind == Type::Kind::Collection)
        addTable(hash, type, graphAt(type.key().graph),
                 reinterpret_cast<gm_table *>(parameters[i]));
      else if (parameter.isProperty())
        addProperty(hash, type,
                    unwrap(reinterpret_cast<gm_property *>(parameters[i])));
    }
  });
  arguments = hashOf([&](Archive &hash) {
    hash(seed, hasNarrowNodes);
    for (size_t i = 0; i < parameters.size(); ++i) {
      const Parameter &parameter = signature.parameters[i];
      if (!parameter.isGraph() && !parameter.isProperty() &&
          !parameter.isRelation())
        addValue(hash, parameter.type, parameters[i]);
    }
  });
}

} // namespace gm::rt
