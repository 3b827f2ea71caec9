//===- Array.cpp - Large arrays on huge pages -----------------------------===//

#include "gm/Runtime/Support/Array.h"

#include "gm/Runtime/Support/PageRecycler.h"

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <sys/mman.h>

namespace gm::rt {

constexpr size_t kHugePage = size_t{2} << 20;
/// Smaller blocks would waste most of a huge page.
constexpr size_t kMappedFrom = kHugePage / 4;

static size_t roundUp(size_t bytes) {
  return (bytes + kHugePage - 1) & ~(kHugePage - 1);
}

static thread_local PageRecycler *recycler = nullptr;

PageRecycler::PageRecycler() : outer(std::exchange(recycler, this)) {}

PageRecycler::~PageRecycler() {
  release(SIZE_MAX);
  recycler = outer;
}

void PageRecycler::release(size_t bytes) {
  for (size_t done = 0; done < bytes && !blocks.empty(); blocks.pop_back()) {
    munmap(blocks.back().data(), blocks.back().size());
    done += blocks.back().size();
  }
}

char *PageRecycler::take(size_t bytes) {
  size_t length = roundUp(bytes);
  std::span<char> *best = nullptr;
  for (std::span<char> &block : blocks)
    if (block.size() >= length && (!best || block.size() < best->size()))
      best = &block;
  if (!best) {
    release(length);
    return nullptr;
  }
  char *start = best->data();
  *best = best->subspan(length);
  if (best->empty())
    blocks.erase(blocks.begin() + (best - blocks.data()));
  std::memset(start, 0, bytes);
  return start;
}

void *allocatePages(size_t bytes) {
  if (bytes < kMappedFrom) {
    if (void *memory = std::calloc(bytes + 1, 1))
      return memory;
    throw std::bad_alloc();
  }
  if (char *recycled = recycler ? recycler->take(bytes) : nullptr)
    return recycled;
  size_t length = roundUp(bytes);
  void *mapped = mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED)
    throw std::bad_alloc();
  // Keep the aligned part, which is what the kernel can back with huge pages.
  auto address = reinterpret_cast<uintptr_t>(mapped);
  size_t before = roundUp(address) - address;
  char *start = static_cast<char *>(mapped) + before;
  if (before != 0)
    munmap(mapped, before);
  munmap(start + length, kHugePage - before);
  madvise(start, length, MADV_HUGEPAGE);
  return start;
}

void freePages(void *memory, size_t bytes) {
  if (bytes < kMappedFrom)
    std::free(memory);
  else if (recycler)
    recycler->keep({static_cast<char *>(memory), roundUp(bytes)});
  else
    munmap(memory, roundUp(bytes));
}

} // namespace gm::rt
