//===- Compile.cpp - From a file to an executable, or part of the way -----===//

#include "Cache.h"

#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Graph/TransformOps/Scripts.h"
#include "gm/Frontend/Palgol.h"
#include "gm/Frontend/Quoting.h"
#include "gm/Pipelines/Pipelines.h"
#include "gm/Target/Toolchain.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Support/FileUtilities.h"
#include "mlir/Tools/Plugins/DialectPlugin.h"
#include "mlir/Tools/Plugins/PassPlugin.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/ToolOutputFile.h"
#include "llvm/Support/WithColor.h"

using namespace mlir;
using namespace gm;

LogicalResult gm::reportError(const Twine &message) {
  llvm::WithColor::error(llvm::errs(), "gmc") << message << '\n';
  return failure();
}

static LogicalResult report(llvm::Error error) {
  return error ? reportError(toString(std::move(error))) : success();
}

static LogicalResult loadPlugins(const Job &job, DialectRegistry &registry) {
  for (const std::string &path : job.dialectPlugins) {
    llvm::Expected<DialectPlugin> plugin = DialectPlugin::load(path);
    if (!plugin)
      return report(plugin.takeError());
    plugin->registerDialectRegistryCallbacks(registry);
  }
  for (const std::string &path : job.passPlugins) {
    llvm::Expected<PassPlugin> plugin = PassPlugin::load(path);
    if (!plugin)
      return report(plugin.takeError());
    plugin->registerPassRegistryCallbacks();
  }
  return success();
}

/// The input's extension, in lower case.
static std::string getExtension(const Job &job) {
  return llvm::sys::path::extension(job.input).lower();
}

static OwningOpRef<ModuleOp> import(const Job &job, llvm::SourceMgr &sources,
                                    MLIRContext &context) {
  std::string extension = getExtension(job);
  if (extension == ".mlir" && !job.entry.empty()) {
    (void)reportError("--entry is for sources; the entry of a .mlir file is "
                      "the function with the attribute graph.entry");
    return nullptr;
  }
  if (extension == ".mlir" && !job.encoding.empty()) {
    (void)reportError("--encoding is for sources; a .mlir file is UTF-8");
    return nullptr;
  }
  if (extension == ".mlir")
    return parseSourceFile<ModuleOp>(sources, &context);
  if (extension == ".palgol" ||
      (job.input == "-" &&
       startsLikePalgol(sources.getMemoryBuffer(1)->getBuffer())))
    return importPalgol(sources, context, {job.entry, job.encoding});
  return importGreenMarl(sources, context, {job.entry, job.encoding});
}

/// `write` fills the file, which is kept only if that succeeds.
static LogicalResult
writeFile(StringRef path, function_ref<LogicalResult(raw_ostream &)> write) {
  bool written = true;
  llvm::Error error = llvm::writeToOutput(path, [&](raw_ostream &os) {
    written = succeeded(write(os));
    return written ? llvm::Error::success() : llvm::createStringError("");
  });
  if (written)
    return report(std::move(error));
  llvm::consumeError(std::move(error));
  return failure();
}

namespace {
class Compilation {
public:
  Compilation(const Job &job, ModuleOp module) : job(job), module(module) {}

  /// Runs the stages after those already run, up to `stage`.
  LogicalResult lowerTo(StringRef stage);
  LogicalResult writeOutput();

private:
  LogicalResult writeModule(StringRef path);
  LogicalResult saveStage();
  LogicalResult writeLinked();

  const Job &job;
  ModuleOp module;
  Stage reached = Stage::Source;
};
} // namespace

LogicalResult Compilation::writeModule(StringRef path) {
  return writeFile(path, [&](raw_ostream &os) {
    module.print(os, OpPrintingFlags().enableDebugInfo(job.code.debugLines));
    return success();
  });
}

LogicalResult Compilation::saveStage() {
  if (!job.saveTemps)
    return success();
  StringRef stem = job.input == "-" ? "a" : llvm::sys::path::stem(job.input);
  return writeModule((stem + "." + getStageName(reached) + ".mlir").str());
}

LogicalResult Compilation::lowerTo(StringRef stage) {
  LowerToMPIOptions options;
  options.level = job.level;
  options.disable = job.disable;
  options.schedule = job.schedule;
  options.sweep = job.sweep;
  options.async = job.async;
  options.onGraph = job.onGraph;
  options.afterSpmdize = job.afterSpmdize;
  options.beforeRma = job.beforeRma;
  options.beforeLLVM = job.beforeLLVM;
  if (reached == Stage::Source && failed(saveStage()))
    return failure();
  while (reached < parseStage(stage)) {
    reached = static_cast<Stage>(llvm::to_underlying(reached) + 1);
    PassManager passes(module.getContext());
    std::string message;
    llvm::raw_string_ostream errors(message);
    if (failed(buildStage(passes, reached, options, errors)))
      return reportError(StringRef(message).rtrim());
    if (failed(passes.run(module)) || failed(saveStage()))
      return failure();
  }
  return success();
}

LogicalResult Compilation::writeLinked() {
  if (!module.lookupSymbol("gm_program_entry"))
    return reportError("'" + job.input +
                       "' has no function with the attribute graph.entry");
  llvm::Expected<TemporaryFile> object = TemporaryFile::create("o");
  if (!object)
    return report(object.takeError());
  CodeOptions code = job.code;
  if (job.linked() == Linked::Shared)
    code.interruptible = true;
  else
    code.installPrefix = getInstalledPath("");
  if (failed(writeFile(object->path(), [&](raw_ostream &os) {
        return writeObject(module, code, os);
      })))
    return failure();
  return report(link(object->path(), job.output, job.linked()));
}

LogicalResult Compilation::writeOutput() {
  if (parseStage(job.emit))
    return failure(failed(lowerTo(job.emit)) ||
                   failed(writeModule(job.output)));
  if (job.emit == "schedule")
    return failure(failed(lowerTo("graph")) ||
                   failed(writeFile(job.output, [&](raw_ostream &os) {
                     graph::printSchedules(module, os);
                     return success();
                   })));
  if (failed(lowerTo("llvm")))
    return failure();
  if (job.links())
    return writeLinked();
  return writeFile(job.output, [&](raw_ostream &os) {
    return job.emit == "object"
               ? writeObject(module, job.code, os)
               : writeLLVMIR(module, job.code, /*optimize=*/true, os);
  });
}

/// Lowers a copy, because the output may be of an earlier stage.
static LogicalResult explain(Job job, ModuleOp module,
                             const llvm::SourceMgr &sources) {
  job.saveTemps = false;
  OwningOpRef<ModuleOp> copy = module.clone();
  Explanation explanation(*module.getContext(), sources);
  if (failed(Compilation(job, *copy).lowerTo("rma")))
    return failure();
  explanation.addCosts(*copy);
  explanation.print(llvm::outs());
  llvm::outs().flush();
  return success();
}

static void printRule(const Job &job, const llvm::SourceMgr &sources,
                      raw_ostream &os) {
  auto printPath = [&](SmallString<128> path) {
    // Without a working directory the path stays as it was given.
    std::ignore = llvm::sys::fs::make_absolute(path);
    for (char c : path)
      os << (c == '$' ? "$" : c == ' ' || c == '#' ? "\\" : "") << c;
  };
  printPath(StringRef(job.output));
  os << ':';
  for (unsigned id = 1; id <= sources.getNumBuffers(); ++id) {
    os << ' ';
    printPath(sources.getMemoryBuffer(id)->getBufferIdentifier());
  }
  os << '\n';
}

static LogicalResult writeThroughCache(const Job &job, ModuleOp module,
                                       llvm::SourceMgr &sources) {
  CacheEntry entry(job, sources);
  if (entry.restore())
    return success();
  std::string diagnostics;
  llvm::raw_string_ostream log(diagnostics);
  sources.setDiagHandler(
      [](const llvm::SMDiagnostic &diagnostic, void *stream) {
        frontend::printDiagnostic(diagnostic);
        frontend::printDiagnostic(diagnostic, stream);
      },
      static_cast<raw_ostream *>(&log));
  LogicalResult result = Compilation(job, module).writeOutput();
  sources.setDiagHandler(frontend::printDiagnostic);
  // Foreign code may include files that the entry's name does not cover.
  if (succeeded(result) && !module->hasAttr(kForeignSourceAttr))
    entry.save(diagnostics);
  return result;
}

LogicalResult gm::compile(const Job &job) {
  if (getExtension(job) == ".o")
    return job.links() && !job.syntaxOnly
               ? report(link(job.input, job.output, job.linked()))
               : reportError("an object can only be linked");
  DialectRegistry registry;
  registerPasses();
  registerDialects(registry);
  registerTranslations(registry);
  if (failed(loadPlugins(job, registry)))
    return failure();
  auto file = llvm::MemoryBuffer::getFileOrSTDIN(job.input);
  if (!file)
    return reportError("cannot read '" + job.input +
                       "': " + file.getError().message());
  llvm::SourceMgr sources;
  sources.setDiagHandler(frontend::printDiagnostic);
  sources.AddNewSourceBuffer(std::move(*file), llvm::SMLoc());

  MLIRContext context(registry, MLIRContext::Threading::DISABLED);
  context.printOpOnDiagnostic(false);
  SourceMgrDiagnosticHandler handler(sources, &context);
  OwningOpRef<ModuleOp> module = import(job, sources, context);
  if (!module)
    return failure();
  if (job.explain && failed(explain(job, *module, sources)))
    return failure();
  if (!job.depfile.empty() &&
      failed(writeFile(job.depfile, [&](raw_ostream &os) {
        printRule(job, sources, os);
        return success();
      })))
    return failure();
  if (!job.syntaxOnly)
    return writeThroughCache(job, *module, sources);
  return job.schedule.empty() ? success()
                              : Compilation(job, *module).lowerTo("graph");
}
