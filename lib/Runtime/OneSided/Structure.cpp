//===- Structure.cpp - Places, rows and ids of any node -------------------===//
//
// The structure never changes, so all of it is read through the cache.
//
//===----------------------------------------------------------------------===//

#include "../Storage/Property.h"
#include "Cache.h"
#include "ExposedGraph.h"

#include <cstring>
#include <string>

using namespace gm::rt;

static int64_t constantWord(Window &window, int rank, int64_t index) {
  return *reinterpret_cast<int64_t *>(
      cachedBytes(window, rank, index * sizeof(int64_t), Use::Constant));
}

static void copyBytes(Window &window, int rank, size_t offset, void *into,
                      size_t bytes, Use use) {
  // One read for all, where the cache would make one for each line.
  if (rank != world.rank && bytes > 2 * kLineBytes && bytes <= INT32_MAX)
    return window.read(rank, offset, into, bytes);
  for (size_t done = 0, part = 0; done < bytes; done += part) {
    part = std::min(bytes - done, kLineBytes - (offset + done) % kLineBytes);
    std::memcpy(static_cast<char *>(into) + done,
                cachedBytes(window, rank, offset + done, use), part);
  }
}

static void requireNode(gm_word node, const char *where) {
  if (node < 0) [[unlikely]]
    abortRun(where, "edges of NIL");
}

static int64_t locateNode(const Graph &graph, gm_word node) {
  const Directory &directory = graph.directory;
  int64_t offset = node - directory.starts[world.rank];
  if (static_cast<uint64_t>(offset) < directory.addresses.size())
    return directory.addresses[offset];
  int home = directory.home(node);
  offset = node - directory.starts[home];
  if (directory.inOrder)
    return Address::make(home, offset);
  return constantWord(*graph.attached.exposed->directory, home, offset);
}

namespace {
/// Where the items of one row are, in `ExposedRows`.
struct Row : ExposedRows::Place {
  Row(const ExposedRows &rows, int64_t address) : items(rows.items.get()) {
    rank = Address::rank(address);
    first = constantWord(*rows.offsets, rank, Address::index(address));
    size =
        constantWord(*rows.offsets, rank, Address::index(address) + 1) - first;
  }
  [[gnu::always_inline]] Row(const Graph &graph, gm_direction direction,
                             gm_word of) {
    ExposedRows &rows = graph.attached.exposed->rows[direction];
    if (rows.last.node != of) {
      rows.last = Row(rows, locateNode(graph, of));
      rows.last.node = of;
    }
    Place::operator=(rows.last);
    items = rows.items.get();
  }

  gm_word operator[](int64_t index) const {
    return constantWord(*items, rank, first + index);
  }

  Window *items;
};
} // namespace

int64_t gm_find(gm_graph *graph, gm_type key, gm_word element,
                const char *where) {
  requireElement(element, where);
  return unwrap(graph).ownedIndex(key, element);
}

int64_t gm_own_address(int64_t index) {
  return Address::make(world.rank, index);
}

int64_t gm_locate(gm_graph *handle, gm_type key, gm_word element,
                  const char *where) {
  requireElement(element, where);
  const Graph &graph = unwrap(handle);
  if (key == GM_NODE)
    return locateNode(graph, element);
  Row row(graph, GM_OUT, graph.sourceOf(element));
  return Address::make(row.rank, row.first + graph.indexInRow(element));
}

gm_word gm_edge_at(gm_graph *handle, gm_direction direction, gm_word node,
                   int64_t index, const char *where) {
  requireNode(node, where);
  Row row(unwrap(handle), direction, node);
  if (index < 0 || index >= row.size)
    return GM_NIL;
  return direction == GM_OUT ? node << handle->edge_shift | index : row[index];
}

gm_word gm_edge_target(gm_graph *handle, gm_word edge, const char *where) {
  if (edge < 0) [[unlikely]]
    abortRun(where, "end of a NIL edge");
  const Graph &graph = unwrap(handle);
  return Row(graph, GM_OUT, graph.sourceOf(edge))[graph.indexInRow(edge)];
}

/// Whether an ascending row, given as a function of the index, holds `node`.
template <typename ItemAt>
static bool holds(int64_t size, ItemAt itemAt, gm_word node) {
  if (size == 0)
    return false;
  int64_t first = 0;
  for (; size > 1; size -= size / 2)
    first += itemAt(first + size / 2) <= node ? size / 2 : 0;
  return itemAt(first) == node;
}

int32_t gm_has_edge(gm_graph *handle, gm_word from, gm_word to,
                    const char *where) {
  requireNode(std::min(from, to), where);
  const Graph &graph = unwrap(handle);
  if (graph.needs.remoteOutRows) {
    Row row(graph, GM_OUT, from);
    return holds(row.size, [&](int64_t i) { return row[i]; }, to);
  }
  // The compiler has shown that this rank owns `from`.
  const int64_t *offsets = graph.out.offsets + graph.ownedSlot(from);
  const uint32_t *slots = graph.out.slots + offsets[0];
  return holds(
      offsets[1] - offsets[0], [&](int64_t i) { return graph.nodes[slots[i]]; },
      to);
}

/// Lends a row's part of an array, which is at `own` here and in `window` on
/// the other ranks.
static const gm_list *lend(const Row &row, const void *own, Window *window,
                           size_t width, Use use, int32_t site) {
  struct Site {
    gm_list list;
    std::vector<gm_word> copy;
  };
  static std::vector<std::unique_ptr<Site>> sites;
  while (sites.size() <= static_cast<size_t>(site))
    sites.push_back(std::make_unique<Site>());
  auto &[list, copy] = *sites[site];

  if (row.rank == world.rank) {
    list = {static_cast<const char *>(own) + row.first * width, row.size};
    return &list;
  }
  copy.resize(std::max<size_t>(copy.size(), row.size));
  copyBytes(*window, row.rank, row.first * width, copy.data(), row.size * width,
            use);
  list = {copy.data(), row.size};
  return &list;
}

const gm_list *gm_fetch_row(gm_graph *graph, gm_direction direction,
                            gm_word node, int32_t site, const char *where) {
  requireNode(node, where);
  Row row(unwrap(graph), direction, node);
  return lend(row, row.items->data(), row.items, sizeof(gm_word), Use::Constant,
              site);
}

const gm_list *gm_fetch_values(gm_property *handle, gm_word node, int32_t site,
                               const char *where) {
  requireNode(node, where);
  Property &property = unwrap(handle);
  return lend(Row(property.graph, GM_OUT, node), property.values,
              property.storage.window.get(), sizeOf(property.type), Use::Read,
              site);
}

static std::string idOf(const Graph &graph, gm_word node) {
  int home = graph.directory.home(node);
  Row row(graph.attached.exposed->ids,
          Address::make(home, node - graph.directory.starts[home]));
  std::string id(row.size, '\0');
  copyBytes(*row.items, home, row.first, id.data(), id.size(), Use::Constant);
  return id;
}

gm_word gm_label(gm_graph *handle, gm_type key, gm_word element) {
  const Graph &graph = unwrap(handle);
  if (element < 0)
    return temporaryString("NIL");
  if (key == GM_NODE)
    return temporaryString(idOf(graph, element));
  return temporaryString(idOf(graph, graph.sourceOf(element)) + "->" +
                         idOf(graph, gm_edge_target(handle, element, "")));
}
