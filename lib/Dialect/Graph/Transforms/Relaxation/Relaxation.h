//===- Relaxation.h - Rounds that converge in any order ---------*- C++ -*-===//
//
// In a relaxation each node has one value. In a round, nodes offer values to
// others, and each keeps the best. If a better value never makes a worse offer,
// the rounds end at the least fixed point, and so does any other order that
// gives each improved node a turn (chaotic iteration; Cousot and Cousot, 1977).
//
// Nothing here matches a spelling. Offers.cpp finds where values travel, and
// Monotonicity.cpp judges how they change on the way. Model.cpp and Round.cpp
// then run a round for one abstract node, and Invariant.cpp searches for a
// state in which that node keeps the best offer and does nothing else that can
// be seen.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_RELAXATION_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_RELAXATION_H

#include "../Raise/Facts.h"
#include "RoundLimit.h"
#include "llvm/ADT/MapVector.h"

namespace gm::graph {

/// A condition that an offer needs, and that does not look at the receiver.
struct Gate {
  mlir::Value condition;
  bool wanted;
  /// The `scf.if` or `arith.select` that asks it.
  mlir::Operation *branch;
  /// Whether a worklist can do without it: it is the sender's flag, or holds
  /// back only offers that improve nothing.
  bool isImplied;
};

/// A place where an offer meets what its receiver holds.
struct Site {
  mlir::Operation *op;
  mlir::Value offer;
  /// The receiver.
  mlir::Value key;
  /// In a pull, the loop over the receiver's edges.
  mlir::Operation *edges = nullptr;
  /// Outer ones first. Any other guard is left to the model.
  llvm::SmallVector<Gate> gates = {};
};

/// What the offers of a loop of rounds are.
struct Offers {
  Offers(mlir::scf::WhileOp rounds, ForeachOp spread)
      : rounds(rounds), spread(spread), footprint(rounds) {}
  /// One for each kind of reduction that the loop may mean.
  static llvm::SmallVector<Offers, 1> find(mlir::scf::WhileOp rounds);
  /// Whether a better value never makes a worse offer. This fills in the gates,
  /// and the fields from `current` on.
  Verdict proveMonotone();

  bool pulls() const { return sites.front().edges != nullptr; }
  bool seeksLeast() const {
    return kind == Reduction::Min || kind == Reduction::And;
  }
  /// Whether a value is the same in every round.
  bool isFixed(mlir::Value value);
  /// Whether a sender with the worst value of all makes the worst offer.
  bool keepsWorst(const Site &site);
  /// The read, if `value` is a sender's element of what the rounds write.
  LoadOp getSenderLoad(mlir::Value value);

  mlir::scf::WhileOp rounds;
  /// The one loop in which values go from node to node.
  ForeachOp spread;
  Reduction kind = Reduction::Min;
  llvm::SmallVector<Site> sites;
  Footprint footprint;
  llvm::DenseMap<mlir::Value, bool> fixed;

  /// What senders read their values from, and the flags that let them send.
  /// Either may be null.
  mlir::Value current = nullptr, flags = nullptr;
  /// Ops that may stop the run, and do so in every order or in none.
  llvm::SmallVector<Site> stops;
  /// Factors or terms of offers, which the run must find in the `range`.
  llvm::SmallVector<std::pair<const Site *, mlir::Value>> operands;
  enum class Range : uint8_t {
    /// Factors above 0, and finite.
    Positive,
    /// Factors from 0 to 1, under `max`, by which each site multiplies a value.
    Fractions,
    /// Terms from 0 up.
    NonNegative,
    /// Terms from 0 up, so small that the sum of each site wraps on no path.
    Small
  } range = Range::Positive;
  /// Whether the values are nodes, and the proof needs none to be NIL.
  bool avoidsNil = false;
};

/// What a property holds at each node when a round starts.
struct Holding {
  enum Kind : uint8_t {
    Anything,
    /// The node's value, or something no better.
    TheValue,
    NoBetter,
    Constant,
    /// Whether the node has yet to make offers with its value.
    Turn,
    /// False, but in the first round true gives the node a turn in the second.
    LateTurn,
    // At the end of the rounds only:
    /// The payload of the node's best offer, or else what it held at first.
    Payload,
    /// What the property `source`, which is a payload, holds.
    Copy
  };
  bool operator==(const Holding &) const = default;

  Kind kind = Anything;
  mlir::Attribute constant = nullptr;
  mlir::Value source = nullptr;
};
using Holdings = llvm::MapVector<mlir::Value, Holding>;

/// The proof that rounds are a relaxation whose order cannot be seen.
struct Relaxation {
  explicit Relaxation(Offers &offers) : offers(offers) {}
  /// The offers must be monotone.
  Verdict prove();
  /// After that proof: replaces the rounds by the one form of an unordered
  /// fixed point. Returns whether they stay as a fallback.
  bool rewrite();

  Offers &offers;
  /// The property that holds the values, and the one that holds the turns or
  /// null.
  mlir::Value values = nullptr, turns = nullptr;
  /// The run must find that this does not bind, and that the conditions of the
  /// `graph.assert` ops between the loops hold.
  std::optional<RoundLimit> limit;
  Values assertions;
  /// Holds before each round if it holds before the first.
  Holdings invariant;
  /// Constants that the rounds take for "no offer". No value may be worse.
  llvm::SetVector<mlir::Attribute> limits;
  /// What the last round leaves in the properties that are used afterwards.
  Holdings outcome;
  /// For each payload, what each site gives it.
  llvm::MapVector<mlir::Value, llvm::SmallVector<mlir::OpFoldResult>> payloads;
  /// The results of the rounds that are used, with their values at the end.
  llvm::SmallVector<std::pair<mlir::OpResult, mlir::TypedAttr>> results;
};

/// The value under conversions that keep the order: a node for its position,
/// and a real for the same with one zero.
mlir::Value withoutConversions(mlir::Value value);

/// Whether a condition is that `value` is +INF or -INF.
bool testsForInfinity(mlir::Value condition, mlir::Value value);

/// A sender's integer plus a fixed one, which wraps if it overflows.
struct WrappingSum {
  static std::optional<WrappingSum> match(mlir::Value offer, Offers &offers);

  mlir::Value sent, term;
  /// Whether a sender's +INF gives +INF.
  bool absorbs;
};

/// Neither NaN nor -0.0, so that it equals only what is identical to it.
bool isOrdinary(mlir::Attribute constant);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_RELAXATION_H
