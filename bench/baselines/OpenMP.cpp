//===- OpenMP.cpp - The textbook algorithms in plain OpenMP ---------------===//
//
// Each kernel is the algorithm of its namesake in bench/programs, as one would
// write it by hand without looking for a better one. The graphs are symmetric,
// so a node's row also lists its in-neighbours.
//
//===----------------------------------------------------------------------===//

#include "Harness.h"

#include <atomic>
#include <numeric>

using namespace bench;

/// Lowers `value` along the edges until nothing changes. `offer` gives what a
/// value becomes across an edge.
template <class Value, class Offer>
static std::vector<Value> relax(const Graph &graph, std::vector<Value> value,
                                std::vector<char> updated, Offer offer) {
  std::vector<Value> next = value;
  for (bool changed = true; changed;) {
#pragma omp parallel for schedule(dynamic, 1024)
    for (Node u = 0; u < graph.nodes; ++u) {
      if (!updated[u])
        continue;
      for (int64_t e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
        std::atomic_ref best(next[graph.targets[e]]);
        Value offered = offer(value[u], e);
        Value seen = best.load(std::memory_order_relaxed);
        while (offered < seen && !best.compare_exchange_weak(seen, offered)) {
        }
      }
    }
    changed = false;
#pragma omp parallel for reduction(|| : changed)
    for (Node u = 0; u < graph.nodes; ++u) {
      updated[u] = next[u] < value[u];
      changed = changed || updated[u];
      value[u] = next[u];
    }
  }
  return value;
}

template <class Value = int32_t, class Offer>
static std::vector<Value> search(const Graph &graph, Node root, Offer offer) {
  std::vector<Value> distance(graph.nodes, unreached);
  std::vector<char> updated(graph.nodes);
  distance[root] = 0;
  updated[root] = true;
  return relax(graph, std::move(distance), std::move(updated), offer);
}

static std::vector<int32_t> components(const Graph &graph) {
  std::vector<int32_t> label(graph.nodes);
  std::iota(label.begin(), label.end(), 0);
  return relax(graph, std::move(label), std::vector<char>(graph.nodes, true),
               [](int32_t label, int64_t) { return label; });
}

static std::vector<double> pageRank(const Graph &graph) {
  constexpr double damping = 0.85;
  std::vector<double> score(graph.nodes, 1.0 / graph.nodes), share(graph.nodes);
  double change = 1;
  for (int round = 0; round < 20 && change > 0; ++round) {
#pragma omp parallel for
    for (Node u = 0; u < graph.nodes; ++u)
      share[u] = score[u] / graph.degree(u);
    change = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : change)
    for (Node v = 0; v < graph.nodes; ++v) {
      double pulled = 0;
      for (int64_t e = graph.offsets[v]; e < graph.offsets[v + 1]; ++e)
        pulled += share[graph.targets[e]];
      double fresh = (1 - damping) / graph.nodes + damping * pulled;
      change += std::abs(fresh - score[v]);
      score[v] = fresh;
    }
  }
  return score;
}

/// The counts, and after them their mean.
static std::vector<double> teens(const Graph &graph) {
  std::vector<double> counts(graph.nodes + 1);
  int64_t total = 0, older = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : total, older)
  for (Node v = 0; v < graph.nodes; ++v) {
    int32_t count = 0;
    for (int64_t e = graph.offsets[v]; e < graph.offsets[v + 1]; ++e) {
      int32_t age = graph.ages[graph.targets[e]];
      count += age > 12 && age < 20;
    }
    counts[v] = count;
    if (graph.ages[v] > 30) {
      total += count;
      ++older;
    }
  }
  counts.back() = older ? double(total) / older : 0;
  return counts;
}

/// Not a contender: the reference answer, which SciPy is too slow to give.
static std::vector<double> triangles(const Graph &graph) {
  std::vector<std::vector<Node>> above(graph.nodes);
#pragma omp parallel for schedule(dynamic, 1024)
  for (Node u = 0; u < graph.nodes; ++u)
    for (int64_t e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e)
      if (Node v = graph.targets[e];
          std::pair(graph.degree(v), v) > std::pair(graph.degree(u), u))
        above[u].push_back(v);

  int64_t count = 0;
#pragma omp parallel reduction(+ : count)
  {
    std::vector<char> marked(graph.nodes);
#pragma omp for schedule(dynamic, 64)
    for (Node u = 0; u < graph.nodes; ++u) {
      for (Node v : above[u])
        marked[v] = true;
      for (Node v : above[u])
        for (Node w : above[v])
          count += marked[w];
      for (Node v : above[u])
        marked[v] = false;
    }
  }
  return {double(count)};
}

int main(int argc, char **argv) {
  Options options(argc, argv);
  Stopwatch watch;
  Graph graph(options.graph);
  const std::vector<double> lengths = readLengths(graph, options);
  report("load", watch.seconds());

  auto hop = [](int32_t hops, int64_t) { return hops + 1; };
  auto step = [&](int32_t dist, int64_t e) { return dist + graph.weights[e]; };
  auto realStep = [&](double dist, int64_t e) { return dist + lengths[e]; };
  if (options.kernel == "bfs")
    measure(options, [&] { return search(graph, options.root, hop); });
  else if (options.kernel == "sssp")
    measure(options, [&] { return search(graph, options.root, step); });
  else if (options.kernel == "real_sssp")
    measure(options,
            [&] { return search<double>(graph, options.root, realStep); });
  else if (options.kernel == "components")
    measure(options, [&] { return components(graph); });
  else if (options.kernel == "pagerank")
    measure(options, [&] { return pageRank(graph); });
  else if (options.kernel == "teens")
    measure(options, [&] { return teens(graph); });
  else if (options.kernel == "triangles")
    measure(options, [&] { return triangles(graph); });
  else
    fail("no kernel is called " + options.kernel);
}
