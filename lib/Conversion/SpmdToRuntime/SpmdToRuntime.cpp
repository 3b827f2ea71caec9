//===- SpmdToRuntime.cpp - Loads, stores and runtime calls ----------------===//
//
// Nodes, edges, strings and addresses become `i64`, and handles become pointers
// to the structures of ABI.h.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"
#include "gm/Conversion/Passes.h"
#include "gm/Support/Loops.h"
#include "mlir/Dialect/Func/Transforms/FuncConversions.h"
#include "mlir/Dialect/SCF/Transforms/Patterns.h"

namespace gm {
#define GEN_PASS_DEF_SPMDTORUNTIME
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static bool mustBeLowered(Dialect *dialect) {
  return isa_and_nonnull<graph::GraphDialect, spmd::SpmdDialect,
                         exec::ExecDialect, RuntimeLoweringInterface>(dialect);
}

namespace {
struct RuntimeTypes : TypeConverter {
  RuntimeTypes() {
    addConversion([this](Type type) -> Type {
      MLIRContext *context = type.getContext();
      if (isa<graph::NodeType, graph::EdgeType, graph::StringType,
              spmd::AddressType>(type))
        return IntegerType::get(context, 64);
      if (isa<graph::GraphDialect, spmd::SpmdDialect>(type.getDialect()))
        return LLVM::LLVMPointerType::get(context);
      if (auto cell = dyn_cast<MemRefType>(type))
        return cell.clone(convertType(cell.getElementType()));
      return type;
    });
  }
};

/// For an op of another dialect that only passes such values along.
struct Retype : ConversionPattern {
  Retype(const TypeConverter &types, MLIRContext *context)
      : ConversionPattern(types, MatchAnyOpTypeTag(), /*benefit=*/0, context) {}

  LogicalResult
  matchAndRewrite(Operation *op, ArrayRef<Value> operands,
                  ConversionPatternRewriter &rewriter) const override {
    SmallVector<Type> results;
    if (mustBeLowered(op->getDialect()) || op->getNumRegions() != 0 ||
        failed(getTypeConverter()->convertTypes(op->getResultTypes(), results)))
      return failure();
    OperationState state(op->getLoc(), op->getName(), operands, results,
                         op->getAttrs());
    rewriter.replaceOp(op, rewriter.create(state));
    return success();
  }
};

struct SpmdToRuntime : gm::impl::SpmdToRuntimeBase<SpmdToRuntime> {
  void getDependentDialects(DialectRegistry &registry) const override {
    Base::getDependentDialects(registry);
    insertThreadDialect(registry);
  }
  void runOnOperation() override;
};
} // namespace

/// Makes `entry` the function `gm_program_entry`, which takes and gives words.
static void defineEntry(Emitter &e, func::FuncOp entry) {
  Block &body = entry.front();
  unsigned numParameters = body.getNumArguments();
  Value parameters = body.addArgument(e.pointerType(), e.getLoc());
  Value results = body.addArgument(e.pointerType(), e.getLoc());
  e.setInsertionPointToStart(&body);
  Values values = e.readWords(parameters, entry.getArgumentTypes());
  for (auto [argument, value] : llvm::zip(body.getArguments(), values))
    argument.replaceAllUsesWith(value);
  body.eraseArguments(0, numParameters);
  for (auto exit : collect<func::ReturnOp>(entry)) {
    e.setInsertionPoint(exit);
    for (auto [i, result] : llvm::enumerate(exit.getOperands()))
      e.write(results, e.i64(static_cast<int64_t>(i)), e.toWord(result),
              nullptr);
    exit->setOperands({});
  }
  entry.removeArgAttrsAttr();
  entry.removeResAttrsAttr();
  entry.setType(e.getFunctionType(body.getArgumentTypes(), {}));
  entry.setName("gm_program_entry");
  entry.setPublic();
  entry->removeAttr(graph::GraphDialect::kEntryAttr);
}

void SpmdToRuntime::runOnOperation() {
  ModuleOp module = getOperation();
  if (containsOp<graph::StringOp>(module) && !module->hasAttr(kStringsAttr)) {
    module.emitError("strings need --emit-signature first");
    return signalPassFailure();
  }
  RuntimeTypes types;
  ModuleState state(module);
  markSpans(types, state);
  RewritePatternSet set(&getContext());
  Patterns patterns(set, types, state);
  addBuiltinPatterns(patterns);
  addCheckpointPatterns(patterns);
  addCollectionPatterns(patterns);
  addExchangePatterns(patterns);
  addInfinityPatterns(patterns);
  addKernelPatterns(patterns);
  addNodeRowPatterns(patterns);
  addOutboxPatterns(patterns);
  addPropertyPatterns(patterns);
  addQueuePatterns(patterns);
  addStructurePatterns(patterns);
  addVectorPatterns(patterns);
  set.add<Retype>(types, &getContext());
  populateFunctionOpInterfaceTypeConversionPattern<func::FuncOp>(set, types);
  scf::populateSCFStructuralTypeConversions(types, set);

  ConversionTarget target(getContext());
  for (Dialect *dialect : getContext().getLoadedDialects()) {
    if (mustBeLowered(dialect))
      target.addIllegalDialect(dialect->getNamespace());
    if (const auto *other = dyn_cast<RuntimeLoweringInterface>(dialect))
      other->addPatterns(patterns);
  }
  target.addLegalOp<UnrealizedConversionCastOp>();
  target.markUnknownOpDynamicallyLegal([&](Operation *op) {
    auto function = dyn_cast<func::FuncOp>(op);
    return function ? types.isSignatureLegal(function.getFunctionType())
                    : types.isLegal(op);
  });
  if (failed(applyPartialConversion(module, target, std::move(set))))
    return signalPassFailure();
  state.scopes.clear();
  reconcileUnrealizedCasts(collect<UnrealizedConversionCastOp>(module));
  setStage(module, Stage::Runtime);

  for (auto function : module.getOps<func::FuncOp>())
    if (function->hasAttr(graph::GraphDialect::kEntryAttr)) {
      Emitter e(function.getLoc(), OpBuilder(&getContext()), types, state);
      defineEntry(e, function);
    }
  outlineKernels(types, state);
  module->removeAttr(kStringsAttr);
  if (!state.foreignSource.empty())
    module->setAttr(kForeignSourceAttr,
                    StringAttr::get(&getContext(), state.foreignSource));
}
