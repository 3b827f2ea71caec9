//===- gm-translate.cpp - Translate into and out of MLIR ------------------===//

#include "../Help.h"
#include "gm/Driver/Driver.h"
#include "gm/Frontend/Palgol.h"
#include "mlir/IR/AsmState.h"
#include "mlir/IR/MLIRContext.h"
#include "mlir/Support/Timing.h"
#include "mlir/Tools/mlir-translate/MlirTranslateMain.h"
#include "mlir/Tools/mlir-translate/Translation.h"

int main(int argc, char **argv) {
  gm::hideLLVMOptions();
  gm::addMLIROptions([] {
    mlir::registerAsmPrinterCLOptions();
    mlir::registerDefaultTimingManagerCLOptions();
    mlir::registerMLIRContextCLOptions();
    mlir::registerTranslationCLOptions();
  });
  gm::registerImportGreenMarl();
  gm::registerImportPalgol();
  gm::registerExports();
  gm::setVersionPrinter();
  return failed(mlir::mlirTranslateMain(argc, argv, "gm-mlir's translator"));
}
