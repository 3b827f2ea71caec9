//===- AST.h - The syntax tree of a Palgol program --------------*- C++ -*-===//
//
// Palgol has no emitter of its own. Once its types are inferred, a program is
// translated to a checked Green-Marl tree.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_PALGOL_AST_H
#define GM_FRONTEND_PALGOL_AST_H

#include "GreenMarl/Phases.h"

#include <deque>

namespace gm::palgol {

using frontend::Diagnostics;
using frontend::quote;
using frontend::suggest;
using greenmarl::Name;
using llvm::ArrayRef;
using llvm::SmallVector;
using llvm::SMLoc;
using llvm::StringRef;

/// A type, or a variable that stands for one. Whether a number is an integer is
/// found later, from the values that reach it.
struct Type {
  enum Kind { Unknown, Bool, Number, Vertex, Pair, Ref };

  Kind kind = Unknown;
  std::array<Type *, 2> parts = {};
  /// What this has been unified with.
  Type *link = nullptr;
  /// Whether it is a vertex, if nothing else decides.
  bool isId = false;

  Type *resolve();
  bool isTuple() const { return kind >= Pair; }
  std::string str(unsigned depth = 0);
};

/// The scalars of a type in order, each with its path such as ".fst.ref".
SmallVector<std::pair<Type::Kind, std::string>> flatten(Type *type);

struct Binding {
  enum Kind { Local, Parameter, Field };

  Kind kind;
  /// Its declaration, or its first mention.
  Name name;
  Type *type = nullptr;
  /// For a local variable, how many are in scope before it.
  size_t depth = 0;
  bool isWritten = false;
  /// Whether a field is read before anything writes it.
  bool isInput = false;
  /// Whether a field is the program's own, and has no column.
  bool isLocal = false;
  /// A parameter's default, as it is spelled.
  Name fallback = {};
};

struct Expr {
  enum Kind {
    Literal,     ///< `name` is a number, `true`, `false` or `inf`.
    Variable,    ///< `binding`.
    Field,       ///< `binding` of the operand.
    Id,          ///< Of the operand.
    Tuple,       ///< `name` is `(` or `{`.
    Part,        ///< `name` is `fst`, `snd`, `ref` or `val`.
    Unary,       ///< `name` is an operator or a function.
    Binary,      ///< `name` is the operator.
    Conditional, ///< condition `?` then `:` else.
    Aggregate,   ///< `name` of a list.
    // Lists, whose type is that of their items.
    Vertices,      ///< `V`.
    Edges,         ///< `name` is `Nbr`, `In` or `Out`, of the operand.
    Comprehension, ///< The item, then generators and guards.
    Generator,     ///< `binding` `<-` the operand.
  };

  Kind kind;
  Name name;
  SmallVector<Expr *, 2> operands = {};
  unsigned height = 1;
  Binding *binding = nullptr;
  Type *type = nullptr;
  /// Whether an aggregate is over `V`, and the same for every vertex.
  bool isGlobal = false;

  bool is(StringRef spelling) const { return name.text == spelling; }
  bool isList() const { return kind >= Vertices; }
};

struct Stmt {
  enum Kind {
    Step,   ///< `for` `variable` `in V` `body` `end`.
    Stop,   ///< `stop` `variable` `where` `value`.
    Repeat, ///< `do` `body` `until fix[fixed] || rounds[value]`.
    Let,    ///< `let` `variable` `=` `value`.
    If,     ///< `if` `value` `body` `else` `otherwise`.
    For,    ///< `for` `variable` `<-` `value` `body`.
    Write,  ///< `target` `name` `value`.
    Error,  ///< `error` `message`.
  };

  Kind kind;
  /// The first word, or the operator of a write.
  Name name;
  Binding *variable = nullptr;
  Expr *target = nullptr;
  Expr *value = nullptr;
  std::vector<Stmt *> body = {}, otherwise = {};
  SmallVector<Expr *, 0> fixed = {};
  std::string message = {};
  bool isRemote = false;

  /// How a write combines; `Store` for `:=`.
  greenmarl::Update getUpdate() const;
};

struct Program {
  /// The fields that `local` names.
  std::vector<Name> localFields;
  /// The parameters that `param` names, each with its default.
  std::vector<std::pair<Name, Name>> defaults;
  std::vector<Stmt *> body;
  /// The parameters and fields, in the order of their first mention.
  std::vector<Binding *> globals;
  bool isUndirected = false;

  std::deque<Expr> exprs;
  std::deque<Stmt> stmts;
  std::deque<Binding> bindings;
  std::deque<Type> types;
};

/// The name of the parameter that `.val` of an edge reads.
constexpr llvm::StringLiteral kEdgeValue = "val";

void parse(StringRef text, Program &program, Diagnostics &diags);

/// Resolves names and infers types.
void infer(Program &program, Diagnostics &diags);

/// Parses, and infers if that finds no error.
void analyze(StringRef text, Program &program, Diagnostics &diags);

/// Adds a procedure `name` to `result`, ready to emit.
void translate(const Program &program, StringRef name,
               greenmarl::Program &result, Diagnostics &diags);

} // namespace gm::palgol

#endif // GM_FRONTEND_PALGOL_AST_H
