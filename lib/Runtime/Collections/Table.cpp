//===- Table.cpp - Properties whose values are collections ----------------===//
//
// A rank holds the elements of the nodes and edges that it owns, and replicas
// of others. An element is made when it is first asked for, and an empty one is
// never sent.
//
//===----------------------------------------------------------------------===//

#include "../Threads/Team.h"
#include "Handle.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Graph.h"

using namespace gm::rt;

using Element = std::unique_ptr<gm_collection>;

struct gm_table {
  gm_table(Graph &graph, gm_type key, gm_collection_kind kind, gm_type item)
      : graph(graph), keyType(key), kind(item == GM_COLLECTION ? GM_SEQ : kind),
        itemType(item),
        owned(key == GM_EDGE ? graph.num_owned_edges : graph.num_owned) {}

  /// The node whose owner has the element of `key`.
  int64_t nodeOf(gm_word key) const {
    return keyType == GM_EDGE ? graph.sourceOf(key) : key;
  }

  gm_collection &element(gm_word key);
  template <typename Visit>
  void forEachOwned(Visit visit) const;
  template <typename Visit>
  void forEachReplica(Visit visit) const;
  void dropReplicas();
  void readElements(WordReader reader);
  Words sendToOwners();

  Graph &graph;
  gm_type keyType;
  gm_collection_kind kind;
  gm_type itemType;

  /// By slot, or by entry of the out-rows.
  std::vector<Element> owned;
  KeyIndex replicaKeys;
  std::vector<Element> replicas;
  /// Whether an element without a replica is known to be empty. This and
  /// `shared` are the same on all ranks.
  bool replicated = false;
  bool shared = false;
  /// By thread, the owned elements that were asked for since it was shared.
  struct alignas(kCacheLine) Lent : std::vector<gm_collection *> {};
  std::vector<Lent> lent = std::vector<Lent>(world.threads);
};

gm_collection &gm_table::element(gm_word key) {
  int64_t slot = graph.ownedSlot(nodeOf(key));
  Element *place = nullptr;
  if (slot < 0) {
    auto [entry, isNew] = replicaKeys.insert(key);
    place = isNew ? &replicas.emplace_back() : &replicas[entry];
  } else if (keyType == GM_EDGE) {
    place = &owned[graph.out.offsets[slot] + graph.indexInRow(key)];
  } else {
    place = &owned[slot];
  }

  if (!*place) {
    *place = std::make_unique<gm_collection>();
    (*place)->kind = kind;
    (*place)->itemType = itemType;
  }
  gm_collection &found = **place;
  if (shared && found.sharing == Sharing::Private) {
    found.sharing = slot < 0 ? Sharing::Shared : Sharing::Owned;
    if (slot >= 0)
      lent[thisThread.index].push_back(&found);
  }
  return found;
}

template <typename Visit>
void gm_table::forEachOwned(Visit visit) const {
  for (int64_t slot = 0; slot < graph.num_owned; ++slot) {
    int64_t node = graph.nodes[slot];
    if (keyType != GM_EDGE) {
      if (owned[slot])
        visit(node, *owned[slot]);
      continue;
    }
    int64_t first = graph.out.offsets[slot];
    for (int64_t entry = first; entry < graph.out.offsets[slot + 1]; ++entry)
      if (owned[entry])
        visit(node << graph.edge_shift | (entry - first), *owned[entry]);
  }
}

template <typename Visit>
void gm_table::forEachReplica(Visit visit) const {
  for (size_t entry = 0; entry < replicas.size(); ++entry)
    visit(replicaKeys.keys()[entry], *replicas[entry]);
}

void gm_table::dropReplicas() {
  replicaKeys.clear();
  replicas.clear();
  replicated = false;
}

/// A visitor that writes what `readElements` reads.
static auto elementWriter(Words &words) {
  return [&words](gm_word key, const gm_collection &element) {
    if (element.size() == 0)
      return;
    words.push_back(key);
    writeContents(words, element);
  };
}

void gm_table::readElements(WordReader reader) {
  while (!reader.done()) {
    gm_word key = reader.next();
    readContents(reader, element(key));
  }
}

void gm::rt::writeContents(Words &words, const gm_table &table) {
  words.push_back(table.replicated);
  table.forEachOwned(elementWriter(words));
  table.forEachReplica(elementWriter(words));
}

void gm::rt::readContents(WordReader &reader, gm_table &table) {
  table.dropReplicas();
  table.forEachOwned([](gm_word, gm_collection &element) { element.clear(); });
  table.replicated = reader.next() != 0;
  table.readElements(reader);
}

/// Collective: moves the replicas' journals to the owners. A record is a key,
/// the length of a journal, and the journal.
Words gm_table::sendToOwners() {
  const Directory &directory = graph.directory;
  std::vector<Words> outgoing(world.size);
  forEachReplica([&](gm_word key, gm_collection &replica) {
    if (!replica.changes || replica.changes->empty())
      return;
    Words &words = outgoing[directory.home(nodeOf(key))];
    words.insert(words.end(), {key, 0});
    size_t start = words.size();
    replica.changes->send(words);
    words[start - 1] = static_cast<gm_word>(words.size() - start);
  });
  Words atHome = allToAll(outgoing);
  if (directory.homeOwns)
    return atHome;

  outgoing.assign(world.size, {});
  for (WordReader reader(atHome); !reader.done();) {
    gm_word key = reader.next(), length = reader.next();
    std::span<const gm_word> journal = reader.take(length);
    int64_t address =
        directory.addresses[nodeOf(key) - directory.starts[world.rank]];
    Words &words = outgoing[Address::rank(address)];
    words.insert(words.end(), {key, length});
    words.insert(words.end(), journal.begin(), journal.end());
  }
  return allToAll(outgoing);
}

gm_table *gm_table_new(gm_graph *graph, gm_type key, gm_collection_kind kind,
                       gm_type item) {
  return new gm_table(*static_cast<Graph *>(graph), key, kind, item);
}

void gm_table_free(gm_table *table) { delete table; }

gm_collection *gm_table_element(gm_table *table, gm_word key,
                                const char *where) {
  if (key == GM_NIL)
    abortRun(where, "property of NIL");
  return &table->element(key);
}

void gm_table_replicate(gm_table *table) {
  if (table->replicated || world.size == 1)
    return;
  table->dropReplicas();
  Words mine;
  table->forEachOwned(elementWriter(mine));
  std::vector<std::span<const gm_word>> outgoing(world.size, mine);
  outgoing[world.rank] = {};
  table->readElements(WordReader(allToAll(outgoing)));
  table->replicated = true;
}

void gm_table_share(gm_table *table) {
  if (!table->replicated)
    table->dropReplicas();
  table->shared = true;
}

void gm_table_merge(gm_table *table) {
  if (world.size > 1) {
    Words arrived = table->sendToOwners();
    for (WordReader reader(arrived); !reader.done();) {
      gm_word key = reader.take(2).front();
      table->element(key).journal().receive(reader);
    }
  }
  for (gm_table::Lent &some : table->lent) {
    for (gm_collection *element : some) {
      if (element->changes)
        element->changes->replay();
      element->changes.reset();
      element->sharing = Sharing::Private;
    }
    some.clear();
  }
  table->dropReplicas();
  table->shared = false;
}

void gm_table_broadcast(gm_table *table) {
  if (!table->replicated)
    return;
  Words words;
  if (world.rank == 0) {
    table->forEachOwned(elementWriter(words));
    table->forEachReplica(elementWriter(words));
  }
  broadcastItems(words, 0);
  if (world.rank == 0)
    return;
  auto empty = [](gm_word, gm_collection &element) { element.clear(); };
  table->forEachOwned(empty);
  table->forEachReplica(empty);
  table->readElements(WordReader(words));
}
