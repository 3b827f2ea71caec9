//===- Probe.cpp - A plugin with a remote op of its own -------------------===//
//
// Most offers to a minimum are no improvement. `probe.minimize` first looks at
// a cached copy of the element, and makes the atomic update only if it may win.
//
// The op says what it touches and how far it reaches. From that the built-in
// passes expose its property, place barriers around it, and keep threads and
// asynchrony away.
//
//===----------------------------------------------------------------------===//

#include "gm/Conversion/Emitter.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Tools/Plugins/DialectPlugin.h"
#include "mlir/Tools/Plugins/PassPlugin.h"

using namespace mlir;
using namespace gm;

namespace {
/// `"probe.minimize"(%property, %address, %value)`
struct MinimizeOp
    : Op<MinimizeOp, OpTrait::ZeroResults, OpTrait::NOperands<3>::Impl,
         MemoryEffectOpInterface::Trait, spmd::ReachOpInterface::Trait> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(MinimizeOp)
  using Op::Op;

  static StringRef getOperationName() { return "probe.minimize"; }
  static ArrayRef<StringRef> getAttributeNames() { return {}; }

  spmd::Reach getReach() { return spmd::Reach::OneSided; }

  void getEffects(graph::Effects &effects) {
    OpOperand *property = &(*this)->getOpOperand(0);
    effects.emplace_back(MemoryEffects::Read::get(), property);
    effects.emplace_back(MemoryEffects::Write::get(), property);
  }
};
} // namespace

/// `in` has the operands as the runtime takes them.
static void lowerMinimize(lowering::Emitter &e, MinimizeOp, ValueRange in) {
  Value property = in[0], address = in[1], value = in[2];
  Value word = e.call(GM_CALLEE(gm_cached_get), {property, address});
  Value seen = e.fromWord(word, value.getType());
  e.ifThen(e.improves(graph::Reduction::Min, seen, value), [&] {
    e.call(GM_CALLEE(gm_accumulate),
           {GM_MIN, address, e.words(property), e.words(value), 1});
  });
}

/// Whether the loop writes a property only by minima, without a payload. Then
/// an old value is no less than the present one.
static bool onlyFalls(Value property, spmd::ParallelOp loop) {
  return llvm::all_of(property.getUsers(), [&](Operation *user) {
    auto update = dyn_cast<graph::UpdateOpInterface>(user);
    return !loop->isAncestor(user) || isa<MinimizeOp>(user) ||
           !Footprint(user).mayWrite(property) ||
           (update && update.getKind() == graph::Reduction::Min &&
            update.getPayloadValues().empty());
  });
}

namespace {
struct ProbeLowering : lowering::RuntimeLoweringInterface {
  using RuntimeLoweringInterface::RuntimeLoweringInterface;

  void addPatterns(lowering::Patterns &patterns) const override {
    patterns.add<MinimizeOp>(lowerMinimize);
  }
};

struct ProbeDialect : Dialect {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(ProbeDialect)

  explicit ProbeDialect(MLIRContext *context)
      : Dialect(getDialectNamespace(), context, TypeID::get<ProbeDialect>()) {
    addOperations<MinimizeOp>();
    addInterfaces<ProbeLowering>();
  }
  static StringRef getDialectNamespace() { return "probe"; }
};

struct ProbeMinima : PassWrapper<ProbeMinima, OperationPass<func::FuncOp>> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(ProbeMinima)

  StringRef getArgument() const override { return "probe-minima"; }
  StringRef getDescription() const override {
    return "Look at a remote element before offering it a minimum";
  }
  void getDependentDialects(DialectRegistry &registry) const override {
    registry.insert<ProbeDialect>();
  }

  void runOnOperation() override {
    for (auto update : collect<spmd::RemoteReduceOp>(getOperation())) {
      Value property = update.getProperty();
      auto loop = update->getParentOfType<spmd::ParallelOp>();
      if (!loop || !onlyFalls(property, loop))
        continue;
      Remarks(*this).passed(update.getLoc(),
                            describe(property) + " is probed first");
      Writer b(update);
      Value address =
          b.make<spmd::LocateOp>(getGraphOf(property), update.getKey());
      OperationState state(b.getLoc(), MinimizeOp::getOperationName());
      state.addOperands({property, address, update.getValue()});
      b.OpBuilder::create(state);
      update.erase();
    }
  }
};
} // namespace

extern "C" PassPluginLibraryInfo mlirGetPassPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "probe", "1",
          [] { PassRegistration<ProbeMinima>(); }};
}

extern "C" DialectPluginLibraryInfo mlirGetDialectPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "probe", "1",
          [](DialectRegistry *known) { known->insert<ProbeDialect>(); }};
}
