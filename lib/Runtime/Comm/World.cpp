//===- World.cpp - Starting, stopping and aborting a run ------------------===//

#include "gm/Runtime/Comm/Comm.h"

#include "OpenMpi.h"
#include "gm/Runtime/Comm/Tags.h"
#include "gm/Runtime/StopABI.h"
#include "gm/Runtime/Support/Signals.h"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>

std::atomic<int32_t> gm_stop_reasons;

namespace gm::rt {

World world;
constinit thread_local void (*divertFailure)(std::string_view) = nullptr;

void chooseMpiSettings() { allowOneSidedOverEthernet(); }

void joinWorld(MPI_Comm communicator) {
  MPI_Comm_dup(communicator, &world.comm);
  // An application's own handler would be inherited, and nothing here looks at
  // MPI's return values.
  MPI_Comm_set_errhandler(world.comm, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(world.comm, &world.rank);
  MPI_Comm_size(world.comm, &world.size);
  // With fewer ranks, the second hop costs more than the messages that it
  // saves.
  constexpr int kFewestForGrid = 33;
  const char *setting = std::getenv("GM_GRID");
  int wish = !setting ? -1 : *setting == '1';
  MPI_Bcast(&wish, 1, MPI_INT, 0, world.comm);
  world.actsLarge = wish == 1;
  world.usesGrid = wish < 0 ? world.size >= kFewestForGrid : world.actsLarge;
}

void startWorld(int *argc, char ***argv) {
  chooseMpiSettings();
  int granted = 0;
  MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &granted);
  joinWorld(MPI_COMM_WORLD);
}

bool isMpiRunning() {
  int started = 0, finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started && !finished;
}

static int threadLevel() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level;
}

bool mayStartThreads() { return threadLevel() >= MPI_THREAD_FUNNELED; }

bool mayCallMpi() {
  int isMain = 0;
  MPI_Is_thread_main(&isMain);
  return isMain || threadLevel() >= MPI_THREAD_SERIALIZED;
}

void stopWorld() {
  keepLibrariesLoaded();
  MPI_Comm_free(&world.comm);
  MPI_Finalize();
}

/// The lowest rank that has announced a failure since the last call, or the
/// number of ranks.
static int takeAnnouncements() {
  int lowest = world.size;
  // Open MPI may need a first probe to make progress before a second one sees
  // a message.
  for (int misses = 0; misses < 2;) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, kFailureTag, world.comm, &arrived, &status);
    if (!arrived) {
      ++misses;
      continue;
    }
    MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, kFailureTag, world.comm,
             MPI_STATUS_IGNORE);
    lowest = std::min(lowest, status.MPI_SOURCE);
  }
  return lowest;
}

/// Elects one of the ranks that have failed, to report. The others may be deep
/// in a loop or a collective, so the election needs no answer from them: a rank
/// keeps quiet if any other spoke before it, or a lower one speaks within a
/// short wait.
static bool winsElection() {
  using namespace std::chrono_literals;
  if (takeAnnouncements() != world.size)
    return false;
  for (int peer = 0; peer < world.size; ++peer) {
    if (peer == world.rank)
      continue;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, peer, kFailureTag, world.comm, &request);
    MPI_Request_free(&request);
  }
  for (int wait = 0; wait < 50; ++wait) {
    if (takeAnnouncements() < world.rank)
      return false;
    std::this_thread::sleep_for(5ms);
  }
  return true;
}

// This calls MPI itself, since each of our collectives starts with it.
void shareFailure(std::string_view line) {
  if (line.empty() && (gm_stop_reasons & GM_INTERRUPTED) &&
      std::uncaught_exceptions() == 0)
    line = kInterrupted;
  int first = line.empty() ? world.size : world.rank;
  if (world.size > 1)
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, world.comm);
  if (first == world.size)
    return;
  RunFailure failure{std::string(line)};
  auto length = static_cast<int>(line.size());
  MPI_Bcast(&length, 1, MPI_INT, first, world.comm);
  failure.line.resize(length);
  MPI_Bcast(failure.line.data(), length, MPI_CHAR, first, world.comm);
  throw std::move(failure);
}

void abortRun(std::string_view line) {
  if (divertFailure)
    divertFailure(line);
  std::fflush(stdout);
  if (world.sharesFailures)
    shareFailure(line);
  removeUnfinishedFiles();
  // A loser waits to be ended by the winner, and reports only if that fails.
  if (world.size > 1 && !winsElection())
    std::this_thread::sleep_for(std::chrono::seconds(20));
  std::fprintf(stderr, "%.*s\n", static_cast<int>(line.size()), line.data());
  // On any other communicator, MPICH would wait for each rank to call MPI.
  if (world.size > 1)
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  else if (world.comm != MPI_COMM_NULL)
    stopWorld();
  std::_Exit(EXIT_FAILURE);
}

void abortRun(const char *where, std::string_view message) {
  abortRun(std::string(where) + ": error: " + std::string(message));
}

} // namespace gm::rt
