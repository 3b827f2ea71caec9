//===- gm-translate.cpp - Translate into and out of MLIR ------------------===//

#include "gm/Driver/Driver.h"
#include "gm/Frontend/Palgol.h"
#include "mlir/Tools/mlir-translate/MlirTranslateMain.h"

int main(int argc, char **argv) {
  gm::registerImportGreenMarl();
  gm::registerImportPalgol();
  gm::registerExports();
  gm::setVersionPrinter();
  return failed(mlir::mlirTranslateMain(argc, argv, "gm-mlir's translator"));
}
