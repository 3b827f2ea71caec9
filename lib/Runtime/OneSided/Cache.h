//===- Cache.h - A bounded cache of remote window memory --------*- C++ -*-===//
//
// Fetching a line costs about as much as fetching one element. No protocol
// keeps copies coherent; the compiler uses the cache only where none is needed:
// for the graph's structure, for properties that a parallel loop leaves alone,
// and in a solo region, where one rank is the only reader and writer.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_ONESIDED_CACHE_H
#define GM_RUNTIME_ONESIDED_CACHE_H

#include "Window.h"

namespace gm::rt {

enum class Use {
  Constant, ///< Read memory that never changes.
  Read,     ///< Read a copy that is good until `endCacheEpoch`.
  Write     ///< Change that copy, to be written back by then.
};

char *cachedRemoteBytes(Window &window, int rank, size_t offset, Use use);

/// A pointer to a byte of `window` on `rank`. It is good up to the end of that
/// line, and until the next call.
inline char *cachedBytes(Window &window, int rank, size_t offset, Use use) {
  return rank == world.rank ? window.data() + offset
                            : cachedRemoteBytes(window, rank, offset, use);
}

/// Writes changed lines back, and forgets all but constant ones.
void endCacheEpoch();

} // namespace gm::rt

#endif // GM_RUNTIME_ONESIDED_CACHE_H
