//===- Derivation.h - How a graph was made from another ---------*- C++ -*-===//
//
// A graph is derived in up to two stages. *Reshaping* drops, merges and turns
// edges within each row, so nothing travels and the slots stay as they are.
// *Relabelling* gives the nodes new names, and builds a graph of its own as
// loading does. Both note where each node and edge came from, so that values
// can later follow the same way.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_DERIVE_DERIVATION_H
#define GM_RUNTIME_DERIVE_DERIVATION_H

#include "gm/Runtime/Graph/Build.h"

#include <variant>

namespace gm::rt {

/// Within a rank, each output stands for some inputs. No input has two outputs.
struct Grouping {
  size_t numOutputs() const {
    return offsets.empty() ? sources.size() : offsets.size() - 1;
  }
  /// Where the inputs of an output start in `sources`.
  int64_t start(size_t output) const {
    return offsets.empty() ? static_cast<int64_t>(output) : offsets[output];
  }

  /// The inputs after these are mirrors, whose values only go down.
  size_t numInputs = 0;
  Integers sources;
  /// Empty if each output has one input.
  Array<int64_t> offsets;
};

/// Consecutive items go to the ranks in turn.
struct Shipment {
  Counts sent, received;
};

/// The way of the nodes, or of the edges, from a graph to one derived from it.
using Path = std::vector<std::variant<Grouping, Shipment>>;

struct Derivation {
  Graph *parent = nullptr;
  /// The way of the edges is known only with `GraphNeeds::edgeSources`.
  Path nodes, edges;
  /// The program, and each graph that is derived from this one.
  int users = 1;
};

struct Reshaping {
  /// A `Bool` for each out-edge, or null to keep all.
  const uint8_t *kept = nullptr;
  bool merges = false, dropsLoops = false, addsReverses = false;
};

/// Gives `graph`, which has the slots of `parent`, its out-rows. Adds to
/// `edges` unless that is null.
void reshape(const Graph &parent, const Reshaping &how, Graph &graph,
             Path *edges);

/// Collective: the graph whose nodes are the distinct `labels`, which has a
/// node of `base` or NIL for each owned slot. Without `merges` a label must be
/// the slot's own node. `parent` has the same slots, and has been prepared.
std::unique_ptr<Graph> relabel(Graph &parent, const Graph &base,
                               const Integers &labels, bool merges,
                               const GraphNeeds &needs, Derivation &derivation);

} // namespace gm::rt

#endif // GM_RUNTIME_DERIVE_DERIVATION_H
