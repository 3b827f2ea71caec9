//===- Pages.cpp - Node properties in node order, for one rank ------------===//
//
// Finding a node's owner and slot is a cache miss of its own, and a call. A
// sequential loop pays for that once for each node of a page, in order, and
// then indexes the page by the node. The pages of a property take at most twice
// the rank's own share of it, or `kLeastBytes`; then all are put back.
//
//===----------------------------------------------------------------------===//

#include "Pages.h"
#include "../Storage/Property.h"
#include "Window.h"

#include <cstring>
#include <deque>

using namespace gm::rt;

constexpr int64_t kPageNodes = int64_t{1} << GM_PAGE_BITS;
constexpr size_t kLeastBytes = size_t{64} << 20;

namespace {
struct Pages : gm_pages {
  void open(Property &from);
  void copyRun(char *here, int64_t address, size_t bytes, bool isWriteBack);
  void copy(int64_t page, bool isWriteBack);
  void empty(bool writesBack);
  size_t pageBytes() const { return kPageNodes * sizeOf(property->type); }

  Property *property = nullptr;
  Array<void *> tables;
  Array<char> memory;
  /// The pages that are here, in the order of `memory`.
  std::vector<int64_t> present;
};
} // namespace

/// The first `numOpen` are in use. The others keep their memory.
static std::deque<Pages> allPages;
static size_t numOpen = 0;

void Pages::open(Property &from) {
  property = &from;
  size_t count = from.graph.num_nodes / kPageNodes + 1;
  if (tables.size() < 2 * count)
    tables = Array<void *>(2 * count);
  readable = tables.data();
  writable = readable + count;
  size_t bytes =
      std::min(count * pageBytes(),
               std::max(kLeastBytes,
                        2 * (from.numOwned + kPageNodes) * sizeOf(from.type)));
  if (memory.size() < bytes)
    memory = Array<char>(bytes);
}

void Pages::copyRun(char *here, int64_t address, size_t bytes,
                    bool isWriteBack) {
  int rank = Address::rank(address);
  int64_t index = Address::index(address);
  size_t offset = index * sizeOf(property->type);
  if (rank == world.rank && isWriteBack)
    std::memcpy(property->at(index), here, bytes);
  else if (rank == world.rank)
    std::memcpy(here, property->at(index), bytes);
  else if (isWriteBack)
    property->storage.window->write(rank, offset, here, bytes);
  else
    property->storage.window->read(rank, offset, here, bytes);
}

void Pages::copy(int64_t page, bool isWriteBack) {
  Graph &graph = property->graph;
  int64_t first = page * kPageNodes;
  int64_t count = std::min(kPageNodes, graph.num_nodes - first);
  for (int64_t i = 0, run = 1; i < count; i += run) {
    int64_t address = gm_locate(&graph, GM_NODE, first + i, "");
    if (graph.directory.inOrder) {
      int64_t end = graph.directory.starts[Address::rank(address) + 1];
      run = std::min(count, end - first) - i;
      copyRun(static_cast<char *>(readable[page]) + i * sizeOf(property->type),
              address, run * sizeOf(property->type), isWriteBack);
    } else if (isWriteBack) {
      gm_put(property, address, loadWord(property->type, readable[page], i));
    } else {
      storeWord(property->type, readable[page], i,
                gm_cached_get(property, address));
    }
  }
}

void Pages::empty(bool writesBack) {
  for (int64_t page : present) {
    if (writesBack && writable[page])
      copy(page, /*isWriteBack=*/true);
    readable[page] = writable[page] = nullptr;
  }
  present.clear();
}

gm_pages *gm_pages_open(gm_property *property) {
  if (numOpen == allPages.size())
    allPages.emplace_back();
  allPages[numOpen].open(unwrap(property));
  return &allPages[numOpen++];
}

void gm_pages_fetch(gm_pages *handle, int64_t page, int32_t writes) {
  Pages &pages = *static_cast<Pages *>(handle);
  if (!pages.readable[page]) {
    if ((pages.present.size() + 1) * pages.pageBytes() > pages.memory.size())
      pages.empty(/*writesBack=*/true);
    pages.readable[page] =
        pages.memory.data() + pages.present.size() * pages.pageBytes();
    pages.present.push_back(page);
    pages.copy(page, /*isWriteBack=*/false);
  }
  if (writes)
    pages.writable[page] = pages.readable[page];
}

void gm::rt::closePages(bool writesBack) {
  while (numOpen != 0)
    allPages[--numOpen].empty(writesBack);
}
