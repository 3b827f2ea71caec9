//===- HashedOutbox.cpp - Updates of computed nodes and edges -------------===//
//
// Such an element has no mirror, so its updates combine in a hash table. Each
// entry goes to the home of its node, which passes it on if it is not the
// owner.
//
//===----------------------------------------------------------------------===//

#include "../Threads/Team.h"
#include "Outbox.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Support/KeyIndex.h"

using namespace gm::rt;

namespace {
class alignas(kCacheLine) HashedOutbox final : public Outbox {
public:
  explicit HashedOutbox(Graph &graph) : Outbox(graph, GM_HASHED) {}

  void open(gm_reduction how, std::span<gm_property *const> handles) override {
    Outbox::open(how, handles);
    bool isDirect = reduced().key == GM_NODE && graph.directory.inOrder;
    numDirect = isDirect ? num_owned : 0;
    firstDirect = numDirect == 0 ? 0 : graph.directory.starts[world.rank];
    for (const auto &helper : helpers)
      helper->open(how, handles);
  }

  /// As `gm_outbox_entry`.
  int64_t entry(gm_word element, const char *where) {
    auto offset = static_cast<uint64_t>(element - firstDirect);
    return offset < numDirect ? static_cast<int64_t>(offset)
                              : lookUp(element, where);
  }

  void deliver() override;

  /// For each thread but the first.
  std::vector<std::unique_ptr<HashedOutbox>> helpers;

private:
  /// Adds a helper's entries to `arrivals` and `columns`.
  void takeEntriesOf(HashedOutbox &helper);
  int64_t lookUp(gm_word element, const char *where);
  /// Sends each of `arrivals` to a rank, and puts those that come in its place.
  template <typename RankOf>
  void route(Superstep &step, RankOf rankOf);

  /// The owned elements whose index is their offset from the first.
  int64_t firstDirect = 0;
  uint64_t numDirect = 0;
  KeyIndex entries;
  std::vector<std::vector<uint32_t>> byRank;
};
} // namespace

int64_t HashedOutbox::lookUp(gm_word element, const char *where) {
  requireElement(element, where);
  if (int64_t index = graph.ownedIndex(reduced().key, element); index >= 0)
    return index;
  auto [index, isNew] = entries.insert(element);
  if (isNew) {
    reserveColumns(index + 1, index);
    storeWord(reduced().type, columns[0], index, identity);
  }
  return ~static_cast<int64_t>(index);
}

template <typename RankOf>
void HashedOutbox::route(Superstep &step, RankOf rankOf) {
  byRank.resize(world.size);
  bool isEdge = reduced().key == GM_EDGE;
  for (size_t i = 0; i < arrivals.size(); ++i)
    byRank[rankOf(isEdge ? graph.sourceOf(arrivals[i]) : arrivals[i])]
        .push_back(i);
  for (int rank = 0; rank < world.size; byRank[rank++].clear())
    pack(
        step.add(rank, byRank[rank].size() * recordBytes(sizeof(gm_word))),
        byRank[rank], [&](uint32_t index) { return arrivals[index]; },
        [&](size_t column) { return columns[column]; });
  step.expectAll();
  step.markBulk();
  step.onArrival([this, &step] {
    std::vector<std::span<const char>> messages(world.size);
    for (int rank = 0; rank < world.size; ++rank)
      messages[rank] = step.take(rank);
    unpack<gm_word>(messages, [](size_t, gm_word element) { return element; });
    arrivals.resize(num_arrivals);
  });
}

void HashedOutbox::takeEntriesOf(HashedOutbox &helper) {
  const std::vector<gm_word> &keys = helper.entries.keys();
  reserveColumns(arrivals.size() + keys.size(), arrivals.size());
  for (size_t column : sentColumns) {
    size_t width = sizeOf(properties[column]->type);
    std::copy_n(static_cast<char *>(helper.columns[column]),
                keys.size() * width,
                static_cast<char *>(columns[column]) + arrivals.size() * width);
  }
  arrivals.insert(arrivals.end(), keys.begin(), keys.end());
  helper.entries.clear();
}

void HashedOutbox::deliver() {
  const Directory &directory = graph.directory;
  arrivals = entries.keys();
  entries.clear();
  for (const auto &helper : helpers)
    takeEntriesOf(*helper);
  route(nextSuperstep, [&](gm_word node) { return directory.home(node); });
  nextSuperstep.onArrival([this, &directory] {
    if (!directory.homeOwns) {
      route(extraSuperstep, [&](gm_word node) {
        return Address::rank(
            directory.addresses[node - directory.starts[world.rank]]);
      });
      extraSuperstep.run();
    }
    for (int64_t &element : arrivals)
      element = graph.ownedIndex(reduced().key, element);
  });
}

Outbox *gm::rt::makeHashedOutbox(Graph &graph) {
  auto *box = new HashedOutbox(graph);
  for (int thread = 1; thread < world.threads; ++thread)
    box->helpers.push_back(std::make_unique<HashedOutbox>(graph));
  return box;
}

gm_outbox *gm_outbox_of_thread(gm_outbox *outbox) {
  auto *box = static_cast<HashedOutbox *>(outbox);
  return thisThread.index == 0 ? box : box->helpers[thisThread.index - 1].get();
}

int64_t gm_outbox_entry(gm_outbox *outbox, gm_word element, const char *where) {
  return static_cast<HashedOutbox *>(outbox)->entry(element, where);
}
