//===- PageRecycler.h - Reusing large blocks while loading ------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_PAGERECYCLER_H
#define GM_RUNTIME_SUPPORT_PAGERECYCLER_H

#include <span>
#include <vector>

namespace gm::rt {

/// Loading frees one large array for about each that it makes, and new pages
/// cost several times as much as clearing old ones. While this lives, the
/// blocks that its thread frees are kept for its next `allocatePages`. A
/// request that none fits gives as much back, so the peak does not grow.
class PageRecycler {
public:
  PageRecycler();
  PageRecycler(const PageRecycler &) = delete;
  ~PageRecycler();

  void keep(std::span<char> block) { blocks.push_back(block); }
  /// Zeroed memory, or null.
  char *take(size_t bytes);

private:
  void release(size_t bytes);

  std::vector<std::span<char>> blocks;
  PageRecycler *outer;
};

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_PAGERECYCLER_H
