//===- CompactSets.cpp - Sets of neighbours as the rows of a subgraph -----===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

namespace gm::graph {
#define GEN_PASS_DEF_COMPACTSETS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The out-edge of `node` whose target an op inserts, or null.
static Value getInsertedEdge(Operation *op, Value node) {
  auto insert = dyn_cast<InsertOp>(op);
  auto target = insert ? insert.getItem().getDefiningOp<TargetOp>() : nullptr;
  Value range = target ? getRangeOfItem(target.getEdge()) : Value();
  auto row = range ? range.getDefiningOp<IncidentOp>() : nullptr;
  return row && row.getDirection() == Direction::Out && row.getNode() == node
             ? target.getEdge()
             : Value();
}

/// Whether a run that resumes in a later loop would build the same sets again.
static bool isRepeatable(ForeachOp builder, Value table) {
  auto function = builder->getParentOfType<func::FuncOp>();
  if (llvm::none_of(
          collect<LoopLikeOpInterface>(function), [](Operation *loop) {
            return !isa<ForeachOp>(loop) && !getOutermostForeach(loop);
          }))
    return true;
  Footprint footprint(builder), everywhere(function);
  Slicer ofParameters(function, function.getArguments());
  return !footprint.isObservable() &&
         llvm::all_of(getInputs(builder), [&](Value input) {
           return input == table || (!everywhere.mayWrite(input) &&
                                     ofParameters.canCompute(input));
         });
}

/// The loop that fills a table, if rows can take the table's place.
static ForeachOp findBuilder(PropertyOp table, Operation *&obstacle) {
  ForeachOp builder;
  SmallVector<Operation *> readers;
  for (Operation *user : table->getUsers()) {
    auto element = dyn_cast<ElementOp>(obstacle = user);
    if (!element)
      return nullptr;
    for (Operation *use : element->getUsers()) {
      ForeachOp loop = getOutermostForeach(obstacle = use);
      if (isa<SizeOp, ContainsOp, ItemsOp>(use))
        readers.push_back(element);
      else if (loop && (!builder || builder == loop) &&
               element.getKey() == loop.getItem() &&
               getInsertedEdge(use, loop.getItem()) &&
               !cast<InsertOp>(use)
                    .getItem()
                    .getDefiningOp<TargetOp>()
                    .getGraph()
                    .getDefiningOp<SubgraphOp>())
        builder = loop;
      else
        return nullptr;
    }
  }
  obstacle = builder ? builder : table;
  if (!builder || getGraphOfNodeLoop(builder) != table.getGraph() ||
      builder->getBlock() != table->getBlock() || !isRepeatable(builder, table))
    return nullptr;
  for (Operation *reader : readers)
    if (!builder->isBeforeInBlock(
            builder->getBlock()->findAncestorOpInBlock(*(obstacle = reader))))
      return nullptr;
  return builder;
}

static void readRows(Operation *use, Value rows, Value node) {
  Writer b(use);
  if (isa<SizeOp>(use)) {
    use->replaceAllUsesWith(b.make<arith::ExtSIOp>(
        b.getI64Type(), b.make<DegreeOp>(Direction::Out, rows, node)));
  } else if (auto test = dyn_cast<ContainsOp>(use)) {
    Value item = test.getItem();
    auto has = [&]() -> Value { return b.make<HasEdgeOp>(rows, node, item); };
    test.replaceAllUsesWith(mayBeNil(item) ? b.andThen(b.isNotNil(item), has)
                                           : has());
  } else {
    Value row = b.make<IncidentOp>(Direction::Out, rows, node);
    for (Operation *loop : llvm::to_vector(use->getUsers())) {
      loop->setOperand(0, row);
      Block &body = loop->getRegion(0).front();
      Value edge =
          body.insertArgument(0U, b.getType<EdgeType>(), loop->getLoc());
      b.setInsertionPointToStart(&body);
      body.getArgument(1).replaceAllUsesWith(b.make<TargetOp>(rows, edge));
      body.eraseArgument(1);
    }
  }
}

static void compact(PropertyOp table, ForeachOp builder) {
  Writer b(builder);
  Value kept = b.make<PropertyOp>(
      PropertyType::get(b.getType<EdgeType>(), b.getI1Type()),
      table.getGraph());
  b.setInsertionPointAfter(builder);
  Value rows = b.make<SubgraphOp>(table.getGraph(), kept, nullptr);
  for (Value made : {kept, rows})
    made.getDefiningOp()->setDiscardableAttrs(
        table->getDiscardableAttrDictionary());
  for (Operation *element : llvm::to_vector(table->getUsers())) {
    for (Operation *use : llvm::to_vector(element->getUsers())) {
      Writer at(use);
      if (isa<InsertOp>(use))
        at.make<StoreOp>(kept, getInsertedEdge(use, builder.getItem()),
                         at.boolean(true));
      else
        readRows(use, rows, element->getOperand(1));
      use->erase();
    }
    if (Value node = element->getOperand(1); mayBeNil(node))
      Writer(element).assertNotNil(node);
    element->erase();
  }
  table.erase();
}

namespace {
struct CompactSets : graph::impl::CompactSetsBase<CompactSets> {
  void runOnOperation() override {
    Remarks remarks(*this);
    for (PropertyOp table : collect<PropertyOp>(getOperation())) {
      Type node = Builder(table).getType<NodeType>();
      if (table.getType() != PropertyType::get(node, SetType::get(node)))
        continue;
      Operation *obstacle = nullptr;
      ForeachOp builder = findBuilder(table, obstacle);
      if (!builder) {
        remarks.missed(obstacle->getLoc(),
                       describe(table) +
                           " stays hash sets, because it is not filled with "
                           "out-neighbours by one loop, and then only read");
        continue;
      }
      remarks.passed(table.getLoc(),
                     describe(table) + " is kept as sorted rows");
      compact(table, builder);
    }
  }
};
} // namespace
