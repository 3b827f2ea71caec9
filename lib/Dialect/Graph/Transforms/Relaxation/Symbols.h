//===- Symbols.h - Abstract values for one node in one round ----*- C++ -*-===//
//
// All that matters of a value or an offer is how it compares with the node's
// old value and with the best offer of the round. That gives five classes, so
// the states of a node can be listed, however many offers it gets.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_SYMBOLS_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_SYMBOLS_H

#include "Relaxation.h"

namespace gm::graph {

/// From best to worst. `Best` and `Old` are one value each, and the first two
/// exist only if the node improves.
enum class Grade : uint8_t { Best, Between, Old, Worse, NaN, None };

struct Symbol {
  enum Kind : uint8_t {
    Unknown,
    Constant,
    /// A value or an offer of the `grade`.
    Graded,
    /// A count above zero.
    Positive,
    /// What the property `origin` held when the round began. Or the fixed value
    /// `origin`, as it came with an offer of the `grade` at the `site`.
    Opaque
  };

  static Symbol of(mlir::Attribute constant) {
    return {.kind = Constant, .constant = constant};
  }
  static Symbol of(Grade grade) { return {.kind = Graded, .grade = grade}; }
  static Symbol opaque(mlir::Value origin) {
    return {.kind = Opaque, .origin = origin};
  }
  /// An integer constant, with true as 1.
  std::optional<int64_t> getInteger() const;
  /// The same, as a variable holds it.
  Symbol held() const;
  /// Whether the two are surely identical.
  bool is(const Symbol &other) const;
  bool operator==(const Symbol &) const = default;

  Kind kind = Unknown;
  Grade grade = Grade::None;
  /// A constant that a variable holds may stand for "no offer".
  bool isHeld = false;
  /// It may be -0.0, where the value of its grade is 0.0.
  bool isInexact = false;
  int site = -1;
  mlir::Attribute constant = nullptr;
  mlir::Value origin = nullptr;
};

/// One way in which two symbols may compare, and what they then are.
struct Comparison {
  enum Order : uint8_t { Less, Equal, Greater, Unordered, Unknown };
  /// Whether the second would replace the first in a selecting reduction.
  std::optional<bool> improves(Reduction kind) const;
  /// The result of an `arith.cmpi` or an `arith.cmpf`.
  std::optional<bool> satisfies(mlir::Operation *test) const;

  Order order;
  Symbol lhs, rhs;
};

/// Compares symbols, and notes which constants it has taken for limits.
class Grading {
public:
  explicit Grading(const Offers &offers) : offers(offers) {}

  llvm::SmallVector<Comparison, 3> compare(Symbol lhs, Symbol rhs);
  /// Whether a symbol is a constant that no node's value is worse than. Unless
  /// that is the worst of its type, the run must check it.
  bool isLimit(Symbol symbol);

  llvm::SetVector<mlir::Attribute> limits;

private:
  const Offers &offers;
};

/// The sum of two counts, which is assumed not to overflow.
Symbol addCounts(Symbol lhs, Symbol rhs);

/// Whether a constant is the worst value of its type.
bool isWorst(mlir::Attribute constant, const Offers &offers);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_SYMBOLS_H
