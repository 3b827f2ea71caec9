//===- SourceFuzzer.cpp - A libFuzzer target for a front end --------------===//
//
// Any text must give messages or verified IR. Messages about the text go to the
// source manager, so one from MLIR means that wrong IR was emitted.
//
//===----------------------------------------------------------------------===//

#include "gm/Frontend/Palgol.h"
#include "mlir/IR/Diagnostics.h"
#include "llvm/ADT/StringExtras.h"

#include <random>

extern "C" size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t maxSize);

/// Changed bytes seldom get past the parser, so most changes put one word, line
/// or bracketed group of the text in the place of another.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size,
                                          size_t maxSize, unsigned seed) {
  std::minstd_rand random(seed);
  unsigned unit = random() % 5;
  if (size == 0 || unit == 0)
    return LLVMFuzzerMutate(data, size, maxSize);
  llvm::StringRef text(reinterpret_cast<const char *>(data), size);
  auto isInside = [&](char c) {
    return unit == 1   ? c != '\n'
           : unit == 2 ? !llvm::StringRef("()[]{};,=\n").contains(c)
                       : llvm::isAlnum(c) || c == '_';
  };
  auto pick = [&] {
    llvm::StringRef rest =
        text.drop_front(random() % size).drop_until(isInside);
    const char *start = rest.begin();
    while (start != text.begin() && isInside(start[-1]))
      --start;
    return llvm::StringRef(start, rest.take_while(isInside).end() - start);
  };
  llvm::StringRef old = pick();
  std::string changed = text.str();
  changed.replace(old.begin() - text.begin(), old.size(), pick());
  return changed.copy(reinterpret_cast<char *>(data), maxSize);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  // A context keeps every name that it has seen, so each is used only so often.
  static std::unique_ptr<mlir::MLIRContext> context;
  static unsigned numRuns = 0;
  if (numRuns++ % 1000 == 0) {
    context = std::make_unique<mlir::MLIRContext>(
        mlir::MLIRContext::Threading::DISABLED);
    context->getDiagEngine().registerHandler([](mlir::Diagnostic &diagnostic) {
      llvm::report_fatal_error(llvm::StringRef(diagnostic.str()));
    });
  }

  llvm::SourceMgr sources;
  llvm::StringRef text(reinterpret_cast<const char *>(data), size);
  sources.AddNewSourceBuffer(
      llvm::MemoryBuffer::getMemBufferCopy(text, "input"), {});
  bool hasError = false;
  sources.setDiagHandler(
      [](const llvm::SMDiagnostic &message, void *flag) {
        *static_cast<bool *>(flag) |=
            message.getKind() == llvm::SourceMgr::DK_Error;
      },
      &hasError);
  if (static_cast<bool>(gm::GM_IMPORTER(sources, *context, {})) == hasError)
    llvm::report_fatal_error("there must be either an error or a module");
  return 0;
}
