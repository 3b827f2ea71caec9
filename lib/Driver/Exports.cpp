//===- Exports.cpp - The translations out of MLIR -------------------------===//

#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "gm/Target/Object.h"
#include "mlir/Tools/mlir-translate/Translation.h"
#include "llvm/Support/CommandLine.h"

using namespace mlir;
using namespace gm;

namespace cl = llvm::cl;

/// Finishes the lowering, so that a translation takes IR from any stage.
static LogicalResult lower(ModuleOp module) {
  PassManager passes(module.getContext());
  if (failed(buildLowerToMPI(passes, LowerToMPIOptions(), llvm::errs())))
    return failure();
  return passes.run(module);
}

void gm::registerExports() {
  static CodeOptions code;
  static cl::opt<std::string, true> cpu(
      "mcpu", cl::location(code.cpu),
      cl::desc("The processor (default: the host's)"));
  static cl::opt<std::string, true> prefix(
      "symbol-prefix", cl::location(code.symbolPrefix),
      cl::desc("Define NAME_entry and NAME_signature, not gm_program_*"),
      cl::value_desc("NAME"));
  static cl::opt<bool, true> lines("g", cl::location(code.debugLines),
                                   cl::desc("Keep source lines"));
  registerPasses();
  auto dialects = [](DialectRegistry &registry) {
    registerDialects(registry);
    registerTranslations(registry);
  };
  static TranslateFromMLIRRegistration toLLVMIR(
      "mlir-to-llvmir", "Translate to LLVM IR, not yet optimised",
      [](ModuleOp module, raw_ostream &os) {
        return failure(
            failed(lower(module)) ||
            failed(writeLLVMIR(module, code, /*optimize=*/false, os)));
      },
      dialects);
  static TranslateFromMLIRRegistration toObject(
      "emit-object", "Compile to an object file",
      [](ModuleOp module, raw_ostream &os) {
        return failure(failed(lower(module)) ||
                       failed(writeObject(module, code, os)));
      },
      dialects);
}
