//===- VectorBatch.cpp - Searches with a vector at each node --------------===//
//
// The searches of a batch go down their levels together, and back up. A node
// is visited once for each depth at which some search has it, for all those
// searches. Each property that they write for their own use becomes one of
// vectors. What they reduce into other properties gets there early, which the
// loop cannot see.
//
//===----------------------------------------------------------------------===//

#include "MultiSource.h"
#include "Vectorizer.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

namespace {
/// A property that each search has its own of.
struct Private {
  Value property;
  StartValues start;
  /// Whether code outside the search may read what it leaves.
  bool isReadLater;
  Value vectors = nullptr;
};

class VectorBatch : public Batch {
public:
  VectorBatch(Operation *loop, BfsOp search, int64_t width);
  Verdict analyze();

private:
  std::string describe() const override {
    return "up to " + std::to_string(width) +
           " searches run at once, each in a lane of a vector";
  }
  void declare(Writer &b) override;
  void inspect(Writer &b, Value roots, Value lanes) override;
  Values execute(Writer &b, const IRMapping &copies, Value lane,
                 Value lanes) override;

  Verdict classify(Value handle);
  Verdict findInputs(Operation *code);
  bool dependsOnRoot(Value value);
  void computeInputs(Writer &b, Value roots, Value lanes);
  void fillPrivates(Writer &b);
  Values visit(Writer &b, Region &region, Value level, ValueRange carried,
               Value mask);
  Values goBack(Writer &b, MultiSource &searches, Value depths, Value depth,
                Value heights, ValueRange carried);

  Operation *loop;
  Footprint iteration;
  /// Computes what depends on nothing but the root and the loop's invariants.
  Slicer slicer;
  Vectorizer vectorizer;
  SmallVector<Private> privates;
  llvm::SetVector<Value> inputs;
  /// For each result of the search, a map from the lane to its value.
  Values outcomes;
};
} // namespace

//===----------------------------------------------------------------------===//
// The proof
//===----------------------------------------------------------------------===//

VectorBatch::VectorBatch(Operation *loop, BfsOp search, int64_t width)
    : Batch(search, width), loop(loop), iteration(loop),
      slicer(loop, search.getRoot(),
             [this](Operation *op) {
               return isa<LoadOp, DegreeOp>(op) &&
                      !iteration.mayWrite(op->getOperand(0)) &&
                      op->getOperand(1) == this->search.getRoot();
             }),
      vectorizer(width) {}

/// Turns `n.x = n.x + term` into `n.x += term`, if that is all that `search`
/// does with the property.
static void raiseIncrements(BfsOp search) {
  for (StoreOp store : collect<StoreOp>(search)) {
    Operation *sum = store.getValue().getDefiningOp();
    if (!isa_and_nonnull<arith::AddIOp, arith::AddFOp>(sum) ||
        !sum->hasOneUse() ||
        findPlace(search, store.getKey()) != Place::Visited ||
        llvm::count_if(store.getProperty().getUsers(), [&](Operation *user) {
          return search->isAncestor(user);
        }) != 2)
      continue;
    for (unsigned side : {0, 1}) {
      auto old = sum->getOperand(side).getDefiningOp<LoadOp>();
      if (!old || !old->hasOneUse() || old->getBlock() != store->getBlock() ||
          old->getOperands() != store->getOperands().drop_back())
        continue;
      Writer(store).make<ReduceOp>(Reduction::Add, store.getProperty(),
                                   store.getKey(), sum->getOperand(1 - side));
      for (Operation *dead : {&*store, sum, &*old})
        dead->erase();
      break;
    }
  }
}

/// Whether the loop does nothing with a property or a map but reduce into it,
/// always in the same way.
static bool isOnlyReduced(Operation *loop, Value handle) {
  llvm::SmallDenseSet<Reduction> kinds;
  for (Operation *user : handle.getUsers()) {
    if (!loop->isAncestor(user))
      continue;
    if (!isa<ReduceOp, UpdateOp>(user) || user->getNumOperands() != 3)
      return false;
    kinds.insert(isa<ReduceOp>(user) ? cast<ReduceOp>(user).getKind()
                                     : cast<UpdateOp>(user).getKind());
  }
  return kinds.size() == 1 && !kinds.contains(Reduction::Any) &&
         !kinds.contains(Reduction::Sum) && !isDefinedInside(handle, loop);
}

Verdict VectorBatch::classify(Value handle) {
  if (isDefinedInside(handle, search) || isOnlyReduced(loop, handle) ||
      (!iteration.mayWrite(handle) && !isDefinedInside(handle, loop)))
    return std::nullopt;
  std::string name = gm::describe(handle);
  auto type = dyn_cast<PropertyType>(handle.getType());
  if (!type || !isa<NodeType>(type.getKey()) ||
      !type.getValue().isIntOrFloat() ||
      !isVector(vectorizer.typeOf(type.getValue())))
    return Obstacle{search, "they change " + name +
                                ", which is no node property of numbers"};
  Private own{handle, StartValues(loop, search, handle),
              !handle.getDefiningOp<PropertyOp>()};
  for (Operation *user : handle.getUsers()) {
    if (!search->isAncestor(user)) {
      own.isReadLater |= !isa<StoreOp>(user);
      continue;
    }
    auto access = dyn_cast<AccessOpInterface>(user);
    Place place =
        access ? findPlace(search, access.getAccessKey()) : Place::Elsewhere;
    if (place == Place::Elsewhere ||
        (place != Place::Visited && !isa<LoadOp>(user)))
      return Obstacle{user, "this uses " + name + " at another node"};
  }
  if (!own.start.everywhere &&
      (own.isReadLater || !seesOnlyOwnValues(loop, search, handle)))
    return Obstacle{search, "one may see what another has left in " + name};
  if (auto fill = dyn_cast_if_present<ForeachOp>(own.start.everywhere)) {
    Footprint footprint(fill);
    if (fill.getNumResults() != 0 || footprint.writes.size() != 1 ||
        llvm::any_of(footprint.reads,
                     [&](Value read) { return iteration.mayWrite(read); }))
      return Obstacle{fill, "this does more than give " + name + " its start"};
  }
  privates.push_back(own);
  vectorizer.varying.insert(handle);
  return std::nullopt;
}

bool VectorBatch::dependsOnRoot(Value value) {
  Value root = search.getRoot();
  return value == root ||
         llvm::any_of(slicer.getOps(value), [&](Operation *op) {
           return llvm::is_contained(getInputs(op), root);
         });
}

/// The inputs of `code` are what it takes from earlier in the iteration, and
/// what it computes from the root alone.
Verdict VectorBatch::findInputs(Operation *code) {
  auto note = [&](Value value) {
    if (dependsOnRoot(value))
      vectorizer.varying.insert(value);
    if (value.getType().isIntOrFloat() || !dependsOnRoot(value))
      inputs.insert(value);
  };
  for (Value value : getInputs(code)) {
    if (vectorizer.varying.contains(value) || !isDefinedInside(value, loop))
      continue;
    if (!slicer.canCompute(value))
      return Obstacle{code, "each starts from a value that does not follow "
                            "from its root"};
    note(value);
  }
  code->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (op == code || op->getNumResults() == 0 ||
        !slicer.canCompute(op->getResult(0)) ||
        !dependsOnRoot(op->getResult(0)))
      return WalkResult::advance();
    llvm::for_each(op->getResults(), note);
    return WalkResult::skip();
  });
  return std::nullopt;
}

Verdict VectorBatch::analyze() {
  if (!search.getNavigator().empty())
    return Obstacle{search, "it has a navigator"};
  Footprint own(search);
  if (own.mayStop && iteration.actsOutside)
    return Obstacle{search, "one may stop the run before another has printed"};
  for (Operation *op : collect<Operation *>(search)) {
    bool isForward = search.getForward().isAncestor(op->getParentRegion());
    if (isa<UpEdgesOp, DownEdgesOp>(op) &&
        (isa<UpEdgesOp>(op) != isForward ||
         findPlace(search, op->getOperand(1)) != Place::Visited))
      return Obstacle{op, "this looks at a level that is not the last one"};
    if (isa<ForeachOp, ForOp>(op) &&
        isa<BlockArgument>(op->getOperand(0)) == bool(getOutermostForeach(op)))
      return Obstacle{op, "this loop is neither over a level nor inside one"};
  }
  own.reads.insert_range(own.writes);
  for (Value handle : own.reads)
    if (Verdict verdict = classify(handle))
      return verdict;

  SmallVector<Operation *> code{search};
  for (Private &each : privates) {
    if (isa_and_nonnull<ForeachOp>(each.start.everywhere))
      code.push_back(each.start.everywhere);
    if (each.start.atRoot)
      if (Verdict verdict = findInputs(each.start.atRoot))
        return verdict;
  }
  for (Operation *op : code)
    if (Verdict verdict = findInputs(op))
      return verdict;
  for (Operation *op : code)
    if (Verdict verdict = vectorizer.analyze(op))
      return verdict;
  return std::nullopt;
}

BatchOrObstacle graph::batchInVectors(Operation *loop, BfsOp search,
                                      int64_t width) {
  raiseIncrements(search);
  auto batch = std::make_unique<VectorBatch>(loop, search, width);
  if (Verdict verdict = batch->analyze())
    return *verdict;
  return batch;
}

//===----------------------------------------------------------------------===//
// The batch
//===----------------------------------------------------------------------===//

static Value makeVectors(Writer &b, Value graph, Type type, StringAttr name) {
  Value vectors =
      b.make<PropertyOp>(PropertyType::get(b.nodeType(), type), graph);
  if (name)
    setSourceName(vectors, name.getValue());
  return vectors;
}

void VectorBatch::declare(Writer &b) {
  for (Type type : search.getResultTypes()) {
    outcomes.push_back(
        b.make<CollectionOp>(MapType::get(b.getI64Type(), type)));
    setSourceName(outcomes.back(), "results of the batch");
  }
  for (Private &each : privates) {
    Type type = vectorizer.typeOf(getValueType(each.property.getType()));
    each.vectors =
        makeVectors(b, search.getGraph(), type, getSourceName(each.property));
    vectorizer.mapping.map(each.property, each.vectors);
  }
}

/// A lane that no search uses repeats the last one.
void VectorBatch::computeInputs(Writer &b, Value roots, Value lanes) {
  SmallVector<IRMapping> copies(width);
  Value last = b.plus(lanes, -1);
  for (auto [lane, copy] : llvm::enumerate(copies))
    copy.map(search.getRoot(),
             b.make<ItemOp>(
                 roots, b.make<arith::MinSIOp>(b.i64(int64_t(lane)), last)));
  for (Value input : inputs) {
    Values each;
    bool differs = vectorizer.varying.contains(input);
    for (IRMapping &copy :
         MutableArrayRef(copies).take_front(differs ? width : 1))
      each.push_back(slicer.clone(b, input, copy));
    vectorizer.mapping.map(input,
                           differs ? vectorizer.pack(b, each)[0] : each[0]);
  }
}

void VectorBatch::fillPrivates(Writer &b) {
  vectorizer.lanesOf = [](Value, Value) { return Value(); };
  Value all = b.number(vectorizer.typeOf(b.getI1Type()), 1);
  for (Private &each : privates) {
    if (isa_and_nonnull<ForeachOp>(each.start.everywhere))
      vectorizer.emit(b, each.start.everywhere, all);
    else if (each.start.everywhere)
      b.forEach(b.make<NodesOp>(search.getGraph()), [&](Value node) {
        b.make<StoreOp>(each.vectors, node,
                        b.number(getValueType(each.vectors.getType()), 0));
      });
  }
}

/// Runs a region of the search for one level, in the lanes that have it.
Values VectorBatch::visit(Writer &b, Region &region, Value level,
                          ValueRange carried, Value mask) {
  vectorizer.mapping.map(region.getArgument(0), b.make<MembersOp>(level));
  vectorizer.mapping.map(region.getArguments().drop_front(), carried);
  Values next = vectorizer.emit(b, region.front(), mask);
  for (auto [value, old] : llvm::zip_equal(next, carried))
    value = b.make<arith::SelectOp>(mask, value, old);
  return next;
}

/// Gives the masks of a level's nodes by `ofNode`. The mask of an edge is the
/// word that its far end has in `passed`.
static auto maskLevels(Writer &b, Vectorizer &vectorizer, BfsOp search,
                       Direction direction, Value passed,
                       const std::function<Value(Value)> &ofNode) {
  return [=, &b, &vectorizer](Value range, Value item) mutable -> Value {
    if (isa<BlockArgument>(range))
      return ofNode(item);
    if (!isa<UpEdgesOp, DownEdgesOp>(range.getDefiningOp()))
      return nullptr;
    return vectorizer.toMask(
        b, b.load(passed, b.farEnd(direction, search.getGraph(), item)));
  };
}

static Value splat(Writer &b, Type type, Value scalar) {
  return b.make<vector::BroadcastOp>(type, scalar);
}

/// Levels count from 1. `heights` has the number of levels of each search.
Values VectorBatch::goBack(Writer &b, MultiSource &searches, Value depths,
                           Value depth, Value heights, ValueRange carried) {
  Value below = searches.makeWords("searches that have left");
  Values start = vectorizer.unpack(b, carried);
  start.push_back(b.plus(depth, -1));
  Values last = b.whileLoop(
      start,
      [&](ValueRange state) {
        return b.compare(Predicate::sgt, state.back(), 0);
      },
      [&](ValueRange state) {
        Value here = splat(b, heights.getType(), state.back());
        auto ofNode = [&](Value node) {
          return b.compare(Predicate::eq, b.load(depths, node), here);
        };
        vectorizer.lanesOf = maskLevels(b, vectorizer, search,
                                        search.getDirection(), below, ofNode);
        b.make<RestoreOp>(searches.level);
        Values next = vectorizer.unpack(
            b, visit(b, search.getBackward(), searches.level,
                     vectorizer.pack(b, state.drop_back()),
                     b.compare(Predicate::sle, here, heights)));
        b.forEach(b.make<MembersOp>(searches.level), [&](Value node) {
          b.make<StoreOp>(
              below, node,
              b.make<arith::OrIOp>(b.load(below, node),
                                   vectorizer.toWord(b, ofNode(node))));
        });
        next.push_back(b.plus(state.back(), -1));
        return next;
      });
  return vectorizer.pack(b, ValueRange(last).drop_back());
}

void VectorBatch::inspect(Writer &b, Value roots, Value lanes) {
  computeInputs(b, roots, lanes);
  fillPrivates(b);
  MultiSource searches(b, search, roots, lanes, width);
  auto ofNode = [&](Value node) {
    return vectorizer.toMask(
        b, b.make<arith::XOrIOp>(b.load(searches.reached, node),
                                 b.load(searches.above, node)));
  };
  auto forEachOfLevel = [&](Value property, Value vector) {
    b.forEach(b.make<MembersOp>(searches.level), [&](Value node) {
      vectorizer.update(b, Reduction::Any, property, node, vector,
                        ofNode(node));
    });
  };
  for (Private &each : privates)
    if (StoreOp store = each.start.atRoot)
      forEachOfLevel(each.vectors, vectorizer.widen(b, store.getValue()));

  Type counters = vectorizer.typeOf(b.getI32Type());
  Value depths;
  if (!search.getBackward().empty())
    depths =
        makeVectors(b, search.getGraph(), counters, b.getStringAttr("depths"));
  // The state has the search's carried values, the depth of the last level that
  // each lane has found, and the depth of this one.
  Values start = vectorizer.unpack(
      b, llvm::map_to_vector(search.getInits(), [&](Value init) {
        return vectorizer.widen(b, init);
      }));
  for (int64_t lane = 0; lane < width; ++lane)
    start.push_back(b.make<arith::ExtUIOp>(
        b.getI32Type(), b.compare(Predicate::sgt, lanes, lane)));
  start.push_back(b.i32(1));
  vectorizer.lanesOf =
      maskLevels(b, vectorizer, search, opposite(search.getDirection()),
                 searches.above, ofNode);
  Values last = b.whileLoop(
      start, [&](ValueRange) { return searches.goesOn(); },
      [&](ValueRange state) {
        Values carried = vectorizer.pack(b, state.drop_back());
        Value heights = carried.pop_back_val();
        Value here = splat(b, counters, state.back());
        Values next = vectorizer.unpack(
            b, visit(b, search.getForward(), searches.level, carried,
                     b.compare(Predicate::eq, heights, here)));
        if (depths) {
          forEachOfLevel(depths, here);
          b.make<SaveOp>(searches.level);
        }
        Value deeper = b.plus(state.back(), 1);
        for (auto [size, height] : llvm::zip_equal(
                 searches.descend(), state.drop_back().take_back(width)))
          next.push_back(b.make<arith::SelectOp>(
              b.compare(Predicate::sgt, size, 0), deeper, height));
        next.push_back(deeper);
        return next;
      });
  Values carried = vectorizer.pack(b, ValueRange(last).drop_back());
  Value heights = carried.pop_back_val();
  if (depths)
    carried = goBack(b, searches, depths, last.back(), heights, carried);
  for (auto [outcome, vector] : llvm::zip_equal(outcomes, carried))
    for (auto [lane, value] : llvm::enumerate(vectorizer.unpack(b, vector)))
      b.make<UpdateOp>(Reduction::Any, outcome, b.i64(int64_t(lane)), value);
}

Values VectorBatch::execute(Writer &b, const IRMapping &copies, Value lane,
                            Value) {
  Value index = b.make<arith::IndexCastOp>(b.getIndexType(), lane);
  for (Private &each : privates)
    if (each.isReadLater)
      b.forEach(b.make<NodesOp>(search.getGraph()), [&](Value node) {
        b.make<StoreOp>(copies.lookupOrDefault(each.property), node,
                        b.make<vector::ExtractOp>(b.load(each.vectors, node),
                                                  OpFoldResult(index)));
      });
  return llvm::map_to_vector(outcomes, [&](Value outcome) -> Value {
    return b.make<GetOp>(outcome, lane);
  });
}
