//===- Build.cpp - From a sorted graph to slots and mirrors ---------------===//
//
// Rows move to their owners, each owner orders its slots and tells the homes,
// and the homes tell everyone else where the neighbours live. Mirrors are kept
// in order of address, so they follow the owner's order: if its hubs come
// first, so do their mirrors.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Build.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Lookup.h"

#include <numeric>

namespace gm::rt {

/// Collective.
static void checkSlots(size_t slots) {
  if (onAnyRank(slots > UINT32_MAX))
    throw SharedError(concat("a rank would hold more than ", UINT32_MAX,
                             " nodes and mirrors; use more ranks"));
}

namespace {
class Builder {
public:
  Builder(SortedGraph sorted, Placement placement, GraphNeeds needs)
      : sorted(std::move(sorted)), placement(std::move(placement)),
        out(this->sorted.out), homes(this->sorted.homes()) {
    graph->needs = needs.withImplied();
  }

  LoadedGraph build();

private:
  void countEdges();
  void findInRows();
  void moveToOwners();
  bool isSkewed(const Integers &degrees) const;
  void orderSlots();
  void fillDirectory();
  void addMirrors();
  void connectPeers(const std::vector<Keyed> &mirrors);
  Array<uint32_t> toSlots(Rows &rows);
  void storeRows();

  SortedGraph sorted;
  Placement placement;
  Rows &out;
  const Ranges &homes;
  std::unique_ptr<Graph> graph = std::make_unique<Graph>();
  /// Built if the in-rows differ from the out-rows, or their index is needed.
  std::optional<Rows> in;
  /// How the nodes went to their owners, unless all stayed at home.
  std::optional<Routing> toOwners;
  /// The owned nodes, ascending, as the rows are until they are stored.
  std::vector<int64_t> owned;
  /// For each owned slot, its index in `owned`.
  Array<int64_t> order;
  /// The rows whose targets become slots.
  std::vector<Rows *> usedRows;
  /// One more than the slot of each neighbour.
  KeyMap<uint32_t> slotOf;
};
} // namespace

void Builder::countEdges() {
  graph->num_nodes = homes.total();
  graph->symmetric = sorted.symmetric;
  graph->num_owned = static_cast<int64_t>(out.size());
  graph->out.offsets = out.offsets.data();
  graph->countEdges();
}

void Builder::findInRows() {
  const GraphNeeds &needs = graph->needs;
  if (needs.inIndex || (needs.inRows && !graph->symmetric)) {
    in = transposeRows(out, homes, needs.inIndex);
    graph->largestDegrees[GM_IN] = largestDegree(in->offsets);
  }
  if (needs.outRows || (needs.inRows && graph->symmetric))
    usedRows.push_back(&out);
  if (needs.inRows && !graph->symmetric)
    usedRows.push_back(&*in);
}

void Builder::moveToOwners() {
  owned.resize(homes.count());
  std::iota(owned.begin(), owned.end(), homes.first());
  if (placement.owners && world.size > 1) {
    toOwners.emplace(owned.size(), [&](size_t i) {
      return static_cast<int>((*placement.owners)[i]);
    });
    owned = toOwners->send(owned);
    sendRows(out, *toOwners);
    if (in)
      sendRows(*in, *toOwners);
    for (Column &column : sorted.nodeColumns)
      column.values = toOwners->send(column.values);
    if (placement.order == Placement::Order::ByKey)
      placement.keys = toOwners->send(placement.keys);
    if (placement.curve)
      placement.curve = toOwners->send(*placement.curve);
  }
  checkSlots(owned.size());
  graph->num_owned = static_cast<int64_t>(owned.size());
  graph->num_owned_edges = out.offsets[out.size()];
}

/// Collective: whether nodes of far more than the mean degree hold so many of
/// the edges that packing them together is worth the locality of the ids.
bool Builder::isSkewed(const Integers &degrees) const {
  constexpr int64_t kHubFactor = 8, kShareOfEdges = 5;
  int64_t total = graph->num_edges * (in ? 2 : 1), atHubs = 0;
  int64_t threshold = kHubFactor * total / std::max<int64_t>(homes.total(), 1);
  for (size_t i = 0; i < degrees.size(); ++i)
    atHubs += degrees[i] > threshold ? degrees[i] : 0;
  return allReduce(atHubs, MPI_SUM) * kShareOfEdges > total;
}

void Builder::orderSlots() {
  std::vector<Keyed> items(owned.size()), scratch;
  for (size_t i = 0; i < items.size(); ++i)
    items[i].index = static_cast<int64_t>(i);
  bool reordered = placement.order == Placement::Order::ByKey;
  if (reordered) {
    for (Keyed &item : items)
      item.key = placement.keys[item.index];
  } else if (placement.order == Placement::Order::HubsFirstIfSkewed) {
    Integers degrees = out.degrees();
    for (size_t i = 0; in && i < items.size(); ++i)
      degrees.set(i, degrees[i] + in->degree(i));
    reordered = isSkewed(degrees);
    for (Keyed &item : items)
      item.key = ~static_cast<uint64_t>(degrees[item.index]);
  }
  if (reordered)
    sortByKey(items, scratch);
  order = Array<int64_t>(items.size());
  for (size_t slot = 0; slot < items.size(); ++slot)
    order[slot] = items[slot].index;
  graph->directory.homeOwns = !toOwners;
  graph->directory.inOrder = !toOwners && !reordered;
}

void Builder::fillDirectory() {
  std::vector<int64_t> addresses(owned.size());
  for (size_t slot = 0; slot < order.size(); ++slot)
    addresses[order[slot]] =
        Address::make(world.rank, static_cast<int64_t>(slot));
  if (toOwners) {
    KeyMap<uint32_t> &slots = graph->ownership->ownedSlots;
    slots = KeyMap<uint32_t>({0, homes.total()}, owned.size());
    for (size_t slot = 0; slot < order.size(); ++slot)
      slots[owned[order[slot]]] = static_cast<uint32_t>(slot + 1);
    addresses = toOwners->reply(addresses);
  }
  Directory &directory = graph->directory;
  directory.starts = homes.starts;
  directory.addresses = Array<int64_t>(addresses.size());
  std::copy(addresses.begin(), addresses.end(), directory.addresses.begin());
}

void Builder::addMirrors() {
  size_t uses = owned.size();
  for (const Rows *rows : usedRows)
    uses += rows->targets.size();
  KeyMap<bool> isNeighbour({0, homes.total()}, uses);
  for (const Rows *rows : usedRows) {
    auto mark = [&](size_t first, size_t end) {
      isNeighbour.mark(rows->targets, first, end);
    };
    if (world.size > 1 && isNeighbour.isDense())
      parallelFor(0, rows->targets.size(), mark);
    else if (world.size > 1)
      mark(0, rows->targets.size());
  }
  std::vector<int64_t> remote = std::exchange(isNeighbour, {}).sortedKeys();
  std::erase_if(remote,
                [&](int64_t node) { return graph->ownedSlot(node) >= 0; });
  checkSlots(owned.size() + remote.size());

  std::vector<int64_t> addresses = addressesOf(*graph, remote);
  std::vector<Keyed> mirrors(remote.size()), scratch;
  for (size_t i = 0; i < remote.size(); ++i)
    mirrors[i] = {static_cast<uint64_t>(addresses[i]), remote[i]};
  sortByKey(mirrors, scratch);

  slotOf = KeyMap<uint32_t>({0, homes.total()}, uses);
  Array<int64_t> &nodes = graph->storage.nodes;
  nodes = Array<int64_t>(owned.size() + mirrors.size());
  for (size_t slot = 0; slot < nodes.size(); ++slot) {
    nodes[slot] = slot < owned.size() ? owned[order[slot]]
                                      : mirrors[slot - owned.size()].index;
    slotOf[nodes[slot]] = static_cast<uint32_t>(slot + 1);
  }
  graph->num_slots = static_cast<int64_t>(nodes.size());
  connectPeers(mirrors);
}

/// `mirrors` holds the address of each mirror as its key.
void Builder::connectPeers(const std::vector<Keyed> &mirrors) {
  Routing routing(mirrors.size(),
                  [&](size_t i) { return Address::rank(mirrors[i].key); });
  std::vector<uint32_t> slots(mirrors.size());
  for (size_t i = 0; i < mirrors.size(); ++i)
    slots[i] = static_cast<uint32_t>(Address::index(mirrors[i].key));
  slots = routing.send(slots);

  auto nextMirror = static_cast<uint32_t>(owned.size());
  const uint32_t *nextSlot = slots.data();
  for (int rank = 0; rank < world.size; ++rank) {
    if (routing.sent[rank] == 0 && routing.received[rank] == 0)
      continue;
    Peer &peer = graph->peers.emplace_back();
    peer.rank = rank;
    peer.firstMirror = nextMirror;
    peer.endMirror = nextMirror += routing.sent[rank];
    peer.mirrored = Array<uint32_t>(routing.received[rank]);
    std::copy_n(nextSlot, peer.mirrored.size(), peer.mirrored.begin());
    nextSlot += peer.mirrored.size();
  }
  int64_t most = allReduce(std::ssize(graph->peers), MPI_MAX);
  graph->ownership->hasManyPeers = world.actsLarge || most == world.size - 1 ||
                                   most * most > int64_t{4} * world.size;
}

Array<uint32_t> Builder::toSlots(Rows &rows) {
  const Integers targets = std::move(rows.targets);
  Array<uint32_t> slots(targets.size());
  parallelFor(0, targets.size(), [&](size_t first, size_t end) {
    for (size_t at = first; at < end; ++at)
      slots[at] = slotOf.lookup(targets[at]) - 1;
  });
  return slots;
}

void Builder::storeRows() {
  Graph::Storage &storage = graph->storage;
  for (Rows *rows : {&out, in ? &*in : nullptr})
    if (rows && std::count(usedRows.begin(), usedRows.end(), rows) == 0)
      rows->targets = {};
  if (!std::is_sorted(order.begin(), order.end())) {
    reorderRows(out, order);
    if (in)
      reorderRows(*in, order);
    for (Column &column : sorted.nodeColumns)
      column.values = select(column.values, order);
  }
  for (Rows *rows : usedRows)
    (rows == &out ? storage.outSlots : storage.inSlots) = toSlots(*rows);

  if (placement.curve)
    storage.curve = select(*placement.curve, order);
  storage.outOffsets = std::move(out.offsets);
  graph->nodes = storage.nodes.data();
  graph->out = {storage.outOffsets.data(), storage.outSlots.data(), nullptr};
  graph->in = {};
  if (graph->symmetric) {
    graph->in = graph->out;
  } else if (in) {
    storage.inOffsets = std::move(in->offsets);
    graph->in = {storage.inOffsets.data(), storage.inSlots.data(), nullptr};
  }
  if (graph->needs.inIndex) {
    const Integers &indices = in->columns[0].values;
    storage.inIndex = Array<uint32_t>(indices.size());
    parallelFor(0, indices.size(), [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i)
        storage.inIndex[i] = static_cast<uint32_t>(indices[i]);
    });
    graph->in_index = storage.inIndex.data();
  }
}

LoadedGraph Builder::build() {
  countEdges();
  findInRows();
  moveToOwners();
  orderSlots();
  fillDirectory();
  addMirrors();
  storeRows();
  graph->ids = std::make_shared<NodeIds>(std::move(sorted.ids));
  return {std::move(graph), std::move(sorted.nodeColumns),
          std::move(out.columns)};
}

LoadedGraph buildGraph(SortedGraph sorted, Placement placement,
                       GraphNeeds needs) {
  return Builder(std::move(sorted), std::move(placement), needs).build();
}

Integers arrangeValues(Integers values, gm_type key, const SortedGraph &sorted,
                       const Graph &graph) {
  if (graph.directory.inOrder)
    return values;
  const Array<int64_t> &addresses = graph.directory.addresses;
  Routing toOwners(addresses.size(),
                   [&](size_t i) { return Address::rank(addresses[i]); });
  Array<int64_t> order(graph.num_owned);
  for (int64_t i = 0;
       int64_t address :
       toOwners.send(std::vector<int64_t>(addresses.begin(), addresses.end())))
    order[Address::index(address)] = i++;
  if (key == GM_NODE)
    return select(toOwners.send(values), order);
  Rows rows{offsetsOf(sorted.out.degrees()), std::move(values), {}};
  if (!graph.directory.homeOwns)
    sendRows(rows, toOwners);
  reorderRows(rows, order);
  return std::move(rows.targets);
}

} // namespace gm::rt
