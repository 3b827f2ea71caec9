//===- Outbox.cpp - Updates that wait for the end of a loop ---------------===//

#include "ExchangeState.h"
#include "SparseOutbox.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Support/Reductions.h"

using namespace gm::rt;

Outbox::Outbox(Graph &graph, gm_outbox_mode mode)
    : gm_outbox{}, graph(graph), mode(mode) {
  num_owned = graph.num_owned;
}

void Outbox::open(gm_reduction newKind, std::span<gm_property *const> handles) {
  kind = newKind;
  properties.clear();
  sentColumns.clear();
  for (gm_property *handle : handles) {
    if (properties.empty() || !unwrap(handle).isFrontier)
      sentColumns.push_back(properties.size());
    properties.push_back(&unwrap(handle));
  }
  columnStorage.resize(std::max(columnStorage.size(), properties.size()));
  columnViews.resize(properties.size());
  columns = columnViews.data();
  identity = identityOf(kind, reduced().type);
  // Updates combine in the mirrors.
  if (mode != GM_HASHED && kind != GM_ANY)
    reduced().fillMirrors(identity);
}

void Outbox::reserveColumns(size_t count, size_t kept) {
  for (size_t column : sentColumns) {
    size_t width = sizeOf(properties[column]->type);
    Array<char> &storage = columnStorage[column];
    if (count * width > storage.size()) {
      Array<char> larger(2 * count * width);
      std::copy_n(storage.data(), kept * width, larger.data());
      storage = std::move(larger);
    }
    columnViews[column] = storage.data();
  }
}

size_t Outbox::recordBytes(size_t keyBytes) const {
  for (size_t column : sentColumns)
    keyBytes += sizeOf(properties[column]->type);
  return keyBytes;
}

static Outbox *makeOutbox(Graph &graph, gm_outbox_mode mode) {
  if (mode == GM_SPARSE)
    return new SparseOutbox(graph);
  return mode == GM_DENSE ? makeDenseOutbox(graph) : makeHashedOutbox(graph);
}

gm_outbox *gm_outbox_open(gm_outbox_mode mode, gm_reduction kind,
                          gm_property *const *properties, int32_t count) {
  Graph &graph = unwrap(properties[0]).graph;
  Outbox *outbox = takeSpare(graph.attached.exchange->spareOutboxes,
                             [&](Outbox &spare) { return spare.mode == mode; });
  if (!outbox)
    outbox = makeOutbox(graph, mode);
  outbox->open(kind, std::span(properties, count));
  return outbox;
}

void gm_outbox_deliver(gm_outbox *outbox) {
  nextSuperstep.markBulk();
  unwrap(outbox).deliver();
}

void gm_outbox_close(gm_outbox *handle) {
  Outbox &outbox = unwrap(handle);
  outbox.close();
  outbox.graph.attached.exchange->spareOutboxes.emplace_back(&outbox);
}
