//===- AST.h - The syntax tree of a Green-Marl program ----------*- C++ -*-===//
//
// The parser builds the tree, and the later phases annotate and simplify it in
// place. What reaches the emitter has every name resolved and every conversion
// spelled out, and no reduction operator, group assignment or jump.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_AST_H
#define GM_FRONTEND_GREENMARL_AST_H

#include "GreenMarl/Builtins.h"
#include "GreenMarl/Lexer.h"
#include "GreenMarl/Types.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Casting.h"

#include <memory>
#include <vector>

namespace gm::frontend {
class Source;
} // namespace gm::frontend

namespace gm::greenmarl {

using llvm::ArrayRef;
using llvm::SmallVector;
using llvm::SMLoc;
using llvm::StringRef;

/// Every phase recurses over the tree, so its height has a limit.
constexpr unsigned kMaxNesting = 400;

struct Expr;
struct Stmt;
struct LoopStmt;
struct TraversalStmt;
struct Procedure;

/// A word of the source. It is empty where an optional one was left out.
struct Name {
  StringRef text;
  SMLoc getLoc() const { return SMLoc::getFromPointer(text.data()); }
  explicit operator bool() const { return !text.empty(); }
};

struct TypeSyntax {
  SMLoc loc;
  Type::Kind kind = Type::Invalid;
  /// It also binds the parts that name no graph themselves.
  Name graph = {};
  const TypeSyntax *key = nullptr;
  const TypeSyntax *value = nullptr;
  bool isUndirected = false;
  /// PGX's `nodeFilter` or `edgeFilter`, which lets all pass by default.
  bool isFilter = false;
  /// Of a vector.
  Expr *length = nullptr;
  /// Of a table's first column.
  Name column = {};

  /// The syntax of the vectors that it is or holds, or null.
  const TypeSyntax *getVector() const {
    const TypeSyntax *held = kind == Type::Property ? value : this;
    return held->kind == Type::Vector ? held : nullptr;
  }
};

struct Symbol;

/// How a graph comes from another.
struct Lineage {
  const Symbol *parent = nullptr;
  /// Whether several may become one.
  bool mergesNodes = false, mergesEdges = false;
};

struct Symbol {
  StringRef name;
  SMLoc loc;
  const Type *type = nullptr;
  /// The number of loops around the declaration.
  unsigned depth = 0;
  /// The loop of which this is the iterator.
  LoopStmt *loop = nullptr;
  const Expr *initializer = nullptr;
  bool isReassigned = false;
  bool isUndirected = false;
  /// Whether it is a parameter only if something reads it.
  bool isOptional = false;
  /// The literal that a parameter has if it is left out.
  Expr *fallback = nullptr;

  // Of a graph.
  Lineage lineage = {};
  /// The block in which it can be given its value, until it has one.
  const Stmt *awaitsValueIn = nullptr;
  bool isOutput = false;
  /// Its properties that were declared before then, and so start anew.
  SmallVector<const Symbol *, 0> earlyProperties = {};
};

//===----------------------------------------------------------------------===//
// Expressions
//===----------------------------------------------------------------------===//

// clang-format off
enum class Operator {
  Negate, Not, Abs,
  Add, Subtract, Multiply, Divide, Remainder,
  Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual,
  And, Or,
  // Only Palgol has these, and `And` and `Or` of integers.
  Xor, ShiftLeft, ShiftRight,
};
// clang-format on

inline bool isComparison(Operator op) {
  return op >= Operator::Less && op <= Operator::NotEqual;
}

struct Expr {
  enum Kind {
    Integer,     ///< `integer`, which is 0 or 1 for a `Bool`.
    Real,        ///< `real`.
    String,      ///< `text`.
    Infinity,    ///< `integer` is the sign.
    Nil,         ///< `NIL`.
    Variable,    ///< `name`, which resolves to `symbol`.
    Member,      ///< operand `.name`; `symbol` is the property.
    Index,       ///< map `[` key `]`, or vector `[` lane `]`.
    Unary,       ///< `op` operand.
    Binary,      ///< left `op` right.
    Conditional, ///< condition `?` then `:` else.
    Convert,     ///< A cast to `written`, or a conversion that is implied.
    Method,      ///< The first operand's `name`, which resolves to `builtin`.
    Call,        ///< `name`, which resolves to `callee` or becomes a `Method`.
    Dropped,     ///< `#` in place of an output, or an input left out.
    Reduction,   ///< `keyword` of the operand over the loop `stmt`.
    Sequence,    ///< The operand, after `stmt` has run.
    Foreign,     ///< `name` is C++; `text` is that with the operands as `gm_i`.
  };

  Kind kind;
  SMLoc loc;
  SmallVector<Expr *, 2> operands = {};
  const Type *type = nullptr;
  unsigned height = 1;

  Name name = {};
  /// Of an argument that is written `label = value`.
  Name label = {};
  int64_t integer = 0;
  double real = 0;
  std::string text = {};
  Operator op = Operator::Add;
  Keyword keyword = Keyword::None;
  const TypeSyntax *written = nullptr;
  Symbol *symbol = nullptr;
  Stmt *stmt = nullptr;
  const BuiltinInfo *builtin = nullptr;
  Procedure *callee = nullptr;
  /// The operands of a call after these are outputs.
  unsigned numInputs = 0;
  /// Whether a call is a statement, or all of a statement's value.
  bool standsAlone = false;
  /// Whether a conversion must look out for an integer's `+INF` and `-INF`,
  /// whatever `Infinities` says.
  bool keepsInfinity = false;

  bool is(Kind other) const { return kind == other; }
  bool is(Builtin id) const { return builtin && builtin->id == id; }
  bool isLiteral() const { return kind <= Nil; }
};

inline bool isLane(const Expr *expr) {
  return expr->is(Expr::Index) && expr->operands[0]->type->is(Type::Vector);
}

/// A variable or a property that has the length of a checked vector.
const Symbol *findLengthOf(const Expr *vector);

/// Whether two checked expressions are plainly the same value or place.
bool isSame(const Expr *a, const Expr *b);

//===----------------------------------------------------------------------===//
// Statements
//===----------------------------------------------------------------------===//

struct Stmt {
  enum Kind {
    Block,
    Declare,
    Assign,
    Evaluate,
    Foreign,
    Output,
    Return,
    Jump,
    If,
    While,
    Loop,
    Traversal
  };

  explicit Stmt(Kind kind) : kind(kind) {}

  const Kind kind;
  SMLoc loc;
  /// The scalars declared outside that a branch or a loop changes.
  SmallVector<const Symbol *, 2> changed;
};

template <Stmt::Kind K>
struct StmtOf : Stmt {
  StmtOf() : Stmt(K) {}
  static bool classof(const Stmt *stmt) { return stmt->kind == K; }
};

struct BlockStmt : StmtOf<Stmt::Block> {
  std::vector<Stmt *> body;
};

struct DeclareStmt : StmtOf<Stmt::Declare> {
  const TypeSyntax *written = nullptr;
  Symbol *symbol = nullptr;
  Expr *initializer = nullptr;
  /// Of its vectors, one of these gives the length.
  Expr *length = nullptr;
  const Symbol *asLongAs = nullptr;
};

enum class Update { Store, Defer, Add, Multiply, Min, Max, And, Or };

inline bool isReduction(Update update) { return update >= Update::Add; }
StringRef spell(Update update);

/// What a loop holds back until it ends. The new values wait in `pending`.
struct Deferral {
  Symbol *target;
  Symbol *pending;
};

struct AssignStmt : StmtOf<Stmt::Assign> {
  Update update = Update::Store;
  /// Any after the first are the payload of a `min=` or `max=`.
  SmallVector<Expr *, 1> targets;
  SmallVector<Expr *, 1> values;
  Name boundName;
  /// The loop that a deferred write or a reduction with `@` belongs to.
  const LoopStmt *bound = nullptr;
  const Deferral *deferral = nullptr;
  /// Both sides are whole properties, of which one graph is derived from the
  /// other.
  bool isTransfer = false;
};

struct EvaluateStmt : StmtOf<Stmt::Evaluate> {
  Expr *call = nullptr;
};

struct ForeignStmt : StmtOf<Stmt::Foreign> {
  Expr *code = nullptr;
  /// After checking, these are among the operands of `code`.
  SmallVector<Expr *, 2> written;
};

struct OutputStmt : StmtOf<Stmt::Output> {
  /// `Print`, `Warning` or `Error`.
  Keyword keyword = Keyword::Print;
  SmallVector<Expr *, 2> parts;
};

struct ReturnStmt : StmtOf<Stmt::Return> {
  Expr *value = nullptr;
};

/// `Break` or `Continue`.
struct JumpStmt : StmtOf<Stmt::Jump> {
  bool breaks = false;
};

struct IfStmt : StmtOf<Stmt::If> {
  /// Null stands for `True`.
  Expr *condition = nullptr;
  Stmt *then = nullptr;
  Stmt *otherwise = nullptr;
};

struct WhileStmt : StmtOf<Stmt::While> {
  Expr *condition = nullptr;
  Stmt *body = nullptr;
  bool testsFirst = true;
};

enum class Range {
  Nodes,
  Edges,
  Items,
  /// From the source up to the argument.
  Integers,
  /// The rest are at a node: they give its edges, or the nodes at their ends.
  Out,
  In,
  Both,
  Up,
  Down,
  Common,
  /// A level of a breadth-first traversal, or one node of a depth-first one.
  Level,
  Visit,
};

/// Scalars that a parallel loop combines: a value, then its payload.
struct Accumulator {
  Update update;
  SmallVector<const Symbol *, 1> symbols;

  bool operator==(const Accumulator &) const = default;
};

struct LoopStmt : StmtOf<Stmt::Loop> {
  Symbol *iterator = nullptr;
  Expr *source = nullptr;
  Name rangeName;
  Range range = Range::Nodes;
  /// The other node of `CommonNbrs`, or the end of integers.
  Expr *argument = nullptr;
  /// A loop over integers ends when this is false.
  Expr *goesOn = nullptr;
  Expr *filter = nullptr;
  Stmt *body = nullptr;
  /// That which this loop is a part of, or whose levels `Up` and `Down` mean.
  TraversalStmt *traversal = nullptr;
  SmallVector<const Deferral *, 0> deferrals;
  bool isParallel = false;
  bool isReversed = false;
  bool isGroupAssignment = false;
  bool isInParallelLoop = false;

  // What the race analysis decides.
  SmallVector<Accumulator, 0> accumulators;
  /// The vector variables that its iterations reduce into.
  SmallVector<const Symbol *, 0> sharedVectors;
  bool runsInParallel = false;
  bool iteratesOverCopy = false;

  unsigned getDepth() const { return iterator->depth; }
  bool isPartOfTraversal() const { return range >= Range::Level; }
  /// Whether the edges that it follows leave their node.
  bool goesOut() const;
  bool goesBothWays() const;
  bool followsEdges() const {
    return range >= Range::Out && range <= Range::Common;
  }
};

struct TraversalStmt : StmtOf<Stmt::Traversal> {
  Expr *graph = nullptr;
  Expr *root = nullptr;
  /// Holds the value of `root`.
  Symbol *rootSymbol = nullptr;
  Expr *navigator = nullptr;
  /// They share their iterator. `forward` holds the deferrals of both.
  LoopStmt *forward = nullptr;
  LoopStmt *backward = nullptr;
  /// The number of the current level, if that is asked for.
  Symbol *level = nullptr;
  bool isTransposed = false, goesBothWays = false;
};

/// The statements directly inside one, but not those in its expressions.
SmallVector<Stmt *> getChildren(Stmt *stmt);

//===----------------------------------------------------------------------===//
// Procedures
//===----------------------------------------------------------------------===//

struct Parameter {
  Symbol *symbol;
  const TypeSyntax *written;
};

struct Procedure {
  Name name;
  const frontend::Source *file = nullptr;
  /// The lines of its `///` comment.
  std::string doc;
  bool isLocal = false;
  /// Whether it makes a graph, or passes values to or from one that was made.
  bool derives = false;
  /// The inputs, then the outputs.
  SmallVector<Parameter> parameters;
  unsigned numInputs = 0;
  const TypeSyntax *writtenResult = nullptr;
  /// What `Return` assigns to, if it takes a value.
  Symbol *result = nullptr;
  /// Null after a syntax error in it.
  BlockStmt *body = nullptr;
  SMLoc loc, end;
  bool hasSignature = false;
  SmallVector<StringRef> calledNames;
  SmallVector<const Expr *> calls;

  /// Whether a parameter is handed back as a result, and not passed in.
  bool isResult(unsigned index) const {
    return index >= numInputs && isHandedBack(parameters[index].symbol->type);
  }
  /// That holds for scalars, and for a new graph with its properties.
  static bool isHandedBack(const Type *type) {
    return type->isScalar() || type->is(Type::Graph) ||
           (type->is(Type::Property) && type->key->graph->isOutput);
  }
};

struct Import {
  SMLoc loc;
  std::string name;
  bool isBundled;
  const frontend::Source *importer, *imported = nullptr;
};

/// Owns all nodes of a tree.
class Program {
public:
  /// Those of the main file come first.
  std::vector<Procedure *> procedures;
  std::vector<Import> imports;
  TypeTable types;
  /// All that were ever made, for an editor's questions.
  std::vector<const Expr *> exprs;
  std::vector<const Symbol *> symbols;

  template <typename T>
  T *keep(T node) {
    auto owned = std::make_shared<T>(std::move(node));
    nodes.push_back(owned);
    if constexpr (std::is_same_v<T, Expr>)
      exprs.push_back(owned.get());
    if constexpr (std::is_same_v<T, Symbol>)
      symbols.push_back(owned.get());
    return owned.get();
  }

  template <typename T>
  T *makeStmt(SMLoc loc) {
    T *stmt = keep(T());
    stmt->loc = loc;
    return stmt;
  }

  Expr *makeExpr(Expr::Kind kind, SMLoc loc, ArrayRef<Expr *> operands = {},
                 const Type *type = nullptr);

  // These make nodes that are already checked.
  Expr *makeInteger(SMLoc loc, int64_t value, Type::Kind type);
  Expr *makeVariable(SMLoc loc, Symbol *symbol);
  Expr *makeOperation(Operator op, ArrayRef<Expr *> operands);
  BlockStmt *makeBlock(SMLoc loc, ArrayRef<Stmt *> body);
  Stmt *makeDeclare(Symbol *symbol, Expr *initializer = nullptr);
  Stmt *makeAssign(Symbol *target, Update update, Expr *value);
  Stmt *makeIf(Expr *condition, Stmt *then);

private:
  std::vector<std::shared_ptr<void>> nodes;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_AST_H
