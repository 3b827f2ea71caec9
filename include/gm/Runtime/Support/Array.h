//===- Array.h - Large arrays on huge pages ---------------------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_ARRAY_H
#define GM_RUNTIME_SUPPORT_ARRAY_H

#include <cstddef>
#include <type_traits>
#include <utility>

namespace gm::rt {

/// Zeroed memory. A large block is mapped on its own, on huge pages where the
/// system has them, and costs nothing until it is touched. Throws
/// `std::bad_alloc`.
void *allocatePages(size_t bytes);
void freePages(void *memory, size_t bytes);

/// A zeroed array of fixed size.
template <typename T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

public:
  Array() = default;
  explicit Array(size_t size)
      : items(static_cast<T *>(allocatePages(size * sizeof(T)))), count(size) {}
  Array(Array &&other) noexcept
      : items(std::exchange(other.items, nullptr)),
        count(std::exchange(other.count, 0)) {}
  Array &operator=(Array &&other) noexcept {
    std::swap(items, other.items);
    std::swap(count, other.count);
    return *this;
  }
  ~Array() { freePages(static_cast<void *>(items), count * sizeof(T)); }

  size_t size() const { return count; }
  bool empty() const { return count == 0; }
  T *data() { return items; }
  const T *data() const { return items; }
  T *begin() { return items; }
  const T *begin() const { return items; }
  T *end() { return items + count; }
  const T *end() const { return items + count; }
  T &operator[](size_t index) { return items[index]; }
  const T &operator[](size_t index) const { return items[index]; }

private:
  T *items = nullptr;
  size_t count = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_ARRAY_H
