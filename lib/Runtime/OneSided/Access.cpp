//===- Access.cpp - Get, put and accumulate on properties -----------------===//

#include "../Storage/Property.h"
#include "Cache.h"
#include "ExposedGraph.h"

#include "gm/Runtime/Comm/Context.h"

#include <cstring>
#include <thread>

using namespace gm::rt;

/// Elements share this many locks on each rank.
constexpr int64_t kLocks = 256;

void gm_expose(gm_property *handle) {
  Property &property = unwrap(handle);
  std::unique_ptr<Window> &locks = property.graph.attached.exposed->locks;
  if (!locks) {
    locks = std::make_unique<Window>(kLocks * sizeOf(GM_INT));
    std::memset(locks->data(), 0, kLocks * sizeOf(GM_INT));
  }
  Property::Storage &storage = property.storage;
  if (storage.window || world.size == 1)
    return;
  storage.window = std::make_shared<Window>(storage.memory.size());
  property.values = std::memcpy(storage.window->data(), property.values,
                                storage.memory.size());
  storage.memory = {};
  // This also publishes the locks.
  fence();
}

/// Whether no other rank can touch any property now.
static bool isAlone() { return world.size == 1 || context == Context::Solo; }

/// The element itself if it is here, or else its copy in the cache.
static char *elementAt(Property &property, int64_t address, Use use) {
  int rank = Address::rank(address);
  size_t offset = Address::index(address) * sizeOf(property.type);
  if (rank == world.rank)
    return property.at(0) + offset;
  return cachedRemoteBytes(*property.storage.window, rank, offset, use);
}

int64_t gm_lane_address(gm_property *property, int64_t address, int64_t lane) {
  return Address::make(Address::rank(address),
                       Address::index(address) * property->lanes + lane);
}

gm_word gm_cached_get(gm_property *handle, int64_t address) {
  Property &property = unwrap(handle);
  return loadWord(property.type, elementAt(property, address, Use::Read), 0);
}

gm_word gm_get(gm_property *handle, int64_t address) {
  if (isAlone() || Address::rank(address) == world.rank)
    return gm_cached_get(handle, address);
  Property &property = unwrap(handle);
  return property.storage.window->load(property.type, Address::rank(address),
                                       Address::index(address));
}

void gm_put(gm_property *handle, int64_t address, gm_word value) {
  Property &property = unwrap(handle);
  if (isAlone() || Address::rank(address) == world.rank)
    storeWord(property.type, elementAt(property, address, Use::Write), 0,
              value);
  else
    property.storage.window->reduce(GM_ANY, property.type,
                                    Address::rank(address),
                                    Address::index(address), value);
}

namespace {
/// A spin lock on one element of all properties. MPI's own locks cannot be
/// taken inside the epoch that windows are kept in.
class ElementLock {
public:
  ElementLock(Graph &graph, int64_t address)
      : locks(*graph.attached.exposed->locks), rank(Address::rank(address)),
        index(Address::index(address) % kLocks) {
    while (locks.fetchAndReduce(GM_ANY, GM_INT, rank, index, 1) != 0) {
      // The holder may be waiting for this rank's MPI to make progress.
      int ignored = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, world.comm, &ignored,
                 MPI_STATUS_IGNORE);
      std::this_thread::yield();
    }
    synchronizeWindows();
  }
  ElementLock(const ElementLock &) = delete;
  ~ElementLock() {
    synchronizeWindows();
    locks.reduce(GM_ANY, GM_INT, rank, index, 0);
  }

private:
  Window &locks;
  int rank;
  int64_t index;
};
} // namespace

void gm_accumulate(gm_reduction kind, int64_t address,
                   gm_property *const *properties, const gm_word *values,
                   int32_t count) {
  Property &reduced = unwrap(properties[0]);
  auto reducedInto = [&](gm_word current) {
    return reduceWord(kind, reduced.type, current, values[0]);
  };
  auto putPayload = [&] {
    for (int32_t i = 1; i < count; ++i)
      gm_put(properties[i], address, values[i]);
  };
  // MPI leaves open what its minimum does with a NaN, and a payload needs the
  // lock. The element only ever improves, so most such calls end at a look.
  bool mayBeNaN = isReal(reduced.type) && (kind == GM_MIN || kind == GM_MAX);
  if (isAlone() || count > 1 || mayBeNaN) {
    gm_word current = gm_get(&reduced, address);
    if (reducedInto(current) == current)
      return;
    if (isAlone()) {
      gm_put(&reduced, address, reducedInto(current));
      return putPayload();
    }
  }
  Window &window = *reduced.storage.window;
  int rank = Address::rank(address);
  int64_t index = Address::index(address);
  if (count == 1)
    return window.reduce(kind, reduced.type, rank, index, values[0]);
  // Atomic even so, for a reduction without a payload takes no lock.
  ElementLock lock(reduced.graph, address);
  gm_word before =
      window.fetchAndReduce(kind, reduced.type, rank, index, values[0]);
  if (reducedInto(before) != before)
    putPayload();
}

static int64_t locateLane(gm_property *handle, gm_word element, int64_t lane,
                          const char *where) {
  Property &property = unwrap(handle);
  return gm_lane_address(
      handle, gm_locate(&property.graph, property.key, element, where), lane);
}

gm_word gm_get_lane(gm_property *property, gm_word element, int64_t lane,
                    const char *where) {
  return gm_get(property, locateLane(property, element, lane, where));
}

void gm_update_lane(gm_reduction kind, gm_property *property, gm_word element,
                    int64_t lane, gm_word value, const char *where) {
  int64_t address = locateLane(property, element, lane, where);
  if (context == Context::Replicated && Address::rank(address) != world.rank)
    return;
  if (kind == GM_ANY)
    gm_put(property, address, value);
  else
    gm_accumulate(kind, address, &property, &value, 1);
}
