//===- Array.cpp - Large arrays on huge pages -----------------------------===//

#include "gm/Runtime/Support/Array.h"

#include <cstdint>
#include <cstdlib>
#include <new>
#include <sys/mman.h>

namespace gm::rt {

constexpr size_t kHugePage = size_t{2} << 20;
/// Smaller blocks would waste most of a huge page.
constexpr size_t kMappedFrom = kHugePage / 4;

static size_t roundUp(size_t bytes) {
  return (bytes + kHugePage - 1) & ~(kHugePage - 1);
}

void *allocatePages(size_t bytes) {
  if (bytes < kMappedFrom) {
    if (void *memory = std::calloc(bytes + 1, 1))
      return memory;
    throw std::bad_alloc();
  }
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
  else
    munmap(memory, roundUp(bytes));
}

} // namespace gm::rt
