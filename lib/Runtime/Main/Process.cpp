//===- Process.cpp - The start and the end of a process -------------------===//

#include "gm/Runtime/Main/Process.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Signals.h"

#include <csignal>
#include <cstdlib>

namespace gm::rt {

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

void flushStandardOutput() {
  together([] {
    if (std::fflush(stdout) != 0 || std::ferror(stdout))
      throw InputError("cannot write to standard output");
  });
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
    flushStandardOutput();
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

} // namespace gm::rt
