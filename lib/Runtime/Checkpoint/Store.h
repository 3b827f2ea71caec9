//===- Store.h - The checkpoints in a directory -----------------*- C++ -*-===//
//
// Each rank has one file for each loop, so the ranks need no common file
// system. A new checkpoint takes three steps, with all ranks meeting between:
//
//   1. every rank writes `loop-L.rank-R.next`;
//   2. rank 0 renames its file to `loop-L.rank-0`;
//   3. the others rename theirs.
//
// Step 2 is the commit. Wherever the job is killed, every rank has a whole file
// with the token of rank 0's, under one name or the other.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_CHECKPOINT_STORE_H
#define GM_RUNTIME_CHECKPOINT_STORE_H

#include "Files.h"
#include "Identity.h"

namespace gm::rt {

/// Unless it says otherwise, a member is collective and throws `SharedError`.
class Store {
public:
  /// Makes the directory, and checks that it can be written.
  explicit Store(std::filesystem::path directory);

  /// Whether any program has left a checkpoint here.
  bool isOccupied() const;
  /// The loops that have a checkpoint, ascending. Completes commits that were
  /// cut off, and refuses what is damaged or from another program.
  std::vector<int32_t> recover();
  void checkInputs(int32_t loop) const;

  /// If this fails, the checkpoint before is still there.
  void save(int32_t loop, const Contents &contents);
  /// Not collective; throws `InputError`.
  void restore(int32_t loop, const Contents &contents) const;
  void discard();

  const std::filesystem::path directory;
  Identity identity;

private:
  struct Header;

  std::filesystem::path pathOf(int32_t loop, bool isNext = false) const;
  /// The loops for which this rank has a file, ascending.
  std::vector<int32_t> listLoops(bool isNext) const;
  Header readHeader(const std::filesystem::path &path) const;
  void recoverOwnFile(int32_t loop, uint64_t token);
};

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_STORE_H
