//===- Errors.cpp - One message for bad input, from any rank --------------===//

#include "gm/Runtime/Graph/Errors.h"

#include "gm/Runtime/Comm/Comm.h"

#include <cstdio>
#include <cstdlib>

namespace gm::rt {

constexpr const char *kOutOfMemory =
    "out of memory; more ranks, on more machines, would each need less";

std::string InputError::line() const {
  return concat(where, where.empty() ? "" : ": ", "error: ", what());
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

void warn(std::string_view where, std::string_view message) {
  if (world.rank == 0)
    std::fputs(
        concat(where, where.empty() ? "" : ": ", "warning: ", message, '\n')
            .c_str(),
        stderr);
}

int runInWorld(int argc, char **argv,
               const std::function<void(int, char **)> &work) {
  startWorld(&argc, &argv);
  int status = EXIT_SUCCESS;
  try {
    work(argc, argv);
    together([] {
      if (std::fflush(stdout) != 0 || std::ferror(stdout))
        throw InputError("cannot write to standard output");
    });
  } catch (const SharedError &error) {
    if (world.rank == 0)
      std::fprintf(stderr, "%s\n", error.line().c_str());
    status = EXIT_FAILURE;
  } catch (const InputError &error) {
    abortRun(error.line());
  } catch (const std::bad_alloc &) {
    abortRun(InputError(kOutOfMemory).line());
  } catch (const std::exception &error) {
    abortRun(InputError(error.what()).line());
  }
  stopWorld();
  return status;
}

std::string quote(std::string_view text) {
  constexpr size_t kLongest = 60;
  std::string shown = "'";
  for (char c : text) {
    bool continuesCharacter = (c & 0xC0) == 0x80;
    if (shown.size() > kLongest && !continuesCharacter)
      return shown + "...'";
    shown += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return shown + "'";
}

std::string countOf(int64_t count, std::string_view noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

} // namespace gm::rt
