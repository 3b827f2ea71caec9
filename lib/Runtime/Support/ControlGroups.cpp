//===- ControlGroups.cpp - What Linux allows a job ------------------------===//
//
// /proc/self/cgroup names the group of this process in each hierarchy, and
// /proc/self/mountinfo says where a hierarchy, or in a container only a subtree
// of it, is mounted. A group is also held to the limits of those above it.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Support/ControlGroups.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <optional>
#include <sstream>
#include <vector>

namespace gm::rt {

namespace fs = std::filesystem;

namespace {
struct Hierarchy {
  const char *fileSystem;
  /// Version 2 has one hierarchy, which names no controller.
  const char *controller;
};
} // namespace

constexpr Hierarchy kUnified{"cgroup2", ""};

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

/// The directories of this process's group, and of those above it.
static std::vector<fs::path> groupsIn(const fs::path &root,
                                      const Hierarchy &hierarchy) {
  std::vector<fs::path> directories;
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
    for (const fs::path &step : "." / below)
      directories.push_back(directory /= step);
  }
  return directories;
}

// For no limit, version 2 writes "max", and version 1 a quota of -1.

uint64_t memoryLimitOfControlGroups(const fs::path &root) {
  uint64_t least = UINT64_MAX;
  auto read = [&](const fs::path &file) {
    if (uint64_t limit = 0; std::ifstream(file) >> limit)
      least = std::min(least, limit);
  };
  for (const fs::path &group : groupsIn(root, {"cgroup", "memory"}))
    read(group / "memory.limit_in_bytes");
  for (const fs::path &group : groupsIn(root, kUnified))
    read(group / "memory.max");
  return least;
}

double coreLimitOfControlGroups(const fs::path &root) {
  double least = INFINITY, quota = 0, period = 0;
  for (const fs::path &group : groupsIn(root, {"cgroup", "cpu"}))
    if (std::ifstream(group / "cpu.cfs_quota_us") >> quota && quota > 0 &&
        std::ifstream(group / "cpu.cfs_period_us") >> period)
      least = std::min(least, quota / period);
  for (const fs::path &group : groupsIn(root, kUnified))
    if (std::ifstream(group / "cpu.max") >> quota >> period)
      least = std::min(least, quota / period);
  return least;
}

} // namespace gm::rt
