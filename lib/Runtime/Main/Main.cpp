//===- Main.cpp - The main of a compiled executable -----------------------===//
//
// It is alone in its object, so the linker takes it from the archive only for a
// program that has no `main` of its own.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Main/Program.h"

#include "gm/Runtime/IO/Load.h"

/// Where the gmc that made this program is installed, if it has said so.
extern "C" [[gnu::weak]] const char gm_install_prefix[];

int main(int argc, char **argv) {
  if (gm_install_prefix)
    gm::rt::addArrowOfTree(gm_install_prefix);
  return gm::rt::runProgram(gm_program_signature, gm_program_entry, argc, argv);
}
