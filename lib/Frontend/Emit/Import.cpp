//===- Import.cpp - The entry points of the front ends --------------------===//

#include "Emit/Emitter.h"
#include "GreenMarl/Phases.h"
#include "Palgol/AST.h"
#include "gm/Frontend/Palgol.h"
#include "mlir/IR/Verifier.h"
#include "mlir/Tools/mlir-translate/Translation.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"

using namespace gm::greenmarl;
using Module = mlir::OwningOpRef<mlir::ModuleOp>;

static const Procedure *findEntry(const Program &program, StringRef name,
                                  Diagnostics &diags) {
  SmallVector<StringRef> names;
  for (const Procedure *procedure : program.procedures) {
    if (procedure->file != program.procedures.front()->file)
      break;
    if (name.empty() ? !procedure->isLocal : procedure->name.text == name)
      return procedure;
    names.push_back(procedure->name.text);
  }
  const Procedure *first = program.procedures.front();
  if (!name.empty())
    diags.error(first->name.getLoc(), "there is no procedure " + quote(name) +
                                          " to be the entry" +
                                          suggest(name, names));
  return first;
}

/// Fills the program with a tree that is ready to emit, or reports an error.
using Analysis =
    llvm::function_ref<void(gm::frontend::Sources &, Program &, Diagnostics &)>;

static Module import(llvm::SourceMgr &sources, mlir::MLIRContext &context,
                     const gm::ImportOptions &options, bool isPalgol,
                     Analysis analysis) {
  Diagnostics diags;
  gm::frontend::Sources files(sources, diags, options.encoding);
  Program program;
  if (diags.getNumErrors() == 0)
    analysis(files, program, diags);
  const Procedure *entry = diags.getNumErrors() == 0
                               ? findEntry(program, options.entry, diags)
                               : nullptr;
  diags.print(sources);
  if (diags.getNumErrors() != 0)
    return nullptr;
  Infinities infinities = isPalgol ? Infinities() : Infinities(program, *entry);
  Module module =
      Emitter(context, files, infinities).emitProgram(program, *entry);
  return mlir::succeeded(mlir::verify(*module)) ? std::move(module) : nullptr;
}

Module gm::importGreenMarl(llvm::SourceMgr &sources, mlir::MLIRContext &context,
                           const ImportOptions &options) {
  return import(sources, context, options, /*isPalgol=*/false, analyze);
}

bool gm::startsLikeGreenMarl(StringRef text) {
  text.consume_front("\xEF\xBB\xBF");
  Keyword first = Lexer(text).next().keyword;
  return first == Keyword::Procedure || first == Keyword::Local ||
         first == Keyword::Import;
}

bool gm::startsLikePalgol(StringRef text) {
  text.consume_front("\xEF\xBB\xBF");
  Lexer lexer(text);
  StringRef first = lexer.next().text;
  // Green-Marl in PGX's spelling has `local name(`.
  lexer.next();
  return llvm::is_contained({"for", "do", "stop", "param"}, first) ||
         (first == "local" && lexer.next().text != "(");
}

/// Both translations have this option, which the first call registers.
static const llvm::cl::opt<std::string> &getEncodingOption() {
  static llvm::cl::opt<std::string> encoding(
      "encoding", llvm::cl::desc("The source's encoding (default: UTF-8)"),
      llvm::cl::value_desc("name"));
  return encoding;
}

void gm::registerImportGreenMarl() {
  static const auto &encoding = getEncodingOption();
  static llvm::cl::opt<std::string> entry(
      "entry", llvm::cl::desc("The procedure that the executable runs"),
      llvm::cl::value_desc("name"));
  static mlir::TranslateToMLIRRegistration registration(
      "import-gm", "Translate Green-Marl to the graph dialect",
      [](llvm::SourceMgr &sources,
         mlir::MLIRContext *context) -> mlir::OwningOpRef<mlir::Operation *> {
        return importGreenMarl(sources, *context, {entry, encoding});
      });
}

Module gm::importPalgol(llvm::SourceMgr &sources, mlir::MLIRContext &context,
                        const ImportOptions &options) {
  return import(
      sources, context, options, /*isPalgol=*/true,
      [](const auto &files, Program &program, Diagnostics &diags) {
        const frontend::Source &source = files.getMain();
        std::string name = llvm::sys::path::stem(source.getName()).str();
        std::ranges::replace_if(
            name, [](char c) { return !llvm::isAlnum(c); }, '_');
        palgol::Program tree;
        palgol::analyze(source.getText(), tree, diags);
        if (diags.getNumErrors() == 0)
          translate(tree, name.empty() ? "palgol" : name, program, diags);
      });
}

void gm::registerImportPalgol() {
  static const auto &encoding = getEncodingOption();
  static mlir::TranslateToMLIRRegistration registration(
      "import-palgol", "Translate Palgol to the graph dialect",
      [](llvm::SourceMgr &sources,
         mlir::MLIRContext *context) -> mlir::OwningOpRef<mlir::Operation *> {
        return importPalgol(sources, *context, {"", encoding});
      });
}
