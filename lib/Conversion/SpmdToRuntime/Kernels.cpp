//===- Kernels.cpp - Kernels as functions, and their threads --------------===//
//
// A kernel becomes `void kernel(captures *, gm_word *results)`, and all of them
// start through one launcher, which holds the program's only `omp.parallel`. So
// LLVM sees each loop once, in a short function, and equal loops can be merged.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"

#include "mlir/Conversion/LLVMCommon/TypeConverter.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/OpenMP/OpenMPDialect.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Transforms/RegionUtils.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

//===----------------------------------------------------------------------===//
// Outlining
//===----------------------------------------------------------------------===//

/// A function without a body, which stays a function, for use by `caller`.
static func::FuncOp makeFunction(Emitter &e, func::FuncOp caller,
                                 StringRef name, TypeRange parameters,
                                 bool isCold) {
  OpBuilder detached(e.getContext());
  auto function = func::FuncOp::create(detached, e.getLoc(), name,
                                       e.getFunctionType(parameters, {}));
  function.setPrivate();
  function.setNoInline(true);
  function->setDiscardableAttrs(caller->getDiscardableAttrDictionary());
  SmallVector<StringRef> forLLVM{"noinline"};
  if (isCold)
    forLLVM.append({"cold", "optsize"});
  function->setAttr("passthrough", e.getStrArrayAttr(forLLVM));
  function->setAttr("llvm.linkage",
                    e.getAttr<LLVM::LinkageAttr>(LLVM::Linkage::Internal));
  e.state.symbols.insert(function);
  return function;
}

/// `launch(count, kernel, captures, results, plan, numResults)`
static func::FuncOp makeLauncher(Emitter e, func::FuncOp caller) {
  Type pointer = e.pointerType(), integer = e.getI32Type();
  Type kernelType = e.getFunctionType({pointer, pointer}, {});
  func::FuncOp launcher = makeFunction(
      e, caller, "launch",
      {integer, kernelType, pointer, pointer, pointer, integer}, false);
  e.setInsertionPointToStart(launcher.addEntryBlock());
  ValueRange in = launcher.getArguments();
  Value count = in[0], results = in[3], plan = in[4], numResults = in[5];
  auto run = [&](Value into) {
    e.make<func::CallIndirectOp>(in[1], ValueRange{in[2], into});
  };
  auto runInThreads = [&] {
    omp::ParallelOperands clauses;
    clauses.numThreads = count;
    auto team = e.make<omp::ParallelOp>(clauses);
    e.createBlock(&team.getRegion());
    Value own = e.make<LLVM::AllocaOp>(pointer, e.getI64Type(), numResults);
    e.call(GM_CALLEE(gm_thread_begin));
    run(own);
    e.call(GM_CALLEE(gm_thread_end), {own, numResults});
    e.make<omp::TerminatorOp>();
    e.setInsertionPointAfter(team);
    e.call(GM_CALLEE(gm_threads_join), {results, plan, numResults});
  };
  e.ifThen(
      e.compare(Writer::Predicate::eq, count, 1), [&] { run(results); },
      runInThreads);
  e.make<func::ReturnOp>();
  return launcher;
}

static Value castTo(Emitter &e, Type type, Value value) {
  if (value.getType() == type)
    return value;
  return e.make<UnrealizedConversionCastOp>(type, value).getResult(0);
}

static void outline(Emitter &e, Launch launch, func::FuncOp launcher) {
  Region &body = launch.body.getRegion();
  llvm::SetVector<Value> used;
  getUsedValuesDefinedAbove(body, used);
  Values captured, constants;
  for (Value value : used)
    (matchPattern(value, m_Constant()) ? constants : captured).push_back(value);
  LLVMTypeConverter toLLVM(e.getContext());
  auto fields = llvm::map_to_vector(
      captured, [&](Value v) { return toLLVM.convertType(v.getType()); });
  auto record = LLVM::LLVMStructType::getLiteral(e.getContext(), fields);
  auto field = [&](Value base, size_t number) -> Value {
    return e.make<LLVM::GEPOp>(
        e.pointerType(), record, base,
        ArrayRef<LLVM::GEPArg>{0, static_cast<int32_t>(number)});
  };

  auto caller = launch.body->getParentOfType<func::FuncOp>();
  std::string name = "kernel." + std::to_string(e.state.numKernels++);
  func::FuncOp kernel = makeFunction(
      e, caller, name, {e.pointerType(), e.pointerType()}, launch.isCold);
  e.setInsertionPointToStart(kernel.addEntryBlock());
  for (Value value : constants)
    replaceAllUsesInRegionWith(
        value, e.clone(*value.getDefiningOp())->getResult(0), body);
  for (auto [i, value] : llvm::enumerate(captured)) {
    Value loaded =
        e.make<LLVM::LoadOp>(fields[i], field(kernel.getArgument(0), i));
    replaceAllUsesInRegionWith(value, castTo(e, value.getType(), loaded), body);
  }
  for (auto [i, result] : llvm::enumerate(e.splice(body.front(), {})))
    e.write(kernel.getArgument(1), e.i64(static_cast<int64_t>(i)),
            e.toWord(result), nullptr);
  e.make<func::ReturnOp>();

  e.setInsertionPointToStart(&caller.front());
  Value captures = e.make<LLVM::AllocaOp>(e.pointerType(), record, e.i64(1));
  e.setInsertionPoint(launch.body);
  for (auto [i, value] : llvm::enumerate(captured))
    e.make<LLVM::StoreOp>(castTo(e, fields[i], value), field(captures, i));
  Value callee =
      e.make<func::ConstantOp>(kernel.getFunctionType(), kernel.getSymName());
  e.make<func::CallOp>(
      launcher, ValueRange{launch.count, callee, captures, launch.results,
                           launch.plan, e.i32(launch.body.getNumResults())});
  launch.body.erase();
}

void lowering::outlineKernels(const TypeConverter &types, ModuleState &state) {
  func::FuncOp launcher;
  for (Launch launch : state.launches) {
    Emitter e(launch.body.getLoc(), OpBuilder(launch.body), types, state);
    if (!launcher)
      launcher = makeLauncher(e, launch.body->getParentOfType<func::FuncOp>());
    outline(e, launch, launcher);
  }
}

//===----------------------------------------------------------------------===//
// Patterns
//===----------------------------------------------------------------------===//

static Values lowerKernel(Emitter &e, exec::KernelOp op, ValueRange in) {
  Value results = e.words({}, op.getNumResults());
  Value plan = e.text(encodePlan(op.getReductions()));
  e.state.launches.push_back(
      {inlineRegion(e, op), in[0], plan, results, op.getCold()});
  return e.readWords(results, op.getResultTypes());
}

static Values readBounds(Emitter &e, Value more, Value bounds) {
  Values results{e.resize(more, e.getI1Type())};
  llvm::append_range(results,
                     e.readWords(bounds, {e.getIndexType(), e.getIndexType()}));
  return results;
}

void lowering::insertThreadDialect(DialectRegistry &registry) {
  registry.insert<omp::OpenMPDialect>();
}

void lowering::addKernelPatterns(Patterns &patterns) {
  using namespace exec;
  patterns.add<KernelOp>(lowerKernel);
  patterns.add<YieldOp>(
      [](Emitter &e, auto, ValueRange in) { e.make<scf::YieldOp>(in); });
  patterns.add<DivideOp>([](Emitter &e, DivideOp op, ValueRange in) {
    int32_t rows = op.getRows() ? static_cast<int32_t>(*op.getRows()) : -1;
    return e.call(GM_CALLEE(gm_divide),
                  {op.getWork(), in[0], rows, op.getPostponing()});
  });
  patterns.add<PostponedOp>([](Emitter &e, PostponedOp op, ValueRange) {
    return e.toMemRef(e.call(GM_CALLEE(gm_postponed)), op.getType());
  });
  patterns.add<DivideRowOp>([](Emitter &e, DivideRowOp op, ValueRange in) {
    return e.call(GM_CALLEE(gm_divide_row), {in[0], op.getDirection(), in[1]});
  });
  patterns.add<NextPortionOp>([](Emitter &e, auto, ValueRange) {
    Value bounds = e.words({}, 2);
    return readBounds(e, e.call(GM_CALLEE(gm_next_portion), {bounds}), bounds);
  });
  patterns.addCall<BeginRunsOp>(GM_CALLEE(gm_begin_runs));
  patterns.add<NextRunOp>([](Emitter &e, auto, ValueRange in) {
    Value bounds = e.words({}, 2);
    return readBounds(e, e.call(GM_CALLEE(gm_next_run), {in[0], bounds}),
                      bounds);
  });
}
