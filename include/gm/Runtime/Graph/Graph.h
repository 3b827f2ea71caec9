//===- Graph.h - One rank's share of a distributed graph --------*- C++ -*-===//
//
// A rank stores the rows of the nodes that it owns. Row entries are slots:
// owned nodes first, then mirrors of remote neighbours, grouped by owner.
// Nothing here has an entry for every node or edge of the whole graph.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_GRAPH_H
#define GM_RUNTIME_GRAPH_GRAPH_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/Integers.h"
#include "gm/Runtime/Graph/KeyMap.h"
#include "gm/Runtime/Support/Array.h"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace gm::rt {

/// The parts of a graph that a program uses; only these are built. The offsets
/// of the out-rows always exist, because they define the edges.
struct GraphNeeds {
  bool outRows = false;     ///< `out.slots`, and mirrors of out-neighbours.
  bool inRows = false;      ///< `in`, and mirrors of in-neighbours.
  bool inIndex = false;     ///< `in_index`; implies `inRows`.
  bool edgeMirrors = false; ///< Edge properties are read through in-rows.
  bool nodeRows = false;    ///< Rows are read as nodes, also those of mirrors.
  bool remoteNodes = false; ///< Any rank may look up any node's place.
  bool remoteEdges = false; ///< Any rank may look up any edge's place.
  bool remoteOutRows = false;
  bool remoteInRows = false;
  bool remoteIds = false; ///< Any rank may look up any node's id, to print it.
  /// A plan for sweeps by each schedule.
  bool chromaticSweep = false, dagSweep = false, laikaSweep = false;
  /// `tiles` in each direction, where they pay.
  bool outTiles = false, inTiles = false;
  /// A derived graph knows the edges that each of its own stands for, and in
  /// the undirected form also those that lead the other way.
  bool edgeSources = false, reverseSources = false;

  /// These, and what they are built from.
  GraphNeeds withImplied() const;
  GraphNeeds &operator|=(const GraphNeeds &other);
};

/// Each need under its name in a program's signature.
constexpr auto kNamedNeeds =
    std::to_array<std::pair<const char *, bool GraphNeeds::*>>({
        {"out_rows", &GraphNeeds::outRows},
        {"in_rows", &GraphNeeds::inRows},
        {"in_index", &GraphNeeds::inIndex},
        {"edge_mirrors", &GraphNeeds::edgeMirrors},
        {"node_rows", &GraphNeeds::nodeRows},
        {"remote_nodes", &GraphNeeds::remoteNodes},
        {"remote_edges", &GraphNeeds::remoteEdges},
        {"remote_out_rows", &GraphNeeds::remoteOutRows},
        {"remote_in_rows", &GraphNeeds::remoteInRows},
        {"remote_ids", &GraphNeeds::remoteIds},
        {"chromatic_sweep", &GraphNeeds::chromaticSweep},
        {"dag_sweep", &GraphNeeds::dagSweep},
        {"laika_sweep", &GraphNeeds::laikaSweep},
        {"out_tiles", &GraphNeeds::outTiles},
        {"in_tiles", &GraphNeeds::inTiles},
        {"edge_sources", &GraphNeeds::edgeSources},
        {"reverse_sources", &GraphNeeds::reverseSources},
    });

/// Where a node or an edge lives: a rank, and an index into its arrays.
struct Address {
  static constexpr int kIndexBits = 40;
  static constexpr int64_t make(int rank, int64_t index) {
    return static_cast<int64_t>(rank) << kIndexBits | index;
  }
  static constexpr int rank(int64_t address) {
    return static_cast<int>(address >> kIndexBits);
  }
  static constexpr int64_t index(int64_t address) {
    return address & ((int64_t{1} << kIndexBits) - 1);
  }
};

/// The map from node to address, itself distributed in ranges. The rank that
/// holds a node's entry is the node's *home*.
struct Directory {
  /// Rank r is home to the nodes from `starts[r]` up to `starts[r + 1]`.
  std::vector<int64_t> starts;
  /// The address of each node that this rank is home to.
  Array<int64_t> addresses;
  /// Every node is owned by its home. The same on all ranks.
  bool homeOwns = true;
  /// Moreover, its slot is its offset in that range. The same on all ranks.
  bool inOrder = true;

  int home(int64_t node) const {
    return static_cast<int>(
        std::upper_bound(starts.begin(), starts.end(), node) - starts.begin() -
        1);
  }
};

/// A rank that this one shares mirrors with, in either direction. If a is a
/// peer of b, then b is a peer of a.
struct Peer {
  int rank = 0;
  /// The peer's nodes are mirrored here in the slots from `firstMirror` up to
  /// `endMirror`, in the order of their slots at the peer.
  uint32_t firstMirror = 0;
  uint32_t endMirror = 0;
  /// The owned slots that the peer mirrors, ascending: entry i is the peer's
  /// i-th mirror of this rank.
  Array<uint32_t> mirrored;
};

struct Hops;

/// Where the nodes are. Graphs with the same slots share this.
struct Ownership {
  Directory directory;
  /// In rank order, which is also the order of their mirrors.
  std::vector<Peer> peers;
  /// Whether some rank has too many to count as its neighbours. The same on all
  /// ranks.
  bool hasManyPeers = false;
  /// One more than the slot of each owned node, unless `directory.homeOwns`.
  KeyMap<uint32_t> ownedSlots;
  /// `prepareGraph` plans them.
  std::shared_ptr<Hops> hops;
};

class NodeIds;
struct Derivation;
struct ExchangeState;
struct ExposedGraph;
struct PropertyPool;
struct RowState;
struct SweepState;
struct TileStorage;

/// The `gm_graph` base holds the views that generated code reads.
struct Graph : gm_graph {
  /// A graph with no nodes.
  Graph();
  /// One with the nodes and slots of `other`, which must outlive it, and as yet
  /// without rows. A *part* of it is also reached by its edges.
  Graph(const Graph &other, bool isPart);
  Graph(const Graph &) = delete;
  ~Graph();

  /// The slot of `node` if this rank owns it, else -1. Never communicates.
  int64_t ownedSlot(int64_t node) const;

  /// The same for the index of a node or an edge.
  int64_t ownedIndex(gm_type key, gm_word element) const {
    if (key == GM_NODE)
      return ownedSlot(element);
    int64_t slot = ownedSlot(sourceOf(element));
    return slot < 0 ? -1 : out.offsets[slot] + indexInRow(element);
  }

  int64_t sourceOf(int64_t edge) const { return edge >> edge_shift; }
  int64_t indexInRow(int64_t edge) const {
    return edge & ((int64_t{1} << edge_shift) - 1);
  }

  /// Calls `visit(element, index)` for each owned node or edge.
  template <typename Visit>
  void forEachOwned(gm_type key, Visit visit) const {
    for (int64_t slot = 0; slot < num_owned; ++slot) {
      if (key == GM_NODE) {
        visit(nodes[slot], slot);
        continue;
      }
      int64_t first = out.offsets[slot];
      for (int64_t index = first; index < out.offsets[slot + 1]; ++index)
        visit(nodes[slot] << edge_shift | (index - first), index);
    }
  }

  /// Collective: counts the edges of `out`, and finds how to number them.
  /// Throws `SharedError` if they do not fit.
  void countEdges();

  GraphNeeds needs;
  /// The graph that this is a part of, or else itself.
  const Graph &whole = *this;
  std::shared_ptr<Ownership> ownership = std::make_shared<Ownership>();
  Directory &directory = ownership->directory;
  std::vector<Peer> &peers = ownership->peers;
  /// Every edge has its reverse, so `in` is the same memory as `out`.
  bool symmetric = false;
  /// By direction, a bound on the length of a row.
  std::array<int64_t, 2> largestDegrees{INT32_MAX, INT32_MAX};

  /// The user's ids.
  std::shared_ptr<NodeIds> ids;
  /// Only for a graph that the program has made.
  std::shared_ptr<Derivation> derivation;
  /// What the folders above keep for this graph, each in a type of its own.
  /// `prepareGraph` makes them. They go in one order on all ranks, as windows
  /// require.
  struct Attachments {
    std::shared_ptr<SweepState> sweeps;
    std::shared_ptr<RowState> rows;
    std::shared_ptr<TileStorage> tiles[2];
    std::shared_ptr<ExchangeState> exchange;
    std::shared_ptr<PropertyPool> properties;
    std::shared_ptr<ExposedGraph> exposed;
  } attached;

  /// The memory behind the views.
  struct Storage {
    Array<int64_t> nodes, outOffsets, inOffsets;
    Array<uint32_t> outSlots, inSlots, inIndex;
    /// Each owned slot's place among all nodes along the Hilbert curve, if a
    /// sweep needs it and the nodes have coordinates.
    Integers curve;
  } storage;
};

inline Graph &unwrap(gm_graph *graph) { return *static_cast<Graph *>(graph); }

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_GRAPH_H
