//===- Registration.cpp - The dialects and passes that the tools know -----===//

#include "IfStage.h"
#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Graph/TransformOps/Scripts.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Pipelines/Pipelines.h"
#include "mlir/Conversion/ArithToLLVM/ArithToLLVM.h"
#include "mlir/Conversion/ControlFlowToLLVM/ControlFlowToLLVM.h"
#include "mlir/Conversion/ConvertToLLVM/ToLLVMPass.h"
#include "mlir/Conversion/FuncToLLVM/ConvertFuncToLLVM.h"
#include "mlir/Conversion/MathToLLVM/MathToLLVM.h"
#include "mlir/Conversion/MemRefToLLVM/MemRefToLLVM.h"
#include "mlir/Conversion/OpenMPToLLVM/ConvertOpenMPToLLVM.h"
#include "mlir/Conversion/ReconcileUnrealizedCasts/ReconcileUnrealizedCasts.h"
#include "mlir/Conversion/SCFToControlFlow/SCFToControlFlow.h"
#include "mlir/Conversion/UBToLLVM/UBToLLVM.h"
#include "mlir/Conversion/VectorToLLVM/ConvertVectorToLLVM.h"
#include "mlir/Dialect/ControlFlow/IR/ControlFlow.h"
#include "mlir/Dialect/Func/Extensions/InlinerExtension.h"
#include "mlir/Dialect/Func/Transforms/Passes.h"
#include "mlir/Dialect/LLVMIR/Transforms/InlinerInterfaceImpl.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "mlir/Dialect/OpenMP/OpenMPDialect.h"
#include "mlir/Dialect/UB/IR/UBOps.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "mlir/Transforms/Passes.h"

using namespace mlir;

void gm::registerDialects(DialectRegistry &registry) {
  registry.insert<arith::ArithDialect, cf::ControlFlowDialect,
                  exec::ExecDialect, func::FuncDialect, graph::GraphDialect,
                  LLVM::LLVMDialect, math::MathDialect, memref::MemRefDialect,
                  omp::OpenMPDialect, scf::SCFDialect, spmd::SpmdDialect,
                  ub::UBDialect, vector::VectorDialect>();
  graph::registerTransformOps(registry);
  func::registerInlinerExtension(registry);
  LLVM::registerInlinerInterface(registry);
  arith::registerConvertArithToLLVMInterface(registry);
  cf::registerConvertControlFlowToLLVMInterface(registry);
  registerConvertFuncToLLVMInterface(registry);
  registerConvertMathToLLVMInterface(registry);
  registerConvertMemRefToLLVMInterface(registry);
  registerConvertOpenMPToLLVMInterface(registry);
  ub::registerConvertUBToLLVMInterface(registry);
  vector::registerConvertVectorToLLVMInterface(registry);
}

void gm::registerPasses() {
  graph::registerGraphPasses();
  spmd::registerSpmdPasses();
  exec::registerExecPasses();
  registerConversionPasses();
  registerPass([] { return graph::createApplySchedule(); });
  PassRegistration<IfStage>();
  registerTransformsPasses();
  registerPass([] { return func::createDuplicateFunctionEliminationPass(); });
  registerPass([] { return createSCFToControlFlowPass(); });
  registerPass([] { return createConvertToLLVMPass(); });
  registerPass([] { return createReconcileUnrealizedCastsPass(); });

  auto build = [](OpPassManager &pm, StringRef text,
                  function_ref<LogicalResult(const Twine &)> onError) {
    LowerToMPIOptions options;
    std::string message;
    llvm::raw_string_ostream errors(message);
    if (failed(options.parseFromString(text, errors)) ||
        failed(buildLowerToMPI(pm, options, errors)))
      return onError(message);
    return success();
  };
  registerPassPipeline(
      "lower-to-mpi", "Lower IR from any stage to the llvm dialect", build,
      [](function_ref<void(const detail::PassOptions &)> describe) {
        describe(LowerToMPIOptions());
      });
}
