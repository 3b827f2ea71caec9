//===- Result.h - A value, or why there is none -----------------*- C++ -*-===//

#ifndef GM_RUNTIME_LIBRARY_RESULT_H
#define GM_RUNTIME_LIBRARY_RESULT_H

#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>

namespace gm {

struct Error {
  /// "error: ...", after a source position if the procedure failed.
  std::string message;
};

template <typename T>
class [[nodiscard]] Result {
public:
  Result(T value) : held(std::move(value)) {}
  Result(Error error) : failure(std::move(error)) {}

  explicit operator bool() const { return held.has_value(); }
  const Error &error() const { return failure; }

  /// The value. Without one, this prints the error and aborts.
  T &operator*() & {
    if (!held) {
      std::fprintf(stderr, "%s\n", failure.message.c_str());
      std::abort();
    }
    return *held;
  }
  T operator*() && { return std::move(**this); }
  T *operator->() { return &**this; }

private:
  std::optional<T> held;
  Error failure;
};

struct Success {};
using Status = Result<Success>;

} // namespace gm

#endif // GM_RUNTIME_LIBRARY_RESULT_H
