//===- Errors.h - One message for bad input, from any rank ------*- C++ -*-===//
//
// A rank that finds a fault throws `InputError`. `together` turns that into a
// `SharedError` on every rank, so that all can leave MPI in good order and only
// one prints.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_ERRORS_H
#define GM_RUNTIME_GRAPH_ERRORS_H

#include <cstdio>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace gm::rt {

/// A fault that perhaps only this rank knows of. `what()` is the message.
struct InputError : std::runtime_error {
  explicit InputError(const std::string &message, std::string where = {})
      : std::runtime_error(message), where(std::move(where)) {}

  /// "`where`: error: `message`".
  std::string line() const;

  /// A file, perhaps with a line, or nothing.
  std::string where;
};

/// A fault that every rank throws at the same point.
struct SharedError : InputError {
  using InputError::InputError;
};

/// The line that reports any exception.
std::string lineFor(const std::exception &error);

/// Collective: if any rank has a failure, all throw that of the lowest.
void agreeOn(const std::optional<InputError> &failure);

/// Collective: runs `work`, which must not communicate, and agrees on whether
/// it failed.
void together(const std::function<void()> &work);

/// Prints on rank 0 only.
void printOnce(std::string_view text, std::FILE *stream = stdout);

/// Prints a warning that all ranks know of, once.
void warn(std::string_view where, std::string_view message);

/// Joins pieces of text and integers.
template <typename... Pieces>
std::string concat(const Pieces &...pieces) {
  std::string text;
  auto append = [&]<typename Piece>(const Piece &piece) {
    if constexpr (std::is_integral_v<Piece> && !std::is_same_v<Piece, char>)
      text += std::to_string(piece);
    else
      text += piece;
  };
  (append(pieces), ...);
  return text;
}

/// The user's text as a message shows it: on one line, and not too long.
std::string shorten(std::string_view text);
/// The same in quotes.
std::string quote(std::string_view text);

/// "1 row" or "2 rows".
std::string countOf(int64_t count, std::string_view noun);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_ERRORS_H
