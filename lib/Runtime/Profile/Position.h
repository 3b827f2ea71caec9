//===- Position.h - The line of a source position ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_PROFILE_POSITION_H
#define GM_RUNTIME_PROFILE_POSITION_H

#include <string_view>

namespace gm::rt {

/// "sssp.gm:12" for "algorithms/sssp.gm:12:5".
inline std::string_view fileAndLine(std::string_view where) {
  where.remove_prefix(where.rfind('/') + 1);
  return where.substr(0, where.rfind(':'));
}

} // namespace gm::rt

#endif // GM_RUNTIME_PROFILE_POSITION_H
