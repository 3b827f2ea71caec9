//===- MPI.cpp - Pointer jumping in hand-written MPI ----------------------===//
//
// Shiloach-Vishkin and list ranking, round for round as in algorithms/. Ids are
// 32 bits wide and nodes lie in equal blocks. Local pointers are followed
// directly, remote ones in one request and one reply a round. Neighbours are
// read from ghost copies, and updates to one node are combined before they go.
//
//===----------------------------------------------------------------------===//

#include "MPIHarness.h"

#include <algorithm>
#include <numeric>

using namespace bench;

namespace {

/// A batch of questions to the owners of remote nodes, with a slot for each.
class Questions {
public:
  Questions(const World &world, const Graph &graph)
      : graph(graph), asked(world.size), askedCounts(world.size),
        askedStarts(world.size), heardCounts(world.size),
        heardStarts(world.size) {}

  void clear() {
    for (std::vector<Node> &nodes : asked)
      nodes.clear();
  }

  /// The position of the new question among those for the node's owner.
  Node ask(Node node) {
    std::vector<Node> &nodes = asked[node / graph.block];
    nodes.push_back(node);
    return nodes.size() - 1;
  }

  /// After `send`, where the answer to that question is.
  Node slot(Node node, Node position) const {
    return askedStarts[node / graph.block] + position;
  }

  void send() {
    all.clear();
    for (size_t rank = 0; rank < asked.size(); ++rank) {
      askedStarts[rank] = all.size();
      askedCounts[rank] = asked[rank].size();
      all.insert(all.end(), asked[rank].begin(), asked[rank].end());
    }
    MPI_Alltoall(askedCounts.data(), 1, MPI_INT, heardCounts.data(), 1, MPI_INT,
                 MPI_COMM_WORLD);
    std::exclusive_scan(heardCounts.begin(), heardCounts.end(),
                        heardStarts.begin(), 0);
    heard.resize(heardStarts.back() + heardCounts.back());
    toOwners(all.data(), heard.data());
  }

  size_t size() const { return all.size(); }

  /// Fills each slot of `answers` with its node's entry in the owner's `table`.
  template <class T>
  void fetch(const T *table, T *answers, std::vector<T> &buffer) const {
    static_assert(sizeof(T) == 4 || sizeof(T) == 8);
    MPI_Datatype type = sizeof(T) == 4 ? MPI_UINT32_T : MPI_UINT64_T;
    buffer.resize(heard.size());
    for (size_t i = 0; i < heard.size(); ++i)
      buffer[i] = table[heard[i] - graph.first];
    MPI_Alltoallv(buffer.data(), heardCounts.data(), heardStarts.data(), type,
                  answers, askedCounts.data(), askedStarts.data(), type,
                  MPI_COMM_WORLD);
  }

  /// Lowers each node's entry in the owner's `table` to its slot of `offers`.
  void lower(Node *table, const Node *offers, std::vector<Node> &buffer) const {
    buffer.resize(heard.size());
    toOwners(offers, buffer.data());
    for (size_t i = 0; i < heard.size(); ++i) {
      Node &entry = table[heard[i] - graph.first];
      entry = std::min(entry, buffer[i]);
    }
  }

private:
  void toOwners(const Node *from, Node *to) const {
    MPI_Alltoallv(from, askedCounts.data(), askedStarts.data(), MPI_UINT32_T,
                  to, heardCounts.data(), heardStarts.data(), MPI_UINT32_T,
                  MPI_COMM_WORLD);
  }

  const Graph &graph;
  std::vector<std::vector<Node>> asked;
  std::vector<Node> all, heard;
  std::vector<int> askedCounts, askedStarts, heardCounts, heardStarts;
};

} // namespace

static bool isLocal(const Graph &graph, Node node) {
  return node - graph.first < graph.owned;
}

static bool onAnyRank(bool flag) {
  MPI_Allreduce(MPI_IN_PLACE, &flag, 1, MPI_CXX_BOOL, MPI_LOR, MPI_COMM_WORLD);
  return flag;
}

/// Renumbers the targets: owned nodes first, then a ghost for each remote one.
static void makeGhosts(Graph &graph, Questions &ghosts) {
  std::vector<Node> slots(graph.nodes);
  for (Node target : graph.targets)
    slots[target] = 1;
  for (Node node = 0, next = graph.owned; node < graph.nodes; ++node) {
    if (isLocal(graph, node)) {
      slots[node] = node - graph.first;
    } else if (slots[node]) {
      ghosts.ask(node);
      slots[node] = next++;
    }
  }
  ghosts.send();
  for (Node &target : graph.targets)
    target = slots[target];
}

static std::vector<Node> shiloachVishkin(const World &world, const Graph &graph,
                                         const Questions &ghosts) {
  std::vector<Node> parent(graph.owned + ghosts.size());
  std::iota(parent.begin(), parent.begin() + graph.owned, graph.first);
  std::vector<Node> lowered(parent.begin(), parent.begin() + graph.owned);
  std::vector<Node> position(graph.owned), answers, offers, buffer;
  Questions questions(world, graph);

  for (bool changed = true; changed;) {
    ghosts.fetch(parent.data(), parent.data() + graph.owned, buffer);

    // The children of a star ask once, as long as its root stays in this cache.
    std::vector<std::pair<Node, Node>> recent(1 << 14, {graph.nodes, 0});
    questions.clear();
    for (Node u = 0; u < graph.owned; ++u) {
      if (isLocal(graph, parent[u]))
        continue;
      auto &entry = recent[parent[u] % (1 << 14)];
      if (entry.first != parent[u])
        entry = {parent[u], questions.ask(parent[u])};
      position[u] = entry.second;
    }
    questions.send();
    answers.resize(questions.size());
    questions.fetch(parent.data(), answers.data(), buffer);
    offers = answers;

    for (Node u = 0; u < graph.owned; ++u) {
      Node p = parent[u];
      bool local = isLocal(graph, p);
      Node slot = local ? p - graph.first : questions.slot(p, position[u]);
      Node target = local ? parent[slot] : answers[slot];
      if (target != p) {
        lowered[u] = std::min(lowered[u], target);
        continue;
      }
      for (int64_t e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e)
        target = std::min(target, parent[graph.targets[e]]);
      Node &hook = local ? lowered[slot] : offers[slot];
      hook = std::min(hook, target);
    }
    questions.lower(lowered.data(), offers.data(), buffer);

    changed = onAnyRank(!std::equal(lowered.begin(), lowered.end(), //
                                    parent.begin()));
    std::copy(lowered.begin(), lowered.end(), parent.begin());
  }
  return lowered;
}

static std::vector<Node> listRanking(const World &world, const Graph &graph) {
  struct Link {
    Node ahead, distance;
  };
  std::vector<Link> links(graph.owned), next(graph.owned), answers, buffer;
  for (Node u = 0; u < graph.owned; ++u)
    links[u] = graph.degree(u) ? Link{graph.targets[graph.offsets[u]], 1}
                               : Link{graph.first + u, 0};
  std::vector<Node> position(graph.owned);
  Questions questions(world, graph);

  for (bool moved = true; moved;) {
    questions.clear();
    for (Node u = 0; u < graph.owned; ++u)
      if (!isLocal(graph, links[u].ahead))
        position[u] = questions.ask(links[u].ahead);
    questions.send();
    answers.resize(questions.size());
    questions.fetch(links.data(), answers.data(), buffer);

    Node further = 0;
    for (Node u = 0; u < graph.owned; ++u) {
      auto [ahead, distance] = links[u];
      // A choice of addresses rather than a branch, which would be a coin toss.
      const Link *near =
          isLocal(graph, ahead)
              ? links.data() + (ahead - graph.first)
              : answers.data() + questions.slot(ahead, position[u]);
      next[u] = {near->ahead, distance + near->distance};
      further |= near->distance;
    }
    links.swap(next);
    moved = onAnyRank(further != 0);
  }

  for (Node u = 0; u < graph.owned; ++u)
    position[u] = links[u].distance;
  return position;
}

int main(int argc, char **argv) {
  World world;
  Options options(argc, argv);
  Stopwatch watch;
  Graph graph(options.graph, world.rank, world.size);

  if (options.kernel == "components") {
    Questions ghosts(world, graph);
    makeGhosts(graph, ghosts);
    world.report("load", watch);
    world.measure(options,
                  [&] { return shiloachVishkin(world, graph, ghosts); });
  } else if (options.kernel == "list_ranking") {
    world.report("load", watch);
    world.measure(options, [&] { return listRanking(world, graph); });
  } else {
    fail("no kernel is called " + options.kernel);
  }
}
