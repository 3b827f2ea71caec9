//===- Handles.cpp - What a checkpoint holds of each handle ---------------===//

#include "Handles.h"

#include "../Collections/Handle.h"
#include "../Exchange/Route.h"
#include "../Worklist/Worklist.h"

namespace gm::rt {

/// A worklist may run in any order, so it is saved as the frontier of its
/// pending nodes, and starts anew from those.
static void archiveFrontier(Archive &archive, Property &frontier) {
  auto *flags = static_cast<uint8_t *>(frontier.values);
  gm_slot_list &members = frontier.members;
  std::vector<uint32_t> slots;
  if (!archive.restores) {
    if (!frontier.worklist)
      slots.assign(members.slots, members.slots + members.count);
    for (uint32_t slot = 0; frontier.worklist && slot < frontier.numOwned;
         ++slot)
      if (flags[slot] || frontier.worklist->isPending(slot))
        slots.push_back(slot);
  }
  archive(slots, frontier.saved, frontier.savedStarts);
  if (!archive.restores)
    return;
  frontier.worklist.reset();
  members.count = 0;
  for (uint32_t slot : slots) {
    flags[slot] = 1;
    members.slots[members.count++] = slot;
  }
}

/// The mirrors are saved too, since the next round may count on them.
static void archiveProperty(Archive &archive, Property &property) {
  archive.bytes(property.values, property.numValues * property.width());
  if (archive.restores)
    property.storage.mirrorValue.reset();
  if (property.isFrontier)
    archiveFrontier(archive, property);
}

template <typename Container>
static void archiveContents(Archive &archive, Container &container) {
  Words words;
  if (!archive.restores)
    writeContents(words, container);
  archive(words);
  if (WordReader reader(words); archive.restores)
    readContents(reader, container);
}

static void archiveCollection(Archive &archive, gm_collection &collection) {
  archiveContents(archive, collection);
  std::unique_ptr<Spread> &spread = collection.spread;
  bool isSpread = spread != nullptr;
  archive(isSpread);
  if (archive.restores)
    spread = isSpread ? std::make_unique<Spread>(collection) : nullptr;
  if (!isSpread)
    return;
  archiveContents(archive, spread->part);
  std::vector<int64_t> places(spread->places.begin(), spread->places.end());
  archive(spread->size, spread->firstPlace, places);
  spread->places.assign(places.begin(), places.end());
}

void Route::archiveRequests(Archive &archive) {
  std::vector<int64_t> nodes;
  if (archive.restores)
    plainBlocks.clear();
  numberPlainBlocks();
  if (!archive.restores)
    asked.forEach(0, graph.num_nodes,
                  [&](int64_t node) { nodes.push_back(node); });
  archive(nodes, numDirect, firstNumbers, numbers, isInOrder, slotsByOrigin,
          firstNumberByOrigin, entries);
  if (!archive.restores)
    return;
  asked.clear();
  for (int64_t node : nodes)
    asked.insert(node);
  asked.seal();
}

void Handle::archive(Archive &archive) const {
  switch (kind) {
  case GM_PROPERTY_HANDLE:
    return archiveProperty(archive,
                           unwrap(reinterpret_cast<gm_property *>(address)));
  case GM_COLLECTION_HANDLE:
    return archiveCollection(archive, *toCollection(address));
  case GM_TABLE_HANDLE:
    return archiveContents(archive, *reinterpret_cast<gm_table *>(address));
  case GM_ROUTE_HANDLE:
    return reinterpret_cast<Route *>(address)->archiveRequests(archive);
  }
}

} // namespace gm::rt
