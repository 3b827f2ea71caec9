//===- gmc.cpp - The compiler driver --------------------------------------===//

#include "gm/Driver/Driver.h"
#include "llvm/Support/InitLLVM.h"

int main(int argc, char **argv) {
  llvm::InitLLVM init(argc, argv);
  return gm::runDriver(llvm::ArrayRef<const char *>(argv, argv + argc));
}
