//===- Sequential.cpp - The textbook algorithms, on one thread ------------===//
//
// The three searches are peers of the sequential programs. The others give the
// answers that the parallel programs must reach: a greedy choice in the order
// of the priorities is the same as one in rounds of local maxima.
//
//===----------------------------------------------------------------------===//

#include "Harness.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <queue>
#include <span>
#include <utility>

using namespace bench;

using Numbers = std::vector<int32_t>;

static std::span<const Node> neighbors(const Graph &graph, Node node) {
  return {&graph.targets[graph.offsets[node]], size_t(graph.degree(node))};
}

static Numbers breadthFirst(const Graph &graph, Node root) {
  Numbers hops(graph.nodes, unreached);
  std::queue<Node> queue({root});
  for (hops[root] = 0; !queue.empty(); queue.pop())
    for (Node next : neighbors(graph, queue.front()))
      if (hops[next] == unreached) {
        hops[next] = hops[queue.front()] + 1;
        queue.push(next);
      }
  return hops;
}

static Numbers depthFirst(const Graph &graph, Node root) {
  Numbers entered(graph.nodes, unreached);
  std::vector<std::span<const Node>> stack{neighbors(graph, root)};
  int32_t count = 0;
  entered[root] = count++;
  while (!stack.empty()) {
    if (stack.back().empty()) {
      stack.pop_back();
      continue;
    }
    Node next = stack.back().front();
    stack.back() = stack.back().subspan(1);
    if (entered[next] == unreached) {
      entered[next] = count++;
      stack.push_back(neighbors(graph, next));
    }
  }
  return entered;
}

static std::vector<double>
dijkstra(const Graph &graph, const std::vector<double> &lengths, Node root) {
  using Entry = std::pair<double, Node>;
  std::vector<double> dist(graph.nodes,
                           std::numeric_limits<double>::infinity());
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
  for (heap.emplace(dist[root] = 0, root); !heap.empty();) {
    auto [near, node] = heap.top();
    heap.pop();
    if (near > dist[node])
      continue;
    for (int64_t e = graph.offsets[node]; e < graph.offsets[node + 1]; ++e)
      if (Node next = graph.targets[e]; near + lengths[e] < dist[next])
        heap.emplace(dist[next] = near + lengths[e], next);
  }
  return dist;
}

static uint32_t priorityOf(Node node) { return node * 2654435761U; }

static std::vector<Node> byFallingPriority(const Graph &graph) {
  std::vector<Node> order(graph.nodes);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater<>(), priorityOf);
  return order;
}

static Numbers colouring(const Graph &graph) {
  Numbers colour(graph.nodes, -1);
  for (Node node : byFallingPriority(graph)) {
    std::vector<bool> taken(graph.degree(node) + 1);
    for (Node other : neighbors(graph, node))
      if (size_t(colour[other]) < taken.size())
        taken[colour[other]] = true;
    colour[node] = int32_t(std::ranges::find(taken, false) - taken.begin());
  }
  return colour;
}

static Numbers independentSet(const Graph &graph) {
  Numbers chosen(graph.nodes);
  for (Node node : byFallingPriority(graph))
    chosen[node] = std::ranges::none_of(
        neighbors(graph, node), [&](Node other) { return chosen[other]; });
  return chosen;
}

static Numbers matching(const Graph &graph) {
  Numbers mate(graph.nodes, -1);
  for (Node node : byFallingPriority(graph)) {
    if (mate[node] >= 0)
      continue;
    for (Node other : neighbors(graph, node))
      if (mate[other] < 0 &&
          (mate[node] < 0 || priorityOf(other) > priorityOf(mate[node])))
        mate[node] = int32_t(other);
    if (mate[node] >= 0)
      mate[mate[node]] = int32_t(node);
  }
  return mate;
}

static Numbers cores(const Graph &graph) {
  Numbers core(graph.nodes, -1), degree(graph.nodes);
  std::vector<std::vector<Node>> bins(graph.nodes);
  for (Node node = 0; node < graph.nodes; ++node)
    bins[degree[node] = int32_t(graph.degree(node))].push_back(node);
  for (int32_t k = 0; k < std::ssize(bins); ++k)
    while (!bins[k].empty()) {
      Node node = bins[k].back();
      bins[k].pop_back();
      if (core[node] >= 0)
        continue;
      core[node] = k;
      for (Node other : neighbors(graph, node))
        if (degree[other] > k)
          bins[--degree[other]].push_back(other);
    }
  return core;
}

/// Ten rounds, in which a tie goes to the least label.
static Numbers votedLabels(const Graph &graph) {
  Numbers label(graph.nodes);
  std::iota(label.begin(), label.end(), 0);
  for (int round = 0; round < 10; ++round) {
    const Numbers old = label;
    for (Node node = 0; node < graph.nodes; ++node) {
      Numbers votes;
      for (Node other : neighbors(graph, node))
        votes.push_back(old[other]);
      std::ranges::sort(votes);
      for (size_t first = 0, end = 0, most = 0; first < votes.size();
           first = end) {
        end = std::ranges::upper_bound(votes, votes[first]) - votes.begin();
        if (end - first > std::exchange(most, std::max(most, end - first)))
          label[node] = votes[first];
      }
    }
  }
  return label;
}

static std::vector<double> clustering(const Graph &graph) {
  // Each triangle is found once, from its node of the highest degree.
  auto isBelow = [&](Node a, Node b) {
    return std::pair(graph.degree(a), a) < std::pair(graph.degree(b), b);
  };
  std::vector<double> links(graph.nodes);
  std::vector<Node> markedBy(graph.nodes, graph.nodes);
  for (Node top = 0; top < graph.nodes; ++top)
    for (Node second : neighbors(graph, top)) {
      if (!isBelow(second, top))
        continue;
      for (Node third : neighbors(graph, second))
        if (markedBy[third] == top)
          for (Node corner : {top, second, third})
            links[corner] += 2;
      markedBy[second] = top;
    }
  for (Node node = 0; node < graph.nodes; ++node)
    if (auto degree = double(graph.degree(node)); degree > 1)
      links[node] /= degree * (degree - 1);
  return links;
}

int main(int argc, char **argv) {
  Options options(argc, argv);
  Stopwatch watch;
  Graph graph(options.graph);
  const std::vector<double> lengths = readLengths(graph, options);
  report("load", watch.seconds());

  const std::map<std::string, std::function<Numbers()>> whole{
      {"bfs", [&] { return breadthFirst(graph, options.root); }},
      {"dfs", [&] { return depthFirst(graph, options.root); }},
      {"colouring", [&] { return colouring(graph); }},
      {"independent_set", [&] { return independentSet(graph); }},
      {"matching", [&] { return matching(graph); }},
      {"cores", [&] { return cores(graph); }},
      {"voted_labels", [&] { return votedLabels(graph); }}};
  if (whole.contains(options.kernel))
    measure(options, whole.at(options.kernel));
  else if (options.kernel == "real_sssp")
    measure(options, [&] { return dijkstra(graph, lengths, options.root); });
  else if (options.kernel == "clustering")
    measure(options, [&] { return clustering(graph); });
  else
    fail("no kernel is called " + options.kernel);
}
