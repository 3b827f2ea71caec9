//===- Property.cpp - The storage of properties ---------------------------===//
//
// Storage starts on huge pages and moves into a window only when one-sided
// access needs it. Freed properties are pooled, so one that is declared in a
// loop costs no system call and no new window per round.
//
//===----------------------------------------------------------------------===//

#include "Property.h"
#include "../Threads/Chunks.h"
#include "Flags.h"

#include "gm/Runtime/Comm/Windows.h"

using namespace gm::rt;

static size_t countValues(const Graph &graph, gm_type key) {
  if (key == GM_NODE)
    return graph.num_slots;
  return graph.num_owned_edges +
         (graph.needs.edgeMirrors ? graph.in.offsets[graph.num_owned] : 0);
}

Property::Property(Graph &graph, gm_type key, gm_type type, bool isFrontier,
                   int64_t lanes)
    : gm_property{nullptr, {}, lanes, 0}, graph(graph), key(key), type(type),
      isFrontier(isFrontier),
      numOwned(key == GM_NODE ? graph.num_owned : graph.num_owned_edges),
      numValues(countValues(graph, key)) {
  storage.memory = Array<char>(numValues * width());
  storage.mirrorValue = 0;
  values = storage.memory.data();
  if (isFrontier) {
    // One spare place lets a list grow without a branch.
    storage.members = Array<uint32_t>(numOwned + 1);
    members.slots = storage.members.data();
  }
}

void Property::fill(size_t first, size_t end, gm_word value) {
  withWidthOf(type, [&]<typename T>(T *) {
    alignas(T) char bytes[sizeof(T)];
    storeWord(type, bytes, 0, value);
    parallelFor(first, end, [&](size_t from, size_t to) {
      std::fill_n(reinterpret_cast<T *>(at(from)), (to - from) * lanes,
                  std::bit_cast<T>(bytes));
    });
  });
}

void Property::fillMirrors(gm_word value) {
  if (std::exchange(storage.mirrorValue, value) != value)
    fill(numOwned, numValues, value);
}

void Property::await() {
  if (std::exchange(mayBeArriving, false))
    awaitOverlapped();
}

static Property *takeSpareProperty(Graph &graph, gm_type key, gm_type type,
                                   bool isFrontier, int64_t lanes = 1) {
  return takeSpare(graph.attached.properties->spare, [&](Property &spare) {
    return spare.key == key && spare.type == type &&
           spare.isFrontier == isFrontier && spare.lanes == lanes;
  });
}

gm_property *gm_property_new(gm_graph *graph, gm_type key, gm_type type) {
  return gm_vectors_new(graph, key, type, 1);
}

gm_property *gm_vectors_new(gm_graph *handle, gm_type key, gm_type type,
                            int64_t lanes) {
  Graph &graph = unwrap(handle);
  Property *property = takeSpareProperty(graph, key, type, false, lanes);
  bool isZero = !property;
  if (!property)
    property = new Property(graph, key, type, false, lanes);
  if (!isZero || defaultWord(type) != 0)
    property->fill(0, property->numOwned, defaultWord(type));
  return property;
}

void gm_property_free(gm_property *handle) {
  Property &property = unwrap(handle);
  property.await();
  property.is_omitted = 0;
  // Another rank may still be reading what the next user would overwrite.
  if (property.storage.window)
    fence();
  if (property.isFrontier) {
    gm_frontier_reset(handle);
    property.saved.clear();
    property.savedStarts.clear();
  }
  property.graph.attached.properties->spare.emplace_back(&property);
}

int32_t gm_has_narrow_nodes() { return hasNarrowNodes; }

const gm_list *gm_pack_flags(gm_property *handle) {
  Property &flags = unwrap(handle);
  if (flags.bits.empty())
    flags.bits = Array<uint64_t>(flags.numValues / kFlagsInWord + 1);
  packFlags(static_cast<const uint8_t *>(flags.values), flags.numValues,
            flags.bits.data());
  flags.lentBits = {flags.bits.data(), std::ssize(flags.bits)};
  return &flags.lentBits;
}

gm_property *gm_frontier_new(gm_graph *graph) {
  Property *spare = takeSpareProperty(unwrap(graph), GM_NODE, GM_BOOL, true);
  return spare ? spare : new Property(unwrap(graph), GM_NODE, GM_BOOL, true);
}

void gm_property_swap(gm_property *first, gm_property *second) {
  std::swap(*first, *second);
  std::swap(unwrap(first).storage, unwrap(second).storage);
}

gm_property *gm_degrees(gm_graph *handle, gm_direction direction) {
  Graph &graph = unwrap(handle);
  std::unique_ptr<Property> &degrees =
      graph.attached.properties->degrees[direction];
  if (degrees)
    return degrees.get();
  degrees = std::make_unique<Property>(graph, GM_NODE, GM_INT, false);
  const int64_t *offsets = (direction == GM_OUT ? graph.out : graph.in).offsets;
  auto *values = static_cast<int32_t *>(degrees->values);
  for (int64_t slot = 0; slot < graph.num_owned; ++slot)
    values[slot] = static_cast<int32_t>(offsets[slot + 1] - offsets[slot]);
  return degrees.get();
}
