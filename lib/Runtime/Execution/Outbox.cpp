//===- Outbox.cpp - Updates that wait for the end of a loop ---------------===//

#include "Flags.h"
#include "State.h"

#include <cstring>

using namespace gm::rt;

void ValueBuffer::reserve(gm_type type, size_t count, size_t kept) {
  if (count * sizeOf(type) <= bytes.size())
    return;
  Array<char> larger(2 * count * sizeOf(type));
  std::copy_n(bytes.data(), kept * sizeOf(type), larger.data());
  bytes = std::move(larger);
}

Outbox::Outbox(Graph &graph, gm_outbox_mode mode)
    : gm_outbox{}, graph(graph), mode(mode) {
  num_owned = graph.num_owned;
  if (mode == GM_SPARSE) {
    markStorage = Array<uint8_t>(graph.num_slots);
    changedStorage = Array<uint32_t>(graph.num_slots - graph.num_owned + 1);
    marks = markStorage.data();
    changed.slots = changedStorage.data();
  }
  size_t peers = mode == GM_HASHED ? world.size : graph.peers.size();
  byPeer.resize(peers);
  for (size_t i = 0; i < peers; ++i)
    ranks.push_back(mode == GM_HASHED ? static_cast<int>(i)
                                      : graph.peers[i].rank);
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
  bool isDirect = properties[0]->key == GM_NODE && graph.directory.inOrder;
  numDirect = isDirect ? num_owned : 0;
  firstDirect = numDirect == 0 ? 0 : graph.directory.starts[world.rank];
  identity = identityOf(kind, properties[0]->type);
  if (mode != GM_HASHED && kind != GM_ANY)
    properties[0]->fillMirrors(identity);
}

void Outbox::close() {
  if (mode == GM_HASHED)
    return;
  // Leave the mirrors ready for the next box where that is cheap.
  Property &reduced = *properties[0];
  if (kind == GM_ANY || keptMirrors.size() >= changedStorage.size())
    reduced.storage.mirrorValue.reset();
  else if (reduced.storage.mirrorValue)
    resetMirrors(keptMirrors);
  keptMirrors.clear();
}

void Outbox::resetMirrors(std::span<const uint32_t> slots) {
  Property &reduced = *properties[0];
  withWidthOf(reduced.type, [&]<typename T>(T *) {
    alignas(T) char bytes[sizeof(T)];
    storeWord(reduced.type, bytes, 0, identity);
    for (uint32_t slot : slots)
      static_cast<T *>(reduced.values)[slot] = std::bit_cast<T>(bytes);
  });
}

//===----------------------------------------------------------------------===//
// Messages
//===----------------------------------------------------------------------===//

void Outbox::reserveColumns(size_t count, size_t kept) {
  for (size_t column : sentColumns) {
    columnStorage[column].reserve(properties[column]->type, count, kept);
    columnViews[column] = columnStorage[column].bytes.data();
  }
}

size_t Outbox::recordBytes(size_t keyBytes) const {
  for (size_t column : sentColumns)
    keyBytes += sizeOf(properties[column]->type);
  return keyBytes;
}

template <typename Key, typename KeyOf>
void Outbox::pack(char *next, std::span<const uint32_t> indices, KeyOf keyOf) {
  auto append = [&](auto value) {
    std::memcpy(next, &value, sizeof(value));
    next += sizeof(value);
  };
  for (uint32_t index : indices)
    append(static_cast<Key>(keyOf(index)));
  for (size_t column : sentColumns) {
    const void *values =
        mode == GM_HASHED ? columns[column] : properties[column]->values;
    withWidthOf(properties[column]->type, [&]<typename T>(T *) {
      for (uint32_t index : indices)
        append(static_cast<const T *>(values)[index]);
    });
  }
}

void Outbox::takeIncoming(Superstep &step) {
  incoming.clear();
  for (int rank : ranks)
    incoming.push_back(step.take(rank));
}

template <typename Key, typename TargetOf>
void Outbox::unpack(TargetOf targetOf) {
  size_t record = recordBytes(sizeof(Key)), total = 0;
  for (std::span<const char> message : incoming)
    total += message.size() / record;
  reserveColumns(total);
  arrivals.resize(std::max(arrivals.size(), total));
  targets = arrivals.data();
  size_t done = 0;
  for (size_t peer = 0; peer < incoming.size(); ++peer) {
    size_t count = incoming[peer].size() / record;
    const char *next = incoming[peer].data();
    const auto *keys = reinterpret_cast<const Key *>(next);
    for (size_t i = 0; i < count; ++i)
      arrivals[done + i] = targetOf(peer, keys[i]);
    next += count * sizeof(Key);
    for (size_t column : sentColumns) {
      size_t width = sizeOf(properties[column]->type);
      std::copy_n(next, count * width,
                  static_cast<char *>(columns[column]) + done * width);
      next += count * width;
    }
    done += count;
  }
  num_arrivals = static_cast<int64_t>(total);
}

size_t Outbox::peerOf(uint32_t mirror) const {
  return std::ranges::upper_bound(graph.peers, mirror, {}, &Peer::endMirror) -
         graph.peers.begin();
}

void Outbox::packMirrors(char *into, size_t peer,
                         std::span<const uint32_t> slots) {
  pack<uint32_t>(into, slots,
                 [first = graph.peers[peer].firstMirror](uint32_t slot) {
                   return slot - first;
                 });
}

void Outbox::unpackMirrors() {
  unpack<uint32_t>([this](size_t peer, uint32_t index) {
    return graph.peers[peer].mirrored[index];
  });
}

void Outbox::keepMirrors(std::span<const uint32_t> slots) {
  if (kind == GM_ADD || kind == GM_MUL)
    resetMirrors(slots);
  else if (keptMirrors.size() < changedStorage.size())
    keptMirrors.insert(keptMirrors.end(), slots.begin(), slots.end());
  for (size_t column : std::span(sentColumns).subspan(1))
    properties[column]->storage.mirrorValue.reset();
}

//===----------------------------------------------------------------------===//
// The three modes
//===----------------------------------------------------------------------===//

void Outbox::deliver() {
  nextSuperstep.markBulk();
  if (mode == GM_DENSE)
    return deliverDense();
  return mode == GM_SPARSE ? deliverSparse() : deliverHashed();
}

void Outbox::deliverDense() {
  Property &reduced = *properties[0];
  std::vector<int64_t> &all = graph.execution->allMirrored;
  if (all.empty())
    for (const Peer &peer : graph.peers)
      all.insert(all.end(), peer.mirrored.begin(), peer.mirrored.end());
  reserveColumns(all.size());
  size_t width = sizeOf(reduced.type);
  auto *next = static_cast<char *>(columns[0]);
  for (const Peer &peer : graph.peers) {
    nextSuperstep.send({peer.rank, reduced.at(peer.firstMirror),
                        (peer.endMirror - peer.firstMirror) * width});
    nextSuperstep.receive({peer.rank, next, peer.mirrored.size() * width});
    next += peer.mirrored.size() * width;
  }
  nextSuperstep.onArrival([this, &reduced] {
    reduced.fill(reduced.numOwned, reduced.numValues, identity);
  });
  targets = all.data();
  num_arrivals = static_cast<int64_t>(all.size());
}

// Whether a mirror is marked is a coin toss, so no branch asks.
void Outbox::noteChanged(std::span<uint32_t> mirrors) {
  uint32_t *fresh = mirrors.data();
  for (uint8_t *marked = marks; uint32_t slot : mirrors) {
    *fresh = slot;
    fresh += !std::exchange(marked[slot], 1);
  }
  if (seat.isInTeam) {
    appendedTo(changed).append({mirrors.data(), fresh});
  } else {
    std::copy(mirrors.data(), fresh, changed.slots + changed.count);
    changed.count += fresh - mirrors.data();
  }
}

// So is whether a slot is a mirror.
std::span<uint32_t> Outbox::takeMirrors(std::span<uint32_t> slots) {
  if (graph.num_slots == num_owned)
    return slots;
  static thread_local std::vector<uint32_t> mirrors;
  mirrors.resize(std::max(mirrors.size(), slots.size()));
  uint32_t *owned = slots.data(), *remote = mirrors.data();
  for (int64_t limit = num_owned; uint32_t slot : slots) {
    __builtin_prefetch(marks + std::max<int64_t>(slot, limit - 1), /*write=*/1);
    *owned = *remote = slot;
    owned += slot < limit;
    remote += slot >= limit;
  }
  noteChanged({mirrors.data(), remote});
  return {slots.data(), owned};
}

void Outbox::deliverSparse() {
  const std::vector<Peer> &peers = graph.peers;
  std::span<uint32_t> slots(changed.slots, changed.count);
  // Many marks are quicker to scan, which also puts them in slot order.
  bool scan = slots.size() > changedStorage.size() / 64;
  for (uint32_t slot : scan ? slots.first(0) : slots) {
    byPeer[peerOf(slot)].push_back(slot);
    marks[slot] = 0;
  }
  uint32_t *next = changed.slots;
  for (size_t i = 0; i < peers.size(); ++i) {
    std::span<const uint32_t> sent = byPeer[i];
    if (scan) {
      uint32_t *first = next;
      next = listFlags(marks, peers[i].firstMirror, peers[i].endMirror, next);
      std::fill(marks + peers[i].firstMirror, marks + peers[i].endMirror, 0);
      sent = {first, next};
    }
    size_t bytes = sent.size() * recordBytes(sizeof(uint32_t));
    packMirrors(nextSuperstep.add(ranks[i], bytes), i, sent);
    byPeer[i].clear();
  }
  keepMirrors(slots);
  changed.count = 0;
  nextSuperstep.onArrival([this] {
    takeIncoming(nextSuperstep);
    unpackMirrors();
  });
}

// A mirror stays marked until it is sent, so better values combine in it.
void Outbox::trickle() {
  std::span<uint32_t> slots(changed.slots, std::exchange(changed.count, 0));
  for (uint32_t slot : slots)
    byPeer[peerOf(slot)].push_back(slot);
  keepMirrors(slots);
  size_t record = recordBytes(sizeof(uint32_t));
  incoming.clear();
  for (size_t peer = 0; peer < byPeer.size(); ++peer) {
    std::vector<uint32_t> &waiting = byPeer[peer];
    if (!waiting.empty() && tide->canSend(peer)) {
      size_t count = std::min(waiting.size(), world.chunkBytes / record + 1);
      std::span<const uint32_t> sent = std::span(waiting).last(count);
      tide->send(peer, count * record,
                 [&](char *into) { packMirrors(into, peer, sent); });
      for (uint32_t slot : sent)
        marks[slot] = 0;
      waiting.resize(waiting.size() - count);
    }
    incoming.push_back(tide->receive(peer));
  }
  unpackMirrors();
}

bool Outbox::holdsBack() const {
  return !std::ranges::all_of(byPeer, &std::vector<uint32_t>::empty);
}

int64_t Outbox::entry(gm_word element) {
  Property &reduced = *properties[0];
  if (int64_t index = findOwned(graph, reduced.key, element); index >= 0)
    return index;
  auto [index, isNew] = entries.insert(element);
  if (isNew) {
    reserveColumns(index + 1, index);
    storeWord(reduced.type, columns[0], index, identity);
  }
  return ~static_cast<int64_t>(index);
}

template <typename RankOf>
void Outbox::routeEntries(Superstep &step, RankOf rankOf) {
  bool isEdge = properties[0]->key == GM_EDGE;
  for (std::vector<uint32_t> &indices : byPeer)
    indices.clear();
  for (size_t i = 0; i < arrivals.size(); ++i)
    byPeer[rankOf(isEdge ? graph.sourceOf(arrivals[i]) : arrivals[i])]
        .push_back(i);
  for (size_t rank = 0; rank < byPeer.size(); ++rank)
    pack<gm_word>(step.add(ranks[rank],
                           byPeer[rank].size() * recordBytes(sizeof(gm_word))),
                  byPeer[rank],
                  [&](uint32_t index) { return arrivals[index]; });
  step.markBulk();
  step.onArrival([this, &step] {
    takeIncoming(step);
    unpack<gm_word>([](size_t, gm_word element) { return element; });
    arrivals.resize(num_arrivals);
  });
}

void Outbox::deliverHashed() {
  const Directory &directory = graph.directory;
  arrivals = entries.keys();
  entries.clear();
  routeEntries(nextSuperstep,
               [&](gm_word node) { return directory.home(node); });
  nextSuperstep.onArrival([this, &directory] {
    if (!directory.homeOwns) {
      routeEntries(extraSuperstep, [&](gm_word node) {
        return Address::rank(
            directory.addresses[node - directory.starts[world.rank]]);
      });
      extraSuperstep.run();
    }
    for (int64_t &element : arrivals)
      element = findOwned(graph, properties[0]->key, element);
  });
}

//===----------------------------------------------------------------------===//
// The C interface
//===----------------------------------------------------------------------===//

gm_outbox *gm_outbox_open(gm_outbox_mode mode, gm_reduction kind,
                          gm_property *const *properties, int32_t count) {
  Graph &graph = unwrap(properties[0]).graph;
  Outbox *outbox = takeSpare(graph.execution->spareOutboxes,
                             [&](Outbox &spare) { return spare.mode == mode; });
  if (!outbox)
    outbox = new Outbox(graph, mode);
  outbox->open(kind, std::span(properties, count));
  return outbox;
}

int64_t gm_outbox_entry(gm_outbox *outbox, gm_word element, const char *where) {
  auto &box = *static_cast<Outbox *>(outbox);
  if (auto offset = static_cast<uint64_t>(element - box.firstDirect);
      offset < box.numDirect)
    return static_cast<int64_t>(offset);
  requireElement(element, where);
  return box.entry(element);
}

void gm_outbox_deliver(gm_outbox *outbox) {
  static_cast<Outbox *>(outbox)->deliver();
}

void gm_outbox_trickle(gm_outbox *handle) {
  auto *outbox = static_cast<Outbox *>(handle);
  if (outbox->tide)
    return outbox->trickle();
  outbox->deliver();
  gm_exchange();
}

void gm_outbox_close(gm_outbox *handle) {
  auto *outbox = static_cast<Outbox *>(handle);
  outbox->close();
  outbox->graph.execution->spareOutboxes.emplace_back(outbox);
}
