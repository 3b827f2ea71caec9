//===- Main.cpp - The main of a compiled executable -----------------------===//
//
// It is alone in its object, so the linker takes it from the archive only for a
// program that has no `main` of its own.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Main/Program.h"

int main(int argc, char **argv) {
  return gm::rt::runProgram(gm_program_signature, gm_program_entry, argc, argv);
}
