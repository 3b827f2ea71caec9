//===- Cache.cpp - Programs that have been compiled before ----------------===//
//
// An entry is a checksum of the rest, the diagnostics, a zero, and the program.
//
//===----------------------------------------------------------------------===//

#include "Cache.h"

#include "llvm/Support/CachePruning.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/SHA256.h"
#include "llvm/Support/xxhash.h"
#include "llvm/TargetParser/Host.h"

#include <unistd.h>

using namespace llvm;
using namespace gm;

static std::string keyOf(const Job &job, const SourceMgr &sources) {
  SHA256 hash;
  auto add = [&](const Twine &piece) {
    std::string text = piece.str();
    hash.update(std::to_string(text.size()) + ':' + text);
  };
  for (unsigned id = 1; id <= sources.getNumBuffers(); ++id) {
    add(sources.getMemoryBuffer(id)->getBufferIdentifier());
    add(sources.getMemoryBuffer(id)->getBuffer());
  }
  auto schedule = MemoryBuffer::getFile(job.schedule);
  add(schedule ? (*schedule)->getBuffer() : "");
  for (const std::string &option :
       {job.emit, job.entry, job.encoding, job.schedule, join(job.disable, ","),
        job.sweep, job.code.cpu, sys::Process::GetEnv("GM_CXX").value_or("")})
    add(option);
  add(Twine(job.level) + Twine(int{job.async}) +
      Twine(int{job.code.debugLines}) + Twine(int{job.code.unoptimized}));
  for (const std::string &file :
       {sys::fs::getMainExecutable(nullptr, nullptr),
        getRuntimePath(job.linked()), getInstalledPath("lib/gm_runtime.rsp")}) {
    sys::fs::file_status status;
    std::ignore = sys::fs::status(file, status);
    add(file + " " + Twine(status.getSize()) + " " +
        Twine(status.getLastModificationTime().time_since_epoch().count()));
  }
  add(sys::getHostCPUName());
  for (const auto &[feature, isPresent] : sys::getHostCPUFeatures())
    add(feature + Twine(int{isPresent}));
  return toHex(hash.final(), /*LowerCase=*/true);
}

/// What is in it gets run, so it must be the user's alone.
static bool findFolder(SmallVectorImpl<char> &folder) {
  if (std::optional<std::string> given = sys::Process::GetEnv("GM_CACHE"))
    folder.assign(given->begin(), given->end());
  else if (sys::path::cache_directory(folder))
    sys::path::append(folder, "gm-mlir");
  sys::fs::file_status status;
  return !folder.empty() &&
         !sys::fs::create_directories(folder, true, sys::fs::owner_all) &&
         !sys::fs::status(folder, status) && status.getUser() == geteuid() &&
         !(status.permissions() &
           (sys::fs::group_write | sys::fs::others_write));
}

CacheEntry::CacheEntry(const Job &job, const SourceMgr &sources) : job(job) {
  bool isPlain = job.passPlugins.empty() && job.dialectPlugins.empty() &&
                 !job.saveTemps && job.onGraph.empty() &&
                 job.afterSpmdize.empty() && job.beforeRma.empty() &&
                 job.beforeLLVM.empty();
  // LLVM prunes only the files with this prefix.
  if (job.usesCache && isPlain && findFolder(path))
    sys::path::append(path, "llvmcache-" + keyOf(job, sources));
  else
    path.clear();
}

static std::string checksumOf(StringRef bytes) {
  return utohexstr(xxh3_64bits(bytes)) + '\n';
}

bool CacheEntry::restore() const {
  auto entry = MemoryBuffer::getFile(path);
  if (!entry)
    return false;
  StringRef contents = (*entry)->getBuffer().split('\n').second;
  if (!(*entry)->getBuffer().starts_with(checksumOf(contents)))
    return false;
  auto [diagnostics, program] = contents.split('\0');
  if (errorToBool(writeToOutput(job.output,
                                [&](raw_ostream &os) {
                                  os << program;
                                  return Error::success();
                                })) ||
      (sys::fs::is_regular_file(job.output) &&
       sys::fs::setPermissions(
           job.output,
           sys::fs::perms(sys::fs::all_all & ~sys::fs::getUmask()))))
    return false;
  errs() << diagnostics;
  return true;
}

void CacheEntry::save(StringRef diagnostics) const {
  if (path.empty() || !sys::fs::is_regular_file(job.output))
    return;
  auto program = MemoryBuffer::getFile(job.output);
  if (!program)
    return;
  std::string contents = diagnostics.str() + '\0';
  contents += (*program)->getBuffer();
  consumeError(writeToOutput(path, [&](raw_ostream &os) {
    os << checksumOf(contents) << contents;
    return Error::success();
  }));
  CachePruningPolicy policy;
  policy.Expiration = std::chrono::days(30);
  policy.MaxSizeBytes = uint64_t{1} << 30;
  pruneCache(sys::path::parent_path(path), policy);
}
