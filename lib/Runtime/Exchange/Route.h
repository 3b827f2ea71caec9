//===- Route.h - Requests that wait at other nodes for a reply --*- C++ -*-===//
//
// A rank asks once for each distinct node. Requests are numbered in the order
// of the nodes, so those to one rank are consecutive, the owner reads its
// values front to back, and the replies need no addresses. A request that is
// forwarded takes its origin and its number along.
//
// Where slots follow the order of the nodes, a rank sends itself no requests.
// The first numbers then stand for its own slots, and are called *direct*.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_ROUTE_H
#define GM_RUNTIME_EXCHANGE_ROUTE_H

#include "../Storage/Property.h"
#include "NodeSet.h"

namespace gm::rt {

class Archive;
class Superstep;

struct Route {
  explicit Route(Graph &graph) : graph(graph), asked(graph) {}

  void open();
  void want(int64_t node) { asked.insert(node); }
  /// Asks for what was wanted, or else for each owned node's value of
  /// `property`, which must not change before the last reply.
  void request(const Property *property);
  /// Takes over the requests of `from`, each sent on to its node's `next`.
  void forward(Route &from, const Property &next);
  /// Sends the values of `properties` to the origins. There they go to the
  /// owned nodes that asked, if there are `results`.
  void reply(std::vector<Property *> properties,
             std::vector<Property *> results);
  gm_word read(int32_t column, int64_t node) const;
  /// For a checkpoint: all that a later `forward` or `reply` needs.
  void archiveRequests(Archive &archive);

  Graph &graph;

private:
  /// Nodes are handled this many at a time, so that they stay in the cache.
  static constexpr size_t kBlock = 512;

  /// A request that is not in the order of its origin. While it travels,
  /// `place` is the node's offset at its home.
  struct Entry {
    int32_t origin;
    uint32_t number;
    uint32_t place;
  };
  /// The values of several properties for each request, side by side.
  struct Records {
    Records(std::vector<Property *> properties);
    template <typename Slots>
    void gather(const Slots &slots, char *into) const;

    std::vector<Property *> properties;
    std::vector<size_t> offsets;
    size_t width = 0;
  };

  /// Consecutive slots whose targets are direct, or else all one `other` node.
  /// Their numbers are read off the targets, which saves writing them.
  struct PlainBlock {
    size_t first;
    int64_t other;
  };

  template <typename Visit>
  void forEachIn(const PlainBlock &block, Visit visit) const;
  uint32_t numberOfOther(const PlainBlock &block) const;
  /// Writes their numbers after all, and forgets the blocks.
  void numberPlainBlocks();
  /// Fills `asked`, `numbers` and `plainBlocks`.
  void numberTargets();
  template <typename Node>
  void numberTargets(const Node *nodes);
  void acceptRequests();
  void makeEntries();
  void sendEntries(Superstep &step, std::vector<std::vector<Entry>> &byRank);
  void acceptEntries(Superstep &step);
  /// Turns the entries' offsets into slots, at the owners.
  void reachOwners();
  void replyInOrder(const Records &records, char *answers);
  void replyToEntries(const Records &records, char *answers);
  void distribute(const Records &records, const char *answers,
                  std::span<Property *const> results) const;
  void distributeAlone(const Property &column, const char *answers,
                       Property &result) const;

  // At the origin.
  /// The route that made the requests, which is this one unless they are
  /// forwarded.
  Route *first = this;
  NodeSet asked;
  /// How many numbers are direct: those of all owned slots, or none.
  uint32_t numDirect = 0;
  /// The number of the first request to each rank.
  std::vector<uint32_t> firstNumbers;
  /// For each owned node, the number of its request; one past the last for NIL.
  Array<uint32_t> numbers;
  /// Room for the slots whose number is not direct.
  Array<uint32_t> askers;
  const Property *targets = nullptr;
  std::vector<PlainBlock> plainBlocks;

  // Where the requests wait.
  bool isInOrder = true;
  std::vector<std::vector<uint32_t>> slotsByOrigin;
  std::vector<uint32_t> firstNumberByOrigin;
  std::vector<Entry> entries;

  /// Two buffers for each reply, since replies may share a superstep.
  std::vector<Array<char>> buffers;
  size_t buffersInUse = 0;
  char *takeBuffer(size_t bytes);
  /// The last reply, for `read`.
  std::optional<Records> kept;
  const char *keptAnswers = nullptr;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_ROUTE_H
