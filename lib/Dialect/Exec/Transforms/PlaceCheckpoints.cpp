//===- PlaceCheckpoints.cpp - Where a run can be saved and resumed --------===//
//
// An op is *top-level* if only `scf.if` is around it, so it runs at most once.
// With the ops numbered in the order of the text, a value is then live at a
// top-level loop if it is defined before the loop and used in or after it.
//
// A resumed run repeats the code before the loop, which need not give the same
// values twice. So all that is live is saved, except what follows from the
// parameters alone. Such a scalar moves to a stack slot, where resuming can
// replace it for all later uses, and LLVM puts it back in a register.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Support/Loops.h"

namespace gm::exec {
#define GEN_PASS_DEF_PLACECHECKPOINTS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// The top-level op that is or holds `op`.
static Operation *getTopLevel(Operation *op) {
  Operation *top = op;
  for (; !isa<func::FuncOp>(op); op = op->getParentOp())
    if (!isa<scf::IfOp>(op))
      top = op;
  return top;
}

static bool isHandle(Value value) {
  Type type = value.getType();
  return isa<graph::PropertyType, RouteType>(type) ||
         (graph::isCollection(type) && getContainer(value) == value);
}

static bool isWord(Type type) {
  return graph::isScalar(type) || type.isIntOrIndex();
}

static bool isCell(Value value) {
  auto cell = value.getDefiningOp<memref::AllocaOp>();
  return cell && cell.getType().getRank() == 0 &&
         isWord(cell.getType().getElementType());
}

namespace {
/// What a loop must save.
struct State {
  Operation *loop;
  Values handles, scalars, cells;
  /// Why it cannot, if it cannot.
  StringRef obstacle;
};

class Liveness {
public:
  explicit Liveness(func::FuncOp function);

  /// Ask for the loops in their order.
  State stateAt(Operation *loop);

private:
  void noteUses(Operation *op);
  void noteResults(Operation *op);
  bool isOverwrittenAfter(Value cell, Operation *loop) const;
  void classify(Value value, State &state) const;

  DenseMap<Operation *, size_t> numbers;
  DenseMap<Value, size_t> lastUses;
  DenseSet<Value> written;
  /// The values that are the same in every run.
  DenseSet<Value> repeatable;
  /// The other top-level values, each with the number of its definition.
  SmallVector<std::pair<size_t, Value>> definitions;
  size_t numReached = 0;
  bool isPastLoop = false;
  Values live;
};
} // namespace

Liveness::Liveness(func::FuncOp function) {
  for (Value parameter : function.getArguments()) {
    if (isHandle(parameter) || isa<graph::RelationType>(parameter.getType()))
      definitions.emplace_back(0, parameter);
    else
      repeatable.insert(parameter);
  }
  function.getBody().walk<WalkOrder::PreOrder>([&](Operation *op) {
    numbers.try_emplace(op, numbers.size() + 1);
    noteUses(op);
    if (getTopLevel(op) == op)
      noteResults(op);
  });
  // The caller reads them.
  for (Value parameter : function.getArguments())
    lastUses[parameter] = SIZE_MAX;
}

void Liveness::noteUses(Operation *op) {
  if (isa<FreeOp, memref::DeallocOp>(op))
    return;
  Footprint footprint;
  footprint.addOwn(op);
  Values used(op->getOperands());
  llvm::append_range(used, footprint.reads);
  llvm::append_range(used, footprint.writes);
  for (Value value : used)
    lastUses[value] = numbers.size();
  if (footprint.unknown)
    written.insert_range(used);
  // The mirrors of what never changes are the same after any refresh.
  else if (!isa<RefreshOp, AwaitOp>(op))
    written.insert_range(footprint.writes);
}

void Liveness::noteResults(Operation *op) {
  bool repeats = op->getNumRegions() == 0 &&
                 (isMemoryEffectFree(op) || graph::onlyMayStop(op) ||
                  isa<FetchRowOp>(op)) &&
                 llvm::all_of(op->getOperands(), [&](Value operand) {
                   return repeatable.contains(operand);
                 });
  // A run that resumes does all again that comes before its first loop.
  isPastLoop |= isa<LoopLikeOpInterface>(op) &&
                llvm::any_of(collect<Operation *>(op), isCollective);
  repeats |= isa<graph::DeriveOp>(op) && !isPastLoop;
  for (Value result : op->getResults()) {
    // An outbox is empty between two rounds.
    if (repeats || isa<OutboxOp, graph::SubgraphOp, graph::DiscardOp>(op))
      repeatable.insert(result);
    else
      definitions.emplace_back(numbers.size(), result);
  }
}

/// Whether the cell is set anew before each use, as an accumulator is.
bool Liveness::isOverwrittenAfter(Value cell, Operation *loop) const {
  Operation *first =
      *llvm::min_element(cell.getUsers(), [&](Operation *a, Operation *b) {
        return numbers.at(a) < numbers.at(b);
      });
  if (!isa<memref::StoreOp>(first) || numbers.at(first) <= numbers.at(loop))
    return false;
  // Only later statements of the function use it.
  if (!cell.getParentBlock()->findAncestorOpInBlock(*loop)->isAncestor(first))
    return true;
  return llvm::all_of(cell.getUsers(), [&](Operation *user) {
    return first->getBlock()->findAncestorOpInBlock(*user);
  });
}

/// Whether answers wait in a route as the loop starts. Only requests are saved.
static bool holdsAnswers(Value route, Operation *loop) {
  return llvm::any_of(route.getUsers(), [&](Operation *user) {
    auto reply = dyn_cast<ReplyOp>(user);
    return reply && reply.getInto().empty() && !loop->isAncestor(reply);
  });
}

void Liveness::classify(Value value, State &state) const {
  if (isa<RouteType>(value.getType()) && holdsAnswers(value, state.loop)) {
    state.obstacle = "the loop uses values that were fetched before it";
  } else if (isHandle(value)) {
    if (written.contains(value))
      state.handles.push_back(value);
  } else if (isWord(value.getType())) {
    state.scalars.push_back(value);
  } else if (isCell(value)) {
    if (!isOverwrittenAfter(value, state.loop))
      state.cells.push_back(value);
  } else if (isa<graph::RelationType>(value.getType())) {
    if (llvm::any_of(value.getUsers(), [&](Operation *user) {
          return numbers.at(getTopLevel(user)) <= numbers.at(state.loop);
        }))
      state.obstacle = "a table has got rows by then";
  } else if (isa<graph::GraphType>(value.getType())) {
    state.obstacle = "it uses a graph that was derived after an earlier loop";
  } else if (value.getDefiningOp<memref::AllocOp>()) {
    state.obstacle = "a vector variable is in use across the loop";
  } else if (graph::isCollection(value.getType())) {
    state.obstacle = "a collection inside another is in use across the loop";
  } else {
    state.obstacle = "the neighbours or the address of a computed node are in "
                     "use across the loop";
  }
}

State Liveness::stateAt(Operation *loop) {
  size_t number = numbers.at(loop);
  for (; numReached < definitions.size() &&
         definitions[numReached].first < number;
       ++numReached)
    live.push_back(definitions[numReached].second);
  llvm::erase_if(live,
                 [&](Value value) { return lastUses.lookup(value) < number; });
  State state{loop, {}, {}, {}, {}};
  for (Value value : live) {
    Operation *source = value.getDefiningOp();
    if (value.getParentRegion()->isAncestor(loop->getParentRegion()) &&
        !(source && source->isAncestor(loop)))
      classify(value, state);
  }
  return state;
}

//===----------------------------------------------------------------------===//
// Rewriting
//===----------------------------------------------------------------------===//

/// Moves a top-level scalar to a cell, which each top-level user loads once.
static void moveToCell(Value scalar, Value cell) {
  DenseMap<Operation *, Value> loads;
  for (OpOperand &use : llvm::make_early_inc_range(scalar.getUses())) {
    Operation *user = getTopLevel(use.getOwner());
    Value &load = loads[user];
    if (!load)
      load = Writer(user).make<memref::LoadOp>(cell);
    use.set(load);
  }
  Writer::afterValue(scalar).make<memref::StoreOp>(scalar, cell);
}

static Values withContents(Writer &b, ValueRange carried, ValueRange cells) {
  Values values(carried);
  for (Value cell : cells)
    values.push_back(b.make<memref::LoadOp>(cell));
  return values;
}

/// Each scalar of the state has a cell among its cells by now.
static void instrument(const State &state, int32_t number) {
  Operation *loop = state.loop;
  // What the arguments of the loop's head start from.
  SmallVector<OpOperand *> starts;
  auto counted = dyn_cast<scf::ForOp>(loop);
  if (counted)
    starts.push_back(&counted.getLowerBoundMutable());
  for (OpOperand &init :
       counted ? counted.getInitsMutable() : loop->getOpOperands())
    starts.push_back(&init);

  Writer b(loop);
  Values values = withContents(
      b, llvm::map_to_vector(starts, [](OpOperand *use) { return use->get(); }),
      state.cells);
  ValueRange resumed = b.make<ResumeOp>(ValueRange(values).getTypes(), number,
                                        state.handles, values)
                           .getResults();
  for (auto [start, value] : llvm::zip(starts, resumed))
    start->set(value);
  for (auto [cell, value] :
       llvm::zip_equal(state.cells, resumed.drop_front(starts.size())))
    b.make<memref::StoreOp>(value, cell);

  Block &head = loop->getRegion(0).front();
  b.setInsertionPointToStart(&head);
  b.make<CheckpointOp>(withContents(b, head.getArguments(), state.cells));
}

/// The top-level loops around parallel work, and the solo regions.
static SmallVector<Operation *> findCandidates(func::FuncOp function) {
  SmallVector<Operation *> found;
  function.getBody().walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isa<scf::IfOp>(op))
      return WalkResult::advance();
    if (isa<graph::FixpointOp, scf::WhileOp, scf::ForOp, SoloOp>(op) &&
        llvm::any_of(collect<Operation *>(op), isCollective))
      found.push_back(op);
    return WalkResult::skip();
  });
  return found;
}

/// The loops that can be saved. Each other candidate gets its reason.
static SmallVector<State> findStates(func::FuncOp function) {
  auto refuse = [&](Operation *op, StringRef reason) {
    Writer(getTopLevel(op)).make<NoCheckpointOp>(reason)->setLoc(op->getLoc());
  };
  auto foreign = collect<graph::ForeignOp>(function);
  if (!foreign.empty()) {
    refuse(foreign.front(), "foreign code may have state of its own");
    return {};
  }
  SmallVector<State> states;
  Liveness liveness(function);
  for (Operation *op : findCandidates(function)) {
    if (isa<SoloOp>(op))
      refuse(op, "the loop is sequential, and runs on one rank alone");
    else if (!op->getRegion(0).getOps<ProgressOp>().empty())
      refuse(op, "the loop is asynchronous, so the ranks never meet in it");
    else if (State state = liveness.stateAt(op); !state.obstacle.empty())
      refuse(op, state.obstacle);
    else
      states.push_back(std::move(state));
  }
  return states;
}

namespace {
struct PlaceCheckpoints : exec::impl::PlaceCheckpointsBase<PlaceCheckpoints> {
  void runOnOperation() override;
};
} // namespace

void PlaceCheckpoints::runOnOperation() {
  func::FuncOp function = getOperation();
  if (!function->hasAttr(graph::GraphDialect::kEntryAttr) ||
      containsOp<ResumeOp, NoCheckpointOp>(function))
    return;
  SmallVector<State> states = findStates(function);

  llvm::MapVector<Value, Value> cells;
  for (auto [number, state] : llvm::enumerate(states)) {
    for (Value scalar : state.scalars) {
      Value &cell = cells[scalar];
      if (!cell)
        cell =
            Writer(&function.front().front())
                .make<memref::AllocaOp>(MemRefType::get({}, scalar.getType()));
      state.cells.push_back(cell);
    }
    instrument(state, static_cast<int32_t>(number));
  }
  for (auto [scalar, cell] : cells)
    moveToCell(scalar, cell);
}
