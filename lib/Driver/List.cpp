//===- List.cpp - gmc list ------------------------------------------------===//

#include "Job.h"

#include "gm/Target/Toolchain.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/LineIterator.h"

using namespace llvm;

/// In both languages a bundled algorithm's first `///` line describes it.
int gm::listAlgorithms() {
  for (const std::string &name : listBundled()) {
    bool isPalgol = StringRef(name).ends_with(".palgol");
    auto file =
        MemoryBuffer::getFile(getBundledPath(name + (isPalgol ? "" : ".gm")));
    if (!file)
      return failed(reportError("cannot read '" + name +
                                "': " + file.getError().message()));
    line_iterator line(**file);
    while (!line.is_at_eof() && !line->starts_with("///"))
      ++line;
    outs() << formatv("{0,-25} {1}\n", name,
                      line.is_at_eof() ? "" : line->drop_front(3).trim());
  }
  return 0;
}
