//===- Parallel.cpp - The runtime's own loops, on threads -----------------===//

#include "Chunks.h"
#include "Team.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Support/ControlGroups.h"

#include <array>
#include <cstdlib>
#include <sched.h>

using namespace gm::rt;

int gm::rt::countCores() {
  std::array<cpu_set_t, 4> allowed{};
  sched_getaffinity(0, sizeof(allowed), allowed.data());
  auto isAllowed = [&](size_t core) {
    return CPU_ISSET_S(core, sizeof(allowed), allowed.data()) != 0;
  };
  std::vector<int> users(8 * sizeof(allowed));
  for (size_t core = 0; core < users.size(); ++core)
    users[core] = isAllowed(core);
  int ranks = sumOverHost(users);
  double share = 0;
  for (size_t core = 0; core < users.size(); ++core)
    share += isAllowed(core) ? 1.0 / users[core] : 0;
  share = std::min(share, coreLimitOfControlGroups() / ranks);
  for (const char *variable : {"OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"})
    if (const char *text = std::getenv(variable))
      if (double most = std::strtod(text, nullptr); most >= 1)
        share = std::min(share, most);
  constexpr double kRounding = 1e-6;
  return static_cast<int>(
      allReduce(std::max<int64_t>(int64_t(share + kRounding), 1), MPI_MIN));
}

int64_t gm::rt::leastWorkForThreads() {
  static const int64_t least = [] {
    const char *setting = std::getenv("GM_THREAD_EDGES");
    return setting ? std::strtoll(setting, nullptr, 10) : 4096;
  }();
  return least;
}

static void runChunks(int64_t items, int64_t count, const int64_t *offsets,
                      bool isWorthIt, const RangeAction &action) {
  if (!isWorthIt || items < 2 || world.threads == 1 || thisThread.isInTeam)
    return action(0, items);
  Chunks chunks;
  chunks.cut(items, count, offsets);
  runInTeam([&] {
    while (std::optional<Chunk> chunk = chunks.take())
      action(chunk->first, chunk->end);
  });
}

void gm::rt::parallelTasks(size_t count,
                           const std::function<void(size_t)> &task) {
  auto items = static_cast<int64_t>(count);
  runChunks(items, items, nullptr, true, [&](size_t first, size_t end) {
    for (size_t number = first; number < end; ++number)
      task(number);
  });
}

void gm::rt::parallelFor(size_t first, size_t end, const RangeAction &action) {
  constexpr int64_t kIndicesPerEdge = 16;
  auto items = static_cast<int64_t>(end - first);
  runChunks(items, kChunksPerThread * world.threads, nullptr,
            items / kIndicesPerEdge >= leastWorkForThreads(),
            [&](size_t from, size_t to) { action(first + from, first + to); });
}

void gm::rt::parallelRows(std::span<const int64_t> offsets,
                          const RangeAction &action) {
  runChunks(std::ssize(offsets) - 1, kChunksPerThread * world.threads,
            offsets.data(), offsets.back() >= leastWorkForThreads(), action);
}
