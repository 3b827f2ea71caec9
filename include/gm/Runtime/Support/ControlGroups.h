//===- ControlGroups.h - What Linux allows a job ----------------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_CONTROLGROUPS_H
#define GM_RUNTIME_SUPPORT_CONTROLGROUPS_H

#include <cstdint>
#include <filesystem>

namespace gm::rt {

/// The least limit on memory of the control groups that hold this process, by
/// which containers and batch systems cap a job, or `UINT64_MAX`. Versions 1
/// and 2 both count. `root` is where `proc` and the groups are mounted under.
uint64_t memoryLimitOfControlGroups(const std::filesystem::path &root = "/");
/// The same for processor time, in cores, or infinity.
double coreLimitOfControlGroups(const std::filesystem::path &root = "/");

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_CONTROLGROUPS_H
