//===- gm-reduce.cpp - Shrinks IR while a test still fails on it ----------===//

#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "mlir/Tools/mlir-reduce/MlirReduceMain.h"

int main(int argc, char **argv) {
  mlir::DialectRegistry registry;
  gm::registerDialects(registry);
  gm::registerPasses();
  gm::setVersionPrinter();
  mlir::MLIRContext context(registry);
  return failed(mlir::mlirReduceMain(argc, argv, context));
}
