//===- Room.cpp - Refusing a graph that cannot fit ------------------------===//
//
// Linux grants memory that it does not have, and kills the process that uses
// it. So a count in a header is judged before anything is allocated for it.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Build.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/ControlGroups.h"

#include <sys/resource.h>
#include <sys/sysinfo.h>

namespace gm::rt {

uint64_t roomOfRank() {
  struct sysinfo machine{};
  sysinfo(&machine);
  uint64_t memory = std::min<uint64_t>(machine.totalram * machine.mem_unit,
                                       memoryLimitOfControlGroups());
  uint64_t room =
      (memory + machine.totalswap * machine.mem_unit) / sumOverHost({});
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  if (const char *given = std::getenv("GM_RANK_MEMORY"))
    room = toPlainInteger(given).value_or(room);
  return std::min<uint64_t>(room, limit.rlim_cur);
}

void checkRoom(int64_t nodes, int64_t edges) {
  // Less than loading needs, so that nothing is refused that would have fitted.
  constexpr double kBytesPerNode = 48, kBytesPerEdge = 8;
  constexpr double kAlwaysFits = 1 << 20;
  double needed = (kBytesPerNode * static_cast<double>(nodes) +
                   kBytesPerEdge * static_cast<double>(edges)) /
                  world.size;
  if (needed < kAlwaysFits)
    return;
  std::string graph = concat(countOf(nodes, "node"),
                             edges ? " and " + countOf(edges, "edge") : "");
  if (nodes / world.size > UINT32_MAX)
    throw SharedError(concat(graph, " are too many for ",
                             countOf(world.size, "rank"), ", as a rank holds ",
                             "at most ", UINT32_MAX, " nodes"));
  if (onAnyRank(needed > static_cast<double>(roomOfRank())))
    throw SharedError(concat(graph, " do not fit the memory of ",
                             countOf(world.size, "rank")));
}

} // namespace gm::rt
