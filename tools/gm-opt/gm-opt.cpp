//===- gm-opt.cpp - Runs passes on MLIR files -----------------------------===//

#include "../Help.h"
#include "gm/Driver/Driver.h"
#include "gm/Pipelines/Pipelines.h"
#include "mlir/Tools/mlir-opt/MlirOptMain.h"

int main(int argc, char **argv) {
  gm::hideLLVMOptions();
  mlir::DialectRegistry registry;
  gm::registerDialects(registry);
  gm::registerPasses();
  gm::setVersionPrinter();
  std::string header;
  gm::addMLIROptions([&] {
    header = mlir::registerCLIOptions(
        "Runs gm-mlir's passes on IR; --lower-to-mpi runs all of them\n",
        registry);
  });
  auto [input, output] = mlir::parseCLIOptions(argc, argv, header);
  return mlir::asMainReturnCode(
      mlir::MlirOptMain(argc, argv, input, output, registry));
}
