//===- Job.h - One run of gmc, and its steps --------------------*- C++ -*-===//

#ifndef GM_DRIVER_JOB_H
#define GM_DRIVER_JOB_H

#include "gm/Target/Object.h"
#include "gm/Target/Toolchain.h"
#include "llvm/Support/SourceMgr.h"

namespace gm {

struct Job {
  bool links() const { return emit == "executable" || emit == "shared"; }
  Linked linked() const {
    return emit == "shared" ? Linked::Shared : Linked::Executable;
  }

  std::string input, output, entry, encoding, schedule, depfile;
  unsigned level = 2;
  std::vector<std::string> disable;
  /// A stage of the pipeline, "schedule", "llvm-ir", "object", "shared" or
  /// "executable".
  std::string emit = "executable";
  std::string sweep = "serial";
  bool async = false;
  bool syntaxOnly = false;
  bool explain = false;
  bool saveTemps = false;
  bool usesCache = false;
  std::vector<std::string> passPlugins, dialectPlugins;
  std::string onGraph, afterSpmdize, beforeRma, beforeLLVM;
  CodeOptions code;
};

/// Prints "gmc: error: `message`".
mlir::LogicalResult reportError(const llvm::Twine &message);

mlir::LogicalResult compile(const Job &job);

/// `name` is a file, or a bundled algorithm with or without its extension.
mlir::FailureOr<std::string> findProgram(const std::string &name);

/// Compiles `job`, whose input may name a bundled algorithm, and runs the
/// result with `arguments`. Returns the exit status.
int compileAndRun(Job job, unsigned ranks,
                  llvm::ArrayRef<llvm::StringRef> arguments);

/// Prints the bundled algorithms. Returns the exit status.
int listAlgorithms();

/// Collects what the passes remark, and prints it under the lines concerned.
class Explanation {
public:
  Explanation(mlir::MLIRContext &context, const llvm::SourceMgr &sources);
  /// Notes the supersteps and collectives of a module at the `rma` stage.
  void addCosts(mlir::ModuleOp module);
  void print(llvm::raw_ostream &os);

  struct Note {
    llvm::StringRef file;
    unsigned line, column;
    char sign;
    std::string text;
    bool operator==(const Note &) const = default;
  };

private:
  const llvm::SourceMgr &sources;
  std::shared_ptr<std::vector<Note>> notes;
};

} // namespace gm

#endif // GM_DRIVER_JOB_H
