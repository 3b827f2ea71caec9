//===- Build.h - From rows of a file to a distributed graph -----*- C++ -*-===//
//
// A graph takes three forms on its way in:
//
//   RawGraph     edges and nodes under the user's ids, on the rank that read
//                them;
//   SortedGraph  nodes numbered, and rows at the homes of their sources. It
//                depends on no partition, and is what a .gmg file holds;
//   LoadedGraph  rows at their owners, and in slots.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_BUILD_H
#define GM_RUNTIME_GRAPH_BUILD_H

#include "gm/Runtime/Graph/Graph.h"
#include "gm/Runtime/Graph/NodeIds.h"
#include "gm/Runtime/Graph/Rows.h"

namespace gm::rt {

/// Rows whose first fields are ids, and whose last are the values of `columns`.
struct IdTable {
  IdTable(size_t idFields, size_t fields) : rows(fields), idFields(idFields) {}

  /// Replaces integer ids by indices into `texts`.
  void switchToText();

  RowBuffer rows;
  size_t idFields;
  bool hasTextIds = false;
  StringSet texts;
  std::vector<Column> columns;
};

/// Collective: the most memory that this rank can count on.
uint64_t roomOfRank();
/// Collective: refuses at once a graph that cannot fit in memory.
void checkRoom(int64_t nodes, int64_t edges);

struct RawGraph {
  /// Collective: adds the nodes with the `count` ids from `first` on.
  void declareNodes(int64_t first, int64_t count);

  IdTable edges{2, 2};
  /// In a table with columns, the line of each row follows its id.
  std::vector<IdTable> nodeTables;
  /// Each edge is in `edges` together with its reverse.
  bool undirected = false;
  /// Parallel edges are an artefact of the source.
  bool dropsParallelEdges = false;
  bool idsAreStrings = false;
  /// Sorting adds the node column `Column::kIsListed`.
  bool marksListedNodes = false;
};

struct SortedGraph {
  const Ranges &homes() const { return ids.homes; }
  SortedGraph cloneWithoutColumns() const;

  NodeIds ids;
  Rows out;
  std::vector<Column> nodeColumns;
  /// The source says so, and `--undirected` has nothing to add.
  bool undirected = false;
  /// Every edge has its reverse.
  bool symmetric = false;
};

/// How the nodes are cut into home ranges.
enum class Homes { EvenNodes, EvenWork };

/// The work that a node causes, in units of one edge.
constexpr int64_t workOfNode(int64_t degree) { return degree + 8; }

/// Collective: ranges of about equal work, given the degrees of the nodes that
/// `current` gives to this rank.
Ranges balanceWork(const Ranges &current, const Integers &degrees, int parts);

/// Collective: sorts the ids of all tables and replaces each by its node.
/// `degrees` receives the out-degrees of the nodes in the result's `homes`.
NodeIds numberNodes(RawGraph &raw, Integers &degrees);

/// Collective.
SortedGraph sortGraph(RawGraph raw, Homes homes);
/// Marks for this rank's rows and their edges; empty if there are none.
struct Removals {
  std::vector<bool> nodes, edges;
};
/// Collective: the way back, for changing a graph. No edge may stay at a node
/// that is removed.
RawGraph unsortGraph(SortedGraph sorted, bool addReverseEdges,
                     const Removals &removals = {});

/// Who owns the nodes that this rank is home to, and in what order.
struct Placement {
  enum class Order { ById, HubsFirstIfSkewed, ByKey };

  /// Nothing if every node stays at its home.
  std::optional<Integers> owners;
  Order order = Order::ById;
  Integers keys;
  /// What becomes `Graph::Storage::curve`.
  std::optional<Integers> curve;
};

struct LoadedGraph {
  std::unique_ptr<Graph> graph;
  /// One value for each owned slot.
  std::vector<Column> nodeColumns;
  /// One value for each owned edge, in the order of the out-rows.
  std::vector<Column> edgeColumns;
};

/// Collective.
LoadedGraph buildGraph(SortedGraph sorted, Placement placement,
                       GraphNeeds needs);

/// Collective: puts the values of a column of `sorted` in the order of the
/// owned nodes or edges of `graph`, which was built from one like it.
Integers arrangeValues(Integers values, gm_type key, const SortedGraph &sorted,
                       const Graph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_BUILD_H
