//===- Infer.cpp - Names and types ----------------------------------------===//
//
// Types are found by unification, in one pass. There is no occurs check: a type
// that contains itself is refused at the end, like any that is too wide.
//
//===----------------------------------------------------------------------===//

#include "Palgol/AST.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;

namespace gm::palgol {

using greenmarl::Update;

/// The most scalars that one value may hold.
constexpr int kMaxWidth = 8;

namespace {
class Inference {
public:
  Inference(Program &program, Diagnostics &diags)
      : program(program), diags(diags) {}

  void run();

private:
  Type *make(Type::Kind kind, Type *first = nullptr, Type *second = nullptr) {
    return &program.types.emplace_back(Type{kind, {first, second}});
  }
  /// Reports unless `expr`, already visited, can have the type `wanted`.
  void require(const Expr *expr, Type *wanted, const Twine &what);
  Type *check(Expr *expr, Type::Kind kind, const Twine &what);
  void declare(Binding *variable, Type *type);
  [[nodiscard]] auto enterScope() {
    return scope_exit([this, size = locals.size()] {
      for (; locals.size() > size; locals.pop_back())
        localsByName[locals.back()->name.text].pop_back();
    });
  }
  Binding *getGlobal(Binding::Kind kind, Name name);

  Type *visit(Expr *expr);
  Type *visitList(Expr *list);
  Type *inferValue(Expr *expr);
  Type *inferVariable(Expr *expr);
  Type *inferBinary(Expr *expr);
  Type *inferAggregate(Expr *expr);
  void visit(ArrayRef<Stmt *> block);
  void visitWrite(Stmt &write);
  void visitRepeat(Stmt &repeat);
  void setDefault(Name name, Name value);
  void finish(Expr &expr);

  Program &program;
  Diagnostics &diags;
  StringMap<Binding *> globals;
  std::vector<Binding *> locals;
  StringMap<SmallVector<Binding *, 1>> localsByName;
  /// The least depth of a variable, and whether `V` is, in the aggregate.
  size_t outermostUse = 0;
  bool usesVertices = false;
  /// The first `Nbr`, and the first `In` or `Out`.
  Name undirected, directed;
  DenseMap<const Binding *, const Stmt *> remoteWritesOfStep;
  /// For each field, where the latest write to it is.
  DenseMap<const Binding *, const char *> latestWrites;
};
} // namespace

static bool unify(Type *a, Type *b, int depth = 0) {
  a = a->resolve();
  b = b->resolve();
  if (a == b)
    return true;
  if (b->kind == Type::Unknown)
    std::swap(a, b);
  if (a->kind == Type::Unknown) {
    if (a->isId && (b->kind == Type::Bool || b->isTuple()))
      return false;
    b->isId |= a->isId;
    a->link = b;
    return true;
  }
  if (a->kind != b->kind || depth > kMaxWidth)
    return false;
  if (a->isTuple() && !(unify(a->parts[0], b->parts[0], depth + 1) &&
                        unify(a->parts[1], b->parts[1], depth + 1)))
    return false;
  if (a->resolve() != b->resolve())
    a->resolve()->link = b->resolve();
  return true;
}

static std::string describe(Type *type) {
  type = type->resolve();
  return type->kind == Type::Unknown && type->isId ? "an id"
                                                   : quote(type->str());
}

void Inference::require(const Expr *expr, Type *wanted, const Twine &what) {
  if (unify(expr->type, wanted))
    return;
  auto [low, high] =
      std::minmax(wanted->resolve()->kind, expr->type->resolve()->kind);
  diags.error(
      expr->name.getLoc(),
      what + " must be " + describe(wanted) + ", but is " +
          describe(expr->type) +
          (low == Type::Number && high == Type::Vertex
               ? "; 'Id[v]' is a vertex's number, and 'inf' is no vertex"
               : ""));
  if (expr->binding && expr->binding->name.getLoc() != expr->name.getLoc())
    diags.note(expr->binding->name.getLoc(),
               quote(expr->name.text) + " first appears here");
}

Type *Inference::check(Expr *expr, Type::Kind kind, const Twine &what) {
  Type *type = make(kind);
  visit(expr);
  require(expr, type, what);
  return type;
}

//===----------------------------------------------------------------------===//
// Names
//===----------------------------------------------------------------------===//

void Inference::declare(Binding *variable, Type *type) {
  variable->type = type;
  variable->depth = locals.size();
  locals.push_back(variable);
  localsByName[variable->name.text].push_back(variable);
}

Binding *Inference::getGlobal(Binding::Kind kind, Name name) {
  Binding *&global = globals[name.text];
  if (!global) {
    global = &program.bindings.emplace_back(
        Binding{kind, name, make(Type::Unknown)});
    program.globals.push_back(global);
  }
  return global;
}

Type *Inference::inferVariable(Expr *expr) {
  StringRef name = expr->name.text;
  auto found = localsByName.find(name);
  if (found != localsByName.end() && !found->second.empty()) {
    expr->binding = found->second.back();
    outermostUse = std::min(outermostUse, expr->binding->depth);
    return expr->binding->type;
  }
  if (name == kEdgeValue) {
    diags.error(
        expr->name.getLoc(),
        "a parameter cannot be called 'val', which names the edges' values");
  } else if (!globals.contains(name)) {
    // A slip of the pen would silently add a parameter.
    SmallVector<StringRef> names;
    for (const Binding *local : ArrayRef(locals).take_back(100))
      names.push_back(local->name.text);
    std::string hint = found != localsByName.end()
                           ? "; the variable of that name is out of scope"
                       : name.size() > 3 ? suggest(name, names)
                                         : "";
    if (!hint.empty())
      diags.warning(expr->name.getLoc(),
                    quote(name) + " is a parameter" + hint);
  }
  expr->binding = getGlobal(Binding::Parameter, expr->name);
  return expr->binding->type;
}

//===----------------------------------------------------------------------===//
// Expressions
//===----------------------------------------------------------------------===//

Type *Inference::visit(Expr *expr) {
  if (!expr->isList())
    return expr->type = inferValue(expr);
  diags.error(expr->name.getLoc(), "a list is no value; it can only follow "
                                   "'<-' or an aggregate such as 'sum'");
  return expr->type = make(Type::Unknown);
}

Type *Inference::visitList(Expr *list) {
  if (list->kind == Expr::Vertices) {
    usesVertices = true;
    return list->type = make(Type::Vertex);
  }
  if (list->kind == Expr::Edges) {
    Name &first = list->is("Nbr") ? undirected : directed;
    first = first ? first : list->name;
    Type *vertex = check(list->operands[0], Type::Vertex,
                         "the index of " + quote(list->name.text));
    return list->type = make(Type::Ref, vertex, make(Type::Number));
  }
  if (list->kind != Expr::Comprehension) {
    diags.error(list->name.getLoc(), "expected a list: 'Nbr[v]', 'In[v]', "
                                     "'Out[v]', 'V' or a comprehension");
    return list->type = make(Type::Unknown);
  }
  auto scope = enterScope();
  for (Expr *qualifier : drop_begin(list->operands)) {
    if (qualifier->kind == Expr::Generator)
      declare(qualifier->binding, visitList(qualifier->operands[0]));
    else
      check(qualifier, Type::Bool, "a guard");
  }
  return list->type = visit(list->operands[0]);
}

Type *Inference::inferAggregate(Expr *expr) {
  size_t outerUse = std::exchange(outermostUse, SIZE_MAX);
  bool outerUsesVertices = std::exchange(usesVertices, false);
  Expr *list = expr->operands[0];
  Type *item = visitList(list);
  expr->isGlobal = usesVertices && outermostUse >= locals.size();
  outermostUse = std::min(outermostUse, outerUse);
  usesVertices = outerUsesVertices;

  if (expr->is("minimum") || expr->is("maximum"))
    return item;
  Type *result =
      make(expr->is("and") || expr->is("or") ? Type::Bool : Type::Number);
  if (!expr->is("length"))
    require(list, result, "an item of " + quote(expr->name.text));
  return result;
}

Type *Inference::inferBinary(Expr *expr) {
  StringRef op = expr->name.text;
  bool compares = is_contained({"==", "!=", "<", "<=", ">", ">="}, op);
  if (compares || is_contained({"&", "|", "^"}, op)) {
    Type *left = visit(expr->operands[0]);
    visit(expr->operands[1]);
    require(expr->operands[1], left, "the right side of " + quote(op));
    return compares ? make(Type::Bool) : left;
  }
  Type::Kind kind = op == "&&" || op == "||" ? Type::Bool : Type::Number;
  for (Expr *operand : expr->operands)
    check(operand, kind, "an operand of " + quote(op));
  return make(kind);
}

Type *Inference::inferValue(Expr *expr) {
  ArrayRef<Expr *> operands = expr->operands;
  std::string name = quote(expr->name.text);
  switch (expr->kind) {
  case Expr::Literal:
    return make(expr->is("inf")                         ? Type::Unknown
                : expr->is("true") || expr->is("false") ? Type::Bool
                                                        : Type::Number);
  case Expr::Variable:
    return inferVariable(expr);
  case Expr::Field:
    expr->binding = getGlobal(Binding::Field, expr->name);
    expr->binding->isInput |= !expr->binding->isWritten;
    check(operands[0], Type::Vertex, "the index of " + name);
    return expr->binding->type;
  case Expr::Id:
    check(operands[0], Type::Vertex, "the index of 'Id'");
    return &program.types.emplace_back(Type{.isId = true});
  case Expr::Tuple: {
    Type *first = expr->is("{")
                      ? check(operands[0], Type::Vertex, "a reference")
                      : visit(operands[0]);
    return make(expr->is("{") ? Type::Ref : Type::Pair, first,
                visit(operands[1]));
  }
  case Expr::Part: {
    bool isRef = expr->is("ref") || expr->is("val");
    Type *whole =
        make(isRef ? Type::Ref : Type::Pair,
             make(isRef ? Type::Vertex : Type::Unknown), make(Type::Unknown));
    visit(operands[0]);
    require(operands[0], whole, "the operand of " + name);
    return whole->parts[expr->is("snd") || expr->is("val")];
  }
  case Expr::Unary:
    return check(operands[0], expr->is("!") ? Type::Bool : Type::Number,
                 "the operand of " + name);
  case Expr::Binary:
    return inferBinary(expr);
  case Expr::Conditional: {
    check(operands[0], Type::Bool, "the condition");
    Type *then = visit(operands[1]);
    visit(operands[2]);
    require(operands[2], then, "the value after ':'");
    return then;
  }
  default:
    return inferAggregate(expr);
  }
}

//===----------------------------------------------------------------------===//
// Statements
//===----------------------------------------------------------------------===//

void Inference::visitWrite(Stmt &write) {
  Expr *target = write.target, *vertex = target->operands[0];
  Binding *field = target->binding = getGlobal(Binding::Field, target->name);
  std::string name = quote(target->name.text), op = quote(write.name.text);
  target->type = field->type;
  check(vertex, Type::Vertex, "the index of " + name);
  visit(write.value);
  field->isWritten = true;
  latestWrites[field] = target->name.text.data();

  Update update = write.getUpdate();
  if (update != Update::Store && update != Update::Min && update != Update::Max)
    require(target, make(update >= Update::And ? Type::Bool : Type::Number),
            "the target of " + op);
  unsigned numErrors = diags.getNumErrors();
  require(write.value, field->type, "the value of " + name);
  if (diags.getNumErrors() != numErrors &&
      field->name.getLoc() != target->name.getLoc())
    diags.note(field->name.getLoc(), name + " first appears here");

  if (!write.isRemote) {
    if (vertex->binding != locals.front())
      diags.error(vertex->name.getLoc(),
                  "a local write is to " + quote(locals.front()->name.text) +
                      "; put 'remote' before one to another vertex");
  } else if (update == Update::Store) {
    diags.error(
        write.name.getLoc(),
        "remote writes arrive in any order, so they must accumulate, as "
        "'+=', '|=' and '<?=' do");
  } else if (const Stmt *first =
                 remoteWritesOfStep.try_emplace(field, &write).first->second;
             first->getUpdate() != update) {
    diags
        .error(write.name.getLoc(),
               "remote writes arrive in any order, so those to " + name +
                   " in one step need one operator")
        .note(first->name.getLoc(), "the other is here");
  }
}

void Inference::visitRepeat(Stmt &repeat) {
  if (repeat.value)
    check(repeat.value, Type::Number, "the number of rounds");
  visit(repeat.body);
  for (Expr *field : repeat.fixed) {
    StringRef name = field->name.text;
    field->binding = globals.lookup(name);
    field->type = field->binding ? field->binding->type : make(Type::Unknown);
    if (!field->binding)
      diags.error(
          field->name.getLoc(),
          "unknown field " + quote(name) +
              (diags.isFull() ? "" : suggest(name, to_vector(globals.keys()))));
    else if (latestWrites.lookup(field->binding) < repeat.name.text.data())
      diags.warning(field->name.getLoc(),
                    "nothing in this loop writes " + quote(name));
  }
}

void Inference::visit(ArrayRef<Stmt *> block) {
  auto outer = enterScope();
  for (Stmt *stmt : block) {
    if (stmt->kind == Stmt::Let) {
      declare(stmt->variable, visit(stmt->value));
      continue;
    }
    auto inner = enterScope();
    switch (stmt->kind) {
    case Stmt::Repeat:
      visitRepeat(*stmt);
      continue;
    case Stmt::Write:
      visitWrite(*stmt);
      continue;
    case Stmt::For:
      declare(stmt->variable, visitList(stmt->value));
      break;
    default:
      if (stmt->variable) {
        remoteWritesOfStep.clear();
        declare(stmt->variable, make(Type::Vertex));
      }
      if (stmt->value)
        check(stmt->value, Type::Bool, "the condition");
    }
    visit(stmt->body);
    visit(stmt->otherwise);
  }
}

/// Whether a type has no more nodes than `budget`, which it uses up.
static bool fits(Type *type, int &budget) {
  type = type->resolve();
  if (--budget < 0)
    return false;
  return !type->isTuple() ||
         (fits(type->parts[0], budget) && fits(type->parts[1], budget));
}

void Inference::finish(Expr &expr) {
  int budget = 2 * kMaxWidth - 1;
  Type::Kind kind = expr.type->resolve()->kind;
  if (!fits(expr.type, budget))
    diags.error(expr.name.getLoc(),
                "this value contains itself, or has more than " +
                    Twine(kMaxWidth) + " parts");
  else if (expr.kind == Expr::Binary && kind > Type::Number)
    diags.error(expr.name.getLoc(), quote(expr.name.text) +
                                        " does not apply to " +
                                        describe(expr.type));
  else if (expr.is("inf") && kind == Type::Bool)
    diags.error(expr.name.getLoc(), "'inf' is no 'bool'");
}

void Inference::setDefault(Name name, Name value) {
  Binding *parameter = globals.lookup(name.text);
  bool isBool = value.text == "true" || value.text == "false";
  if (!parameter)
    diags.error(name.getLoc(),
                "nothing reads the parameter " + quote(name.text));
  else if (std::exchange(parameter->fallback, value))
    diags.error(name.getLoc(), quote(name.text) + " already has a default");
  else if (!unify(parameter->type, make(isBool ? Type::Bool : Type::Number)))
    diags.error(value.getLoc(), "the default of " + quote(name.text) +
                                    " must be " + describe(parameter->type));
}

void Inference::run() {
  visit(program.body);
  for (auto [name, value] : program.defaults)
    setDefault(name, value);
  for (Name name : program.localFields) {
    Binding *field = globals.lookup(name.text);
    if (field && field->isWritten)
      field->isLocal = true;
    else
      diags.error(name.getLoc(),
                  "nothing writes the local field " + quote(name.text));
  }
  for (Type &type : program.types)
    if (!type.link && type.kind == Type::Unknown)
      type.kind = type.isId ? Type::Vertex : Type::Number;
  for (Expr &expr : program.exprs)
    if (expr.type && diags.getNumErrors() == 0)
      finish(expr);
  program.isUndirected = static_cast<bool>(undirected);
  if (undirected && directed)
    diags
        .warning(directed.getLoc(),
                 quote(directed.text) + " is the same as 'Nbr' here")
        .note(undirected.getLoc(), "this makes the graph undirected");
}

void infer(Program &program, Diagnostics &diags) {
  Inference(program, diags).run();
}

} // namespace gm::palgol
