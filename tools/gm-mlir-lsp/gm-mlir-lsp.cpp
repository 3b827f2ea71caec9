//===- gm-mlir-lsp.cpp - The language server for our dialects -------------===//

#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "mlir/Tools/mlir-lsp-server/MlirLspServerMain.h"

int main(int argc, char **argv) {
  mlir::DialectRegistry registry;
  gm::registerDialects(registry);
  gm::setVersionPrinter();
  return failed(mlir::MlirLspServerMain(argc, argv, registry));
}
