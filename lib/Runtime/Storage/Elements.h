//===- Elements.h - Moving values of any width ------------------*- C++ -*-===//

#ifndef GM_RUNTIME_STORAGE_ELEMENTS_H
#define GM_RUNTIME_STORAGE_ELEMENTS_H

#include "../Threads/Chunks.h"

#include <cstring>
#include <span>

namespace gm::rt {

/// An array of values, for code that only copies them.
struct Elements {
  char *at(size_t index) const { return data + index * width; }
  Elements from(size_t index) const { return {at(index), width}; }

  /// Copies the elements at `indices` to consecutive places, and back.
  template <typename Index>
  void gather(std::span<const Index> indices, char *into) const {
    forEach(indices, [=, from = data](size_t i, size_t index, auto bytes) {
      std::memcpy(into + i * bytes, from + index * bytes, bytes);
    });
  }
  template <typename Index>
  void scatter(std::span<const Index> indices, const char *from) const {
    forEach(indices, [=, into = data](size_t i, size_t index, auto bytes) {
      std::memcpy(into + index * bytes, from + i * bytes, bytes);
    });
  }

  char *data;
  size_t width;

private:
  /// The usual widths are constants, so that a copy is a load and a store.
  template <typename Index, typename Copy>
  void forEach(std::span<const Index> indices, Copy copy) const {
    auto with = [&](auto bytes) {
      parallelFor(0, indices.size(), [&](size_t first, size_t end) {
        const Index *places = indices.data();
        Copy local = copy;
        for (size_t i = first; i < end; ++i)
          local(i, places[i], bytes);
      });
    };
    if (width == 1)
      with(std::integral_constant<size_t, 1>());
    else if (width == 4)
      with(std::integral_constant<size_t, 4>());
    else if (width == 8)
      with(std::integral_constant<size_t, 8>());
    else
      with(width);
  }
};

} // namespace gm::rt

#endif // GM_RUNTIME_STORAGE_ELEMENTS_H
