//===- Cache.h - Programs that have been compiled before --------*- C++ -*-===//
//
// An entry is named by a hash of all that its program is made of: the sources
// with their imports, the options, the compiler, the runtime and the processor.
// The cache only saves time, so one that cannot be read or written is no error.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DRIVER_CACHE_H
#define GM_DRIVER_CACHE_H

#include "Job.h"

namespace gm {

class CacheEntry {
public:
  CacheEntry(const Job &job, const llvm::SourceMgr &sources);

  /// If there is one, writes the job's output, and prints what the passes said.
  bool restore() const;
  /// Keeps the job's output, and makes room by dropping old entries.
  void save(llvm::StringRef diagnostics) const;

private:
  const Job &job;
  /// Empty if the job is not cached.
  llvm::SmallString<128> path;
};

} // namespace gm

#endif // GM_DRIVER_CACHE_H
