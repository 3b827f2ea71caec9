//===- Batch.cpp - Ways to run a loop's searches together -----------------===//

#include "Batch.h"

#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

void Batch::apply(const IRMapping &copies, Value roots, int64_t fewest) {
  BfsOp copy = getCopy(copies);
  Writer before = Writer::afterValue(roots), b(copy);
  declare(before);
  Value waiting = before.make<CollectionOp>(SeqType::get(b.getI64Type()));
  setSourceName(waiting, "searches of the batch");
  b.assertNotNil(copy.getRoot(), "traversal from NIL");
  Value left = b.make<SizeOp>(roots);
  b.ifThen(b.make<arith::AndIOp>(
               b.compare(Predicate::eq, b.make<SizeOp>(waiting), 0),
               b.compare(Predicate::sge, left,
                         std::clamp<int64_t>(fewest, 1, width))),
           [&] {
             Value lanes = b.make<arith::MinSIOp>(left, b.i64(width));
             inspect(b, roots, lanes);
             b.count(b.i64(0), lanes, [&](Value lane) {
               b.make<InsertOp>(End::Back, waiting, lane);
             });
           });
  Value numWaiting = b.make<SizeOp>(waiting);
  copy->replaceAllUsesWith(b.ifElse(
      b.compare(Predicate::sgt, numWaiting, 0),
      [&] {
        Value lane = b.make<PopOp>(End::Front, waiting);
        return execute(b, copies, lane,
                       b.make<arith::AddIOp>(lane, numWaiting));
      },
      [&] {
        b.make<PopOp>(End::Front, roots);
        return Values(b.clone(*copy)->getResults());
      }));
  copy.erase();
}

std::optional<bool> graph::matchRootTest(Value condition, Value node,
                                         Value root) {
  auto test = condition.getDefiningOp<arith::CmpIOp>();
  if (!test || (test.getPredicate() != Predicate::eq &&
                test.getPredicate() != Predicate::ne))
    return std::nullopt;
  auto has = [&](Value wanted) {
    return llvm::any_of(test->getOperands(), [&](Value side) {
      auto position = side.getDefiningOp<PositionOp>();
      return position && position.getElement() == wanted;
    });
  };
  if (!has(node) || !has(root))
    return std::nullopt;
  return test.getPredicate() == Predicate::eq;
}

/// The range of the loop that `item` is the item of, or null.
static Value getRangeOf(Value item) {
  auto argument = dyn_cast<BlockArgument>(item);
  Operation *loop = argument ? argument.getOwner()->getParentOp() : nullptr;
  return isa_and_nonnull<ForeachOp, ForOp>(loop) && argument.getArgNumber() == 0
             ? loop->getOperand(0)
             : nullptr;
}

Place graph::findPlace(BfsOp search, Value node) {
  if (Value range = getRangeOf(node))
    return isa<BlockArgument>(range) &&
                   range.getParentBlock()->getParentOp() == search
               ? Place::Visited
               : Place::Elsewhere;
  Operation *end = node.getDefiningOp();
  Value range = isa_and_nonnull<SourceOp, TargetOp>(end)
                    ? getRangeOf(end->getOperand(1))
                    : nullptr;
  Operation *edges = range ? range.getDefiningOp() : nullptr;
  if (!isa_and_nonnull<UpEdgesOp, DownEdgesOp>(edges) ||
      findPlace(search, edges->getOperand(1)) != Place::Visited)
    return Place::Elsewhere;
  bool isLower =
      isa<TargetOp>(end) == (search.getDirection() == Direction::Out);
  if (isLower != isa<DownEdgesOp>(edges))
    return Place::Elsewhere;
  return isLower ? Place::Below : Place::Above;
}

StartValues::StartValues(Operation *loop, BfsOp search, Value property) {
  for (Operation *op = search; op != loop; op = op->getParentOp())
    for (Operation *earlier = op; (earlier = earlier->getPrevNode());) {
      bool defines = earlier == property.getDefiningOp();
      if (!defines && !Footprint(earlier).mayWrite(property))
        continue;
      auto store = dyn_cast<StoreOp>(earlier);
      if (store && !atRoot && store.getKey() == search.getRoot()) {
        atRoot = store;
        continue;
      }
      if (defines || (getGraphOfNodeLoop(earlier) &&
                      overwrites(cast<ParallelLoop>(earlier), property)))
        everywhere = earlier;
      return;
    }
}

namespace {
/// Follows the visits of the root, or of another node, and notes whether they
/// have stored the node's element of a property yet.
struct Definition {
  void follow(Block &block, bool &isStored);

  BfsOp search;
  Value property;
  bool isRoot;
  /// Whether the node's element is read before it is stored.
  bool readsOwn = false;
};
} // namespace

void Definition::follow(Block &block, bool &isStored) {
  for (Operation &op : block) {
    auto access = dyn_cast<AccessOpInterface>(op);
    if (access && access.getProperty() == property &&
        findPlace(search, access.getAccessKey()) == Place::Visited) {
      readsOwn |= !isStored && !isa<StoreOp>(op);
      isStored |= isa<StoreOp>(op);
    }
    SmallVector<bool> after(op.getNumRegions(), isStored);
    auto branch = dyn_cast<scf::IfOp>(op);
    auto visit = branch ? getOutermostForeach(branch) : nullptr;
    std::optional<bool> atRoot;
    if (visit)
      atRoot = matchRootTest(branch.getCondition(), visit.getItem(),
                             search.getRoot());
    for (auto [number, region] : llvm::enumerate(op.getRegions())) {
      if (atRoot && number != (*atRoot != isRoot))
        after[number] = true;
      else if (!region.empty())
        follow(region.front(), after[number]);
    }
    // Every node is in a level, and all but the root have an edge from above.
    bool runs = branch;
    if (auto loop = dyn_cast<ForeachOp>(op)) {
      auto up = loop.getRange().getDefiningOp<UpEdgesOp>();
      runs =
          findPlace(search, loop.getItem()) == Place::Visited ||
          (up && !isRoot && findPlace(search, up.getNode()) == Place::Visited);
    }
    isStored |= runs && !llvm::is_contained(after, false);
  }
}

bool graph::seesOnlyOwnValues(Operation *loop, BfsOp search, Value property,
                              bool isUniform) {
  StartValues start(loop, search, property);
  if (start.everywhere && !isUniform)
    return true;
  auto reads = [&](Region &region, Place place) {
    return llvm::any_of(property.getUsers(), [&](Operation *user) {
      auto load = dyn_cast<LoadOp>(user);
      return load && region.isAncestor(load->getParentRegion()) &&
             findPlace(search, load.getKey()) == place;
    });
  };
  Region &forward = search.getForward(), &backward = search.getBackward();
  if (reads(forward, Place::Below) || reads(forward, Place::Elsewhere) ||
      reads(backward, Place::Elsewhere))
    return false;
  return llvm::all_of(ArrayRef{false, true}, [&](bool isRoot) {
    Definition definition{search, property, isRoot};
    bool isStored = isRoot && (start.atRoot || start.everywhere);
    definition.follow(forward.front(), isStored);
    if (!isStored &&
        (reads(forward, Place::Above) || reads(backward, Place::Above)))
      return false;
    if (!backward.empty())
      definition.follow(backward.front(), isStored);
    return !definition.readsOwn &&
           (isStored || isRoot || !reads(backward, Place::Below));
  });
}
