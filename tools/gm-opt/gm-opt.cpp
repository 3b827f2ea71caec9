//===- gm-opt.cpp - Runs passes on MLIR files -----------------------------===//

#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "mlir/Tools/mlir-opt/MlirOptMain.h"

int main(int argc, char **argv) {
  mlir::DialectRegistry registry;
  gm::registerDialects(registry);
  gm::registerPasses();
  gm::setVersionPrinter();
  return mlir::asMainReturnCode(
      mlir::MlirOptMain(argc, argv, "gm-mlir optimizer\n", registry));
}
