//===- Relabel.cpp - A graph whose nodes are the labels of another --------===//
//
// The distinct labels are numbered at their homes. Each rank then joins its
// rows that have one label, and sends the result to the new node's home, which
// joins what arrives. So a hub of the result costs a rank no more than one row
// from each other rank.
//
//===----------------------------------------------------------------------===//

#include "../Storage/Property.h"
#include "Derivation.h"

#include <numeric>

namespace gm::rt {

namespace {
/// Some rows, by the nodes of the new graph that they belong to.
struct Groups {
  /// `nodeOfRow` has NIL for a row that is left out.
  explicit Groups(const Integers &nodeOfRow);

  /// Ascending.
  std::vector<int64_t> nodes;
  Grouping rows;
};

/// Joins the rows of each group into one, whose entries are sorted.
/// `placeAt(edge)` is the place of its target in `targets`, which ascend, or -1
/// for an edge that is left out.
template <typename PlaceAt>
class RowJoiner {
public:
  RowJoiner(const Grouping &groups, std::span<const int64_t> offsets,
            const std::vector<int64_t> &targets, PlaceAt placeAt)
      : groups(groups), offsets(offsets), targets(targets), placeAt(placeAt) {}

  /// Without `merges`, each group must have one row, which is sorted.
  Rows join(bool merges, Path *edges);

private:
  /// What one task makes of consecutive groups.
  struct Part {
    size_t firstGroup = 0;
    std::vector<uint32_t> places;
    /// How many edges each of those stands for, and which.
    std::vector<int64_t> counts, sources;
  };

  template <typename Visit>
  void forEachEdge(size_t group, Visit visit) const {
    for (int64_t i = groups.start(group); i < groups.start(group + 1); ++i) {
      int64_t row = groups.sources[i];
      for (int64_t at = offsets[row], end = offsets[row + 1]; at < end; ++at)
        if (int64_t place = placeAt(at); place >= 0)
          visit(place, at);
    }
  }
  /// `tallies` has a zero for each target, and is left so.
  void merge(size_t group, bool tracks, Array<int64_t> &tallies,
             Part &part) const;
  std::vector<Part> cutIntoParts() const;

  const Grouping &groups;
  std::span<const int64_t> offsets;
  const std::vector<int64_t> &targets;
  PlaceAt placeAt;
};
} // namespace

Groups::Groups(const Integers &nodeOfRow) {
  std::vector<Keyed> items, scratch;
  for (size_t row = 0; row < nodeOfRow.size(); ++row)
    if (nodeOfRow[row] != GM_NIL)
      items.push_back(
          {static_cast<uint64_t>(nodeOfRow[row]), static_cast<int64_t>(row)});
  sortByKey(items, scratch);
  rows = {nodeOfRow.size(), Integers(items.size()), {}};
  std::vector<int64_t> starts;
  for (int64_t i = 0; i < std::ssize(items); ++i) {
    rows.sources.set(i, items[i].index);
    if (i == 0 || items[i].key != items[i - 1].key) {
      nodes.push_back(static_cast<int64_t>(items[i].key));
      starts.push_back(i);
    }
  }
  starts.push_back(std::ssize(items));
  rows.offsets = Array<int64_t>(starts.size());
  std::ranges::copy(starts, rows.offsets.begin());
}

template <typename PlaceAt>
void RowJoiner<PlaceAt>::merge(size_t group, bool tracks,
                               Array<int64_t> &tallies, Part &part) const {
  size_t first = part.places.size();
  forEachEdge(group, [&](int64_t place, int64_t) {
    if (tallies[place]++ == 0)
      part.places.push_back(place);
  });
  std::span<uint32_t> places = std::span(part.places).subspan(first);
  std::ranges::sort(places);
  if (tracks) {
    int64_t next = std::ssize(part.sources);
    for (uint32_t place : places) {
      part.counts.push_back(tallies[place]);
      next += std::exchange(tallies[place], next);
    }
    part.sources.resize(next);
    forEachEdge(group, [&](int64_t place, int64_t edge) {
      part.sources[tallies[place]++] = edge;
    });
  }
  for (uint32_t place : places)
    tallies[place] = 0;
}

/// One for each thread, with about equal numbers of edges, and an empty one.
template <typename PlaceAt>
auto RowJoiner<PlaceAt>::cutIntoParts() const -> std::vector<Part> {
  int64_t share =
      std::max(offsets.back() / world.threads + 1, leastWorkForThreads());
  std::vector<Part> parts;
  int64_t taken = share;
  for (size_t group = 0; group < groups.numOutputs(); ++group) {
    if (taken >= share) {
      parts.emplace_back().firstGroup = group;
      taken = 0;
    }
    for (int64_t i = groups.start(group); i < groups.start(group + 1); ++i)
      taken += offsets[groups.sources[i] + 1] - offsets[groups.sources[i]];
  }
  parts.emplace_back().firstGroup = groups.numOutputs();
  return parts;
}

template <typename PlaceAt>
Rows RowJoiner<PlaceAt>::join(bool merges, Path *edges) {
  std::vector<Part> parts = cutIntoParts();
  Rows rows{Array<int64_t>(groups.numOutputs() + 1), {}, {}};
  parallelTasks(parts.size() - 1, [&](size_t index) {
    Part part;
    Array<int64_t> tallies(merges ? targets.size() : 0);
    part.firstGroup = parts[index].firstGroup;
    for (size_t group = part.firstGroup; group < parts[index + 1].firstGroup;
         ++group) {
      int64_t before = std::ssize(part.places);
      if (merges)
        merge(group, edges, tallies, part);
      else
        forEachEdge(group, [&](int64_t place, int64_t edge) {
          part.places.push_back(place);
          if (edges)
            part.sources.push_back(edge);
        });
      rows.offsets[group + 1] = std::ssize(part.places) - before;
    }
    parts[index].places = std::move(part.places);
    parts[index].counts = std::move(part.counts);
    parts[index].sources = std::move(part.sources);
  });
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(),
                   rows.offsets.begin());

  int64_t total = rows.offsets[rows.size()];
  std::vector<int64_t> firstSources{0};
  for (const Part &part : parts)
    firstSources.push_back(firstSources.back() + std::ssize(part.sources));
  rows.targets =
      Integers(total, !targets.empty() && targets.back() > INT32_MAX);
  Grouping grouping{static_cast<size_t>(offsets.back()),
                    Integers(firstSources.back(), offsets.back() > INT32_MAX),
                    Array<int64_t>(edges && merges ? total + 1 : 0)};
  parallelTasks(parts.size() - 1, [&](size_t index) {
    const Part &part = parts[index];
    int64_t first = rows.offsets[part.firstGroup], next = firstSources[index];
    for (size_t i = 0; i < part.places.size(); ++i)
      rows.targets.put(first + i, targets[part.places[i]]);
    for (size_t i = 0; i < part.sources.size(); ++i)
      grouping.sources.put(next + i, part.sources[i]);
    for (size_t i = 0; i < part.counts.size(); ++i)
      grouping.offsets[first + i + 1] = next += part.counts[i];
  });
  if (edges)
    edges->emplace_back(std::move(grouping));
  return rows;
}

/// How many of some ascending nodes are in each range.
static Counts countByRange(const std::vector<int64_t> &nodes,
                           const Ranges &ranges) {
  Counts counts(world.size);
  for (int64_t node : nodes)
    ++counts[ranges.partOf(node)];
  return counts;
}

/// Collective: replaces the labels of `groups` by the nodes of the new graph,
/// and returns their ids, at homes with about equal work.
static NodeIds numberLabels(const Graph &base, Groups &groups) {
  std::vector<int64_t> numEdges(groups.nodes.size());
  for (size_t group = 0; group < numEdges.size(); ++group)
    for (int64_t i = groups.rows.start(group); i < groups.rows.start(group + 1);
         ++i)
      numEdges[group] += base.out.offsets[groups.rows.sources[i] + 1] -
                         base.out.offsets[groups.rows.sources[i]];
  const NodeIds &old = *base.ids;
  Counts sent = countByRange(groups.nodes, old.homes);
  Counts received = exchangeCounts(sent);
  std::vector<int64_t> labels = exchangeSlices(groups.nodes, sent, received);
  numEdges = exchangeSlices(numEdges, sent, received);

  NodeIds ids;
  ids.kind = old.isKeptAsText() ? old.kind : NodeIds::Kind::Integer;
  // Whether a node is a label, and then its place among those.
  Integers places(old.homes.count());
  for (int64_t label : labels)
    places.put(label - old.homes.first(), 1);
  int64_t count = 0;
  for (int64_t offset = 0; offset < old.homes.count(); ++offset) {
    if (places[offset] == 0)
      continue;
    places.set(offset, count++);
    if (old.isKeptAsText())
      ids.texts.push_back(old.texts[offset]);
    else
      ids.integers.push_back(old.homeInteger(offset));
  }
  ids.homes = Ranges::ofCounts(count);
  Integers degrees(count);
  for (size_t i = 0; i < labels.size(); ++i) {
    int64_t place = places[labels[i] - old.homes.first()];
    degrees.set(place, degrees[place] + numEdges[i]);
    labels[i] = ids.homes.first() + place;
  }
  groups.nodes = exchangeSlices(labels, received, sent);
  ids.moveTo(balanceWork(ids.homes, degrees, world.size));
  return ids;
}

/// Collective: the new node of each slot, or NIL.
static Integers findImages(Graph &parent, const Groups &groups) {
  Property images(parent, GM_NODE, GM_LONG, /*isFrontier=*/false);
  images.fill(0, images.numOwned, GM_NIL);
  auto *values = static_cast<int64_t *>(images.values);
  for (size_t group = 0; group < groups.nodes.size(); ++group)
    for (int64_t i = groups.rows.start(group); i < groups.rows.start(group + 1);
         ++i)
      values[groups.rows.sources[i]] = groups.nodes[group];
  gm_refresh(&images, nullptr);
  gm_exchange();
  Integers all(images.numValues);
  for (size_t slot = 0; slot < all.size(); ++slot)
    all.set(slot, values[slot]);
  return all;
}

/// Replaces each node by its place among the distinct ones, and returns those.
/// NIL stays.
static std::vector<int64_t> replaceByPlaces(Integers &nodes) {
  std::vector<int64_t> distinct = distinctValues(nodes);
  std::erase(distinct, GM_NIL);
  WordIndex places(distinct);
  parallelFor(0, nodes.size(), [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      nodes.put(i, places[nodes[i]]);
  });
  return distinct;
}

/// Collective: sends the rows of `nodes` to their homes, and joins them there.
static Rows joinAtHomes(Rows rows, const std::vector<int64_t> &nodes,
                        const Ranges &homes, bool merges, Path &nodePath,
                        Path *edgePath) {
  Routing routing(nodes.size(),
                  [&](size_t i) { return homes.partOf(nodes[i]); });
  Integers owners(nodes.size());
  for (size_t i = 0; i < nodes.size(); ++i)
    owners.set(i, nodes[i]);
  Groups groups(routing.send(owners));
  Counts sent = edgesInSlices(rows, routing.sent);
  sendRows(rows, routing);
  nodePath.emplace_back(Shipment{routing.sent, routing.received});
  if (edgePath)
    edgePath->emplace_back(
        Shipment{sent, edgesInSlices(rows, routing.received)});
  std::vector<int64_t> targets = replaceByPlaces(rows.targets);
  Rows joined =
      RowJoiner(groups.rows, rows.offsets, targets, [&](int64_t edge) {
        return rows.targets[edge];
      }).join(merges, edgePath);
  nodePath.emplace_back(std::move(groups.rows));
  return joined;
}

/// Notes how rows in the order of their nodes went to their slots.
static void noteSlots(const Graph &graph, Path &nodePath, Path *edgePath) {
  size_t numRows = graph.num_owned, numEdges = graph.num_owned_edges;
  Grouping nodes{numRows, Integers(numRows), {}};
  Integers degrees(numRows);
  for (size_t slot = 0; slot < numRows; ++slot) {
    nodes.sources.set(slot, graph.nodes[slot] - graph.ids->homes.first());
    degrees.set(nodes.sources[slot],
                graph.out.offsets[slot + 1] - graph.out.offsets[slot]);
  }
  if (edgePath) {
    Array<int64_t> before = offsetsOf(degrees);
    Grouping edges{numEdges, Integers(numEdges, numEdges > INT32_MAX), {}};
    parallelRows({graph.out.offsets, numRows + 1},
                 [&](size_t first, size_t end) {
                   for (size_t slot = first; slot < end; ++slot)
                     for (int64_t at = graph.out.offsets[slot],
                                  source = before[nodes.sources[slot]];
                          at < graph.out.offsets[slot + 1]; ++at)
                       edges.sources.put(at, source++);
                 });
    edgePath->emplace_back(std::move(edges));
  }
  nodePath.emplace_back(std::move(nodes));
}

std::unique_ptr<Graph> relabel(Graph &parent, const Graph &base,
                               const Integers &labels, bool merges,
                               const GraphNeeds &needs,
                               Derivation &derivation) {
  Path *edgePath = needs.edgeSources ? &derivation.edges : nullptr;
  Groups groups(labels);
  SortedGraph sorted;
  sorted.symmetric = base.symmetric;
  sorted.ids = numberLabels(base, groups);
  Integers places = findImages(parent, groups);
  std::vector<int64_t> targets = replaceByPlaces(places);
  sorted.out =
      RowJoiner(groups.rows, {base.out.offsets, labels.size() + 1}, targets,
                [&places, slots = base.out.slots](int64_t edge) {
                  return places[slots[edge]];
                })
          .join(merges, edgePath);
  derivation.nodes.emplace_back(std::move(groups.rows));
  if (world.size > 1)
    sorted.out =
        joinAtHomes(std::move(sorted.out), groups.nodes, sorted.homes(), merges,
                    derivation.nodes, edgePath);

  Placement placement;
  placement.order = Placement::Order::HubsFirstIfSkewed;
  std::unique_ptr<Graph> graph =
      buildGraph(std::move(sorted), std::move(placement), needs).graph;
  if (!graph->directory.inOrder)
    noteSlots(*graph, derivation.nodes, edgePath);
  return graph;
}

} // namespace gm::rt
