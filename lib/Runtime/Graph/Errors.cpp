//===- Errors.cpp - One message for bad input, from any rank --------------===//

#include "gm/Runtime/Graph/Errors.h"

#include "gm/Runtime/Comm/Comm.h"

#include <cstdio>

namespace gm::rt {

constexpr const char *kOutOfMemory =
    "out of memory; more ranks, on more machines, would each need less";

std::string InputError::line() const {
  return concat(where, where.empty() ? "" : ": ", "error: ", what());
}

std::string lineFor(const std::exception &error) {
  if (const auto *input = dynamic_cast<const InputError *>(&error))
    return input->line();
  bool isMemory = dynamic_cast<const std::bad_alloc *>(&error);
  return InputError(isMemory ? kOutOfMemory : error.what()).line();
}

void agreeOn(const std::optional<InputError> &failure) {
  auto first =
      static_cast<int>(allReduce(failure ? world.rank : world.size, MPI_MIN));
  if (first == world.size)
    return;
  std::string message = failure ? failure->what() : "";
  std::string where = failure ? failure->where : "";
  broadcastItems(message, first);
  broadcastItems(where, first);
  throw SharedError(message, where);
}

void together(const std::function<void()> &work) {
  std::optional<InputError> failure;
  try {
    work();
  } catch (const InputError &error) {
    failure = error;
  } catch (const std::bad_alloc &) {
    failure = InputError(kOutOfMemory);
  }
  agreeOn(failure);
}

void printOnce(std::string_view text, std::FILE *stream) {
  if (world.rank == 0)
    std::fwrite(text.data(), 1, text.size(), stream);
}

void warn(std::string_view where, std::string_view message) {
  printOnce(
      concat(where, where.empty() ? "" : ": ", "warning: ", message, '\n'),
      stderr);
}

std::string shorten(std::string_view text) {
  constexpr size_t kLongest = 60;
  std::string shown;
  for (char c : text) {
    bool continuesCharacter = (c & 0xC0) == 0x80;
    if (shown.size() >= kLongest + (continuesCharacter ? 3 : 0))
      return shown + "...";
    shown += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return shown;
}

std::string quote(std::string_view text) {
  return concat('\'', shorten(text), '\'');
}

std::string countOf(int64_t count, std::string_view noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

} // namespace gm::rt
