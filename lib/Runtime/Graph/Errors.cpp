//===- Errors.cpp - One message for bad input, from any rank --------------===//

#include "gm/Runtime/Graph/Errors.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Support/Signals.h"

#include <csignal>
#include <cstdio>
#include <cstdlib>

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

/// How many ranks a launcher says that it has started, and which one this is.
static std::pair<int64_t, int64_t> launchedRanks() {
  auto numberIn = [](const char *variable) {
    const char *text = std::getenv(variable);
    return text ? std::strtoll(text, nullptr, 10) : 0;
  };
  for (auto [size, rank] :
       {std::pair{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
        {"PMI_SIZE", "PMI_RANK"},
        {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
        {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}})
    if (numberIn(size) > 0)
      return {numberIn(size), numberIn(rank)};
  return {1, 0};
}

/// Under another MPI's launcher, each process would do all the work alone and
/// write the same files. Returns whether that is so; the first one says it.
static bool refuseForeignLauncher() {
  auto [ranks, rank] = launchedRanks();
  if (ranks == 1 || world.size > 1 || std::getenv("GM_RUN_ALONE"))
    return false;
  std::string library(MPI_MAX_LIBRARY_VERSION_STRING, 0);
  int length = 0;
  MPI_Get_library_version(library.data(), &length);
  library.resize(library.find_first_of(std::string_view(",\n\0", 3)));
  if (rank == 0)
    std::fprintf(
        stderr, "%s\n",
        InputError(
            concat("the launcher started ", ranks,
                   " processes, but each is alone in MPI; use the mpirun of ",
                   shorten(library),
                   ", or srun --mpi=pmix (or set GM_RUN_ALONE=1 if they are "
                   "meant to be separate)"))
            .line()
            .c_str());
  return true;
}

int runInWorld(int argc, char **argv,
               const std::function<void(int, char **)> &work) {
  // A limit on the size of files is reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  startWorld(&argc, &argv);
  handleEndingSignals(/*speaks=*/world.rank == 0);
  if (refuseForeignLauncher()) {
    stopWorld();
    return EXIT_FAILURE;
  }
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
  } catch (const std::exception &error) {
    abortRun(lineFor(error));
  }
  stopWorld();
  return status;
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
