//===- Archive.h - One description of state for three uses ------*- C++ -*-===//
//
// A function that lists an object's parts to an `Archive` serves to save it, to
// restore it and to hash it, so these cannot disagree. The bytes are the host's
// own: only the executable that wrote them ever reads them.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_CHECKPOINT_ARCHIVE_H
#define GM_RUNTIME_CHECKPOINT_ARCHIVE_H

#include "gm/Runtime/Support/Array.h"

#include <cstdint>
#include <vector>

namespace gm::rt {

class Archive {
public:
  explicit Archive(bool restores) : restores(restores) {}
  Archive(const Archive &) = delete;
  virtual ~Archive() = default;

  /// Throws `InputError`.
  virtual void bytes(void *data, size_t size) = 0;

  template <typename... Parts>
  void operator()(Parts &...parts) {
    (part(parts), ...);
  }

  /// Whether the parts are overwritten.
  const bool restores;

private:
  template <typename T>
  void part(T &value) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes(&value, sizeof(T));
  }

  template <typename T>
  void part(std::vector<T> &items) {
    size_t size = items.size();
    part(size);
    items.resize(size);
    if constexpr (std::is_trivially_copyable_v<T>)
      bytes(items.data(), size * sizeof(T));
    else
      for (T &item : items)
        part(item);
  }

  template <typename T>
  void part(Array<T> &items) {
    size_t size = items.size();
    part(size);
    if (size != items.size())
      items = Array<T>(size);
    bytes(items.data(), size * sizeof(T));
  }
};

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_ARCHIVE_H
