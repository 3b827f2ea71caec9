//===- Files.h - Archives in files with a checksum --------------*- C++ -*-===//

#ifndef GM_RUNTIME_CHECKPOINT_FILES_H
#define GM_RUNTIME_CHECKPOINT_FILES_H

#include "gm/Runtime/Checkpoint/Archive.h"

#include <filesystem>
#include <functional>

namespace gm::rt {

using Contents = std::function<void(Archive &)>;

uint64_t hashOf(const Contents &contents);

// All of these throw `InputError`.

/// The hash of a file's bytes, but for the last `spared`.
uint64_t hashOfFile(const std::filesystem::path &path, size_t spared = 0);

/// Appends a checksum. The file and its name are on disk when this returns.
void writeArchive(const std::filesystem::path &path, const Contents &contents);
void verifyArchive(const std::filesystem::path &path);
/// `contents` may stop early.
void readArchive(const std::filesystem::path &path, const Contents &contents);

/// The new name is on disk when this returns.
void renameDurably(const std::filesystem::path &from,
                   const std::filesystem::path &to);

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_FILES_H
