//===- Property.h - The storage of properties and frontiers -----*- C++ -*-===//

#ifndef GM_RUNTIME_STORAGE_PROPERTY_H
#define GM_RUNTIME_STORAGE_PROPERTY_H

#include "Elements.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Graph.h"
#include "gm/Runtime/Support/Value.h"

#include <optional>

namespace gm::rt {

class Window;
class Worklist;

/// Calls `action` with a null pointer to the unsigned type that is as wide as
/// `type`, for code that only moves values.
template <typename Action>
void withWidthOf(gm_type type, Action action) {
  if (sizeOf(type) == 1)
    action(static_cast<uint8_t *>(nullptr));
  else if (sizeOf(type) == 4)
    action(static_cast<uint32_t *>(nullptr));
  else
    action(static_cast<uint64_t *>(nullptr));
}

struct Property : gm_property {
  Property(Graph &graph, gm_type key, gm_type type, bool isFrontier,
           int64_t lanes = 1);

  /// The bytes of one element.
  size_t width() const { return lanes * sizeOf(type); }
  char *at(size_t index) const {
    return static_cast<char *>(values) + index * width();
  }
  Elements elements() const { return {at(0), width()}; }
  void fill(size_t first, size_t end, gm_word value);
  /// Sets all mirrors, unless they are known to hold `value`.
  void fillMirrors(gm_word value);
  /// Waits until an overlapped refresh is done with the mirrors.
  void await();

  Graph &graph;
  const gm_type key;
  const gm_type type;
  const bool isFrontier;
  const size_t numOwned;
  const size_t numValues;

  /// What a swap exchanges, along with the `gm_property` views.
  struct Storage {
    Array<char> memory;
    /// Holds the values in place of `memory`, after `gm_expose`.
    std::shared_ptr<Window> window;
    Array<uint32_t> members;
    /// What every mirror holds, but for those that an open outbox has changed.
    std::optional<gm_word> mirrorValue;
  } storage;

  /// A frontier's stack: the saved members in a row, and where each set starts.
  std::vector<uint32_t> saved;
  std::vector<size_t> savedStarts;
  gm_list lent{};
  /// What `gm_pack_flags` lends.
  Array<uint64_t> bits;
  gm_list lentBits{};
  /// Only for a frontier that is advanced.
  std::shared_ptr<Worklist> worklist;
  /// The values on their way to the mirrors.
  Array<char> sendBuffer;
  bool mayBeArriving = false;
};

struct PropertyPool {
  /// Freed, and waiting to be used again.
  std::vector<std::unique_ptr<Property>> spare;
  /// By direction, once they have been asked for.
  std::unique_ptr<Property> degrees[2];
};

/// Takes the most recently freed object that `fits` from a pool, or null.
template <typename T, typename Fits>
T *takeSpare(std::vector<std::unique_ptr<T>> &pool, Fits fits) {
  for (auto spare = pool.end(); spare != pool.begin();) {
    if (!fits(**--spare))
      continue;
    T *taken = spare->release();
    pool.erase(spare);
    return taken;
  }
  return nullptr;
}

inline void requireElement(gm_word element, const char *where) {
  if (element < 0) [[unlikely]]
    abortRun(where, "property of NIL");
}

inline Property &unwrap(gm_property *property) {
  return *static_cast<Property *>(property);
}

} // namespace gm::rt

#endif // GM_RUNTIME_STORAGE_PROPERTY_H
