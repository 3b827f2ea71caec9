//===- Exports.cpp - The translations out of MLIR -------------------------===//

#include "Header.h"

#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "gm/Target/Object.h"
#include "mlir/Dialect/LLVMIR/LLVMDialect.h"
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

static LogicalResult emitHeader(ModuleOp module, StringRef prefix,
                                raw_ostream &os) {
  auto global = module.lookupSymbol<LLVM::GlobalOp>("gm_program_signature");
  auto text = global ? dyn_cast_if_present<StringAttr>(global.getValueOrNull())
                     : nullptr;
  if (!text)
    return module.emitError("the module has no signature");
  if (llvm::Error error = writeHeader(text.getValue().rtrim('\0'), prefix, os))
    return module.emitError(toString(std::move(error)));
  return success();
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
  static TranslateFromMLIRRegistration toHeader(
      "emit-header", "Write the C++ header that calls the object",
      [](ModuleOp module, raw_ostream &os) {
        return failure(failed(lower(module)) ||
                       failed(emitHeader(module, code.symbolPrefix, os)));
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
