//===- ControlGroups.cpp - The memory that Linux allows a job -------------===//
//
// /proc/self/cgroup names the group of this process in each hierarchy, and
// /proc/self/mountinfo says where a hierarchy, or in a container only a subtree
// of it, is mounted. A group is also held to the limits of those above it.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Support/ControlGroups.h"

#include <algorithm>
#include <fstream>
#include <optional>
#include <sstream>

namespace gm::rt {

namespace fs = std::filesystem;

namespace {
struct Hierarchy {
  const char *fileSystem;
  /// Version 2 has one hierarchy, which names no controller.
  const char *controller;
  const char *limitFile;
};
} // namespace

constexpr Hierarchy kHierarchies[] = {
    {"cgroup", "memory", "memory.limit_in_bytes"},
    {"cgroup2", "", "memory.max"}};

/// Whether a list with commas has `item`. An empty list has the empty item.
static bool isListed(const std::string &item, const std::string &list) {
  return ("," + list + ",").find("," + item + ",") != std::string::npos;
}

static std::optional<fs::path> findGroup(const fs::path &root,
                                         const Hierarchy &hierarchy) {
  // A line is "NUMBER:CONTROLLERS:GROUP".
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string number, controllers, group;
       std::getline(lines, number, ':') &&
       std::getline(lines, controllers, ':') && std::getline(lines, group);)
    if (isListed(hierarchy.controller, controllers))
      return group;
  return std::nullopt;
}

static uint64_t limitIn(const fs::path &root, const Hierarchy &hierarchy) {
  uint64_t least = UINT64_MAX;
  std::optional<fs::path> group = findGroup(root, hierarchy);
  // A line is "ID PARENT DEVICE SUBTREE PLACE ... - TYPE SOURCE OPTIONS".
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; group && std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string word, subtree, place, type, options;
    words >> word >> word >> word >> subtree >> place;
    while (words >> word && word != "-")
      continue;
    words >> type >> word >> options;
    if (type != hierarchy.fileSystem ||
        (*hierarchy.controller && !isListed(hierarchy.controller, options)))
      continue;
    fs::path below = group->lexically_relative(subtree);
    if (below.empty() || *below.begin() == "..")
      continue;
    fs::path directory = root / fs::path(place).relative_path();
    for (const fs::path &step : "." / below) {
      directory /= step;
      // Version 2 writes "max" for no limit.
      if (uint64_t limit = 0;
          std::ifstream(directory / hierarchy.limitFile) >> limit)
        least = std::min(least, limit);
    }
  }
  return least;
}

uint64_t memoryLimitOfControlGroups(const fs::path &root) {
  uint64_t least = UINT64_MAX;
  for (const Hierarchy &hierarchy : kHierarchies)
    least = std::min(least, limitIn(root, hierarchy));
  return least;
}

} // namespace gm::rt
