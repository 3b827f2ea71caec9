//===- Object.cpp - From the llvm dialect to an object file ---------------===//

#include "gm/Target/Object.h"

#include "Polls.h"
#include "gm/Conversion/Passes.h"
#include "gm/Target/Toolchain.h"
#include "mlir/Dialect/LLVMIR/Transforms/Passes.h"
#include "mlir/ExecutionEngine/OptUtils.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Target/LLVMIR/Dialect/Builtin/BuiltinToLLVMIRTranslation.h"
#include "mlir/Target/LLVMIR/Dialect/LLVMIR/LLVMToLLVMIRTranslation.h"
#include "mlir/Target/LLVMIR/Dialect/OpenMP/OpenMPToLLVMIRTranslation.h"
#include "mlir/Target/LLVMIR/Export.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/Module.h"
#include "llvm/MC/MCSubtargetInfo.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/SubtargetFeature.h"

using namespace mlir;
using namespace gm;

using llvm::Error;
using llvm::Expected;
using Machine = std::unique_ptr<llvm::TargetMachine>;

void gm::registerTranslations(DialectRegistry &registry) {
  registerBuiltinDialectTranslation(registry);
  registerLLVMDialectTranslation(registry);
  registerOpenMPDialectTranslation(registry);
}

/// The Skylake family does not cache a decoded jump that touches a 32-byte
/// boundary. An edge loop would then be a tenth slower wherever the linker
/// happens to put it so. LLVM's remedy has no switch but a global one.
static void keepJumpsOffBoundaries(StringRef cpu) {
  auto *option = static_cast<llvm::cl::opt<bool> *>(
      llvm::cl::getRegisteredOptions().lookup(
          "x86-branches-within-32B-boundaries"));
  if (option && option->getNumOccurrences() == 0)
    *option = llvm::is_contained(
        {"skylake", "skylake-avx512", "skx", "cascadelake", "cooperlake"}, cpu);
}

static Expected<Machine> createMachine(const CodeOptions &options) {
  StringRef cpu = options.cpu;
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  llvm::Triple triple(llvm::sys::getProcessTriple());
  std::string problem;
  const llvm::Target *target =
      llvm::TargetRegistry::lookupTarget(triple, problem);
  if (!target)
    return llvm::createStringError(problem);
  llvm::SubtargetFeatures features;
  if (cpu == "native") {
    cpu = llvm::sys::getHostCPUName();
    for (const auto &[feature, present] : llvm::sys::getHostCPUFeatures())
      features.AddFeature(feature, present);
  }
  std::unique_ptr<llvm::MCSubtargetInfo> generic(
      target->createMCSubtargetInfo(triple, "", ""));
  if (!generic->isCPUStringValid(cpu))
    return llvm::createStringError("unknown processor '" + cpu + "'");
  keepJumpsOffBoundaries(cpu);
  return Machine(target->createTargetMachine(
      triple, cpu, features.getString(), {}, llvm::Reloc::PIC_, std::nullopt,
      options.unoptimized ? llvm::CodeGenOptLevel::None
                          : llvm::CodeGenOptLevel::Aggressive));
}

/// Gives the symbols that an object defines their names for `prefix`.
static std::string renamed(StringRef name, StringRef prefix) {
  if (!prefix.empty() && name.consume_front("gm_program"))
    return (prefix + name).str();
  if (!prefix.empty() && name.starts_with("gm_foreign_"))
    return (prefix + "_" + name).str();
  return name.str();
}

/// Inlined code gets the callee's lines. The upstream pass would crash on a
/// call site of which one part has no position, as that of a shared constant.
static LogicalResult addLineTables(ModuleOp module) {
  module.walk([](Operation *op) {
    if (!op->getLoc()->findInstanceOf<CallSiteLoc>())
      return;
    auto position = op->getLoc()->findInstanceOf<FileLineColLoc>();
    op->setLoc(position ? Location(position)
                        : UnknownLoc::get(op->getContext()));
  });
  PassManager passes(module.getContext());
  passes.addPass(LLVM::createDIScopeForLLVMFuncOpPass());
  return passes.run(module);
}

static void defineText(llvm::Module &module, StringRef name, StringRef text) {
  llvm::Constant *value =
      llvm::ConstantDataArray::getString(module.getContext(), text);
  llvm::GlobalVariable *global =
      module.getOrInsertGlobal(name, value->getType());
  global->setInitializer(value);
  global->setConstant(true);
}

namespace {
/// A module in LLVM's own IR, for one machine.
class Translation {
public:
  Error run(ModuleOp source, const CodeOptions &options, bool optimize);
  Expected<SmallString<0>> emitObject();

  llvm::LLVMContext context;
  std::unique_ptr<llvm::Module> module;
  /// Flags that give the foreign functions the names that `module` calls.
  SmallVector<std::string> foreignNames;

private:
  Machine machine;
};
} // namespace

Error Translation::run(ModuleOp source, const CodeOptions &options,
                       bool optimize) {
  if (Error error = createMachine(options).moveInto(machine))
    return error;
  if (!options.debugLines || succeeded(addLineTables(source)))
    module = translateModuleToLLVMIR(source, context);
  if (!module)
    return llvm::createStringError("the module is not in the llvm dialect; run "
                                   "gm-opt --lower-to-mpi first");
  module->setTargetTriple(machine->getTargetTriple());
  module->setDataLayout(machine->createDataLayout());
  for (llvm::GlobalValue &symbol : module->global_values()) {
    std::string name = renamed(symbol.getName(), options.symbolPrefix);
    if (name != symbol.getName() && symbol.isDeclaration())
      foreignNames.push_back(("-D" + symbol.getName() + "=" + name).str());
    symbol.setName(name);
  }
  for (llvm::Function &function : *module)
    if (!function.isDeclaration())
      function.setUWTableKind(llvm::UWTableKind::Default);
  // The runtime starts the threads, so that it can bring back one that fails.
  if (llvm::Function *fork = module->getFunction("__kmpc_fork_call"))
    fork->setName("gm_fork_team");
  if (!options.installPrefix.empty())
    defineText(*module, "gm_install_prefix", options.installPrefix);
  if (optimize && !options.unoptimized)
    if (Error error = makeOptimizingTransformer(/*optLevel=*/3, /*sizeLevel=*/0,
                                                machine.get())(module.get()))
      return error;
  if (options.interruptible)
    insertPolls(*module);
  return Error::success();
}

Expected<SmallString<0>> Translation::emitObject() {
  SmallString<0> object;
  llvm::raw_svector_ostream os(object);
  llvm::legacy::PassManager passes;
  if (machine->addPassesToEmitFile(passes, os, nullptr,
                                   llvm::CodeGenFileType::ObjectFile))
    return llvm::createStringError(
        "LLVM cannot write objects for this machine");
  passes.run(*module);
  return object;
}

/// Compiles `source` and joins it with `object` into one relocatable object.
static Error writeWithForeign(StringRef object, StringRef source,
                              ArrayRef<std::string> flags, raw_ostream &os) {
  SmallVector<TemporaryFile, 3> files;
  for (auto [extension, contents] :
       {std::pair("o", object), {"cpp", source}, {"o", ""}}) {
    Expected<TemporaryFile> file = TemporaryFile::create(extension, contents);
    if (!file)
      return file.takeError();
    files.push_back(std::move(*file));
  }
  SmallVector<StringRef> arguments{
      "-std=c++17", "-O2",           "-fPIC",         "-w", "-nostdlib",
      "-r",         files[0].path(), files[1].path(), "-o", files[2].path()};
  llvm::append_range(arguments, flags);
  if (Error error = runCxx(arguments))
    return llvm::createStringError("the foreign code does not compile: " +
                                   toString(std::move(error)));
  auto joined = llvm::MemoryBuffer::getFile(files[2].path());
  if (!joined)
    return llvm::createFileError(files[2].path(), joined.getError());
  os << (*joined)->getBuffer();
  return Error::success();
}

static LogicalResult report(ModuleOp module, Error error) {
  if (!error)
    return success();
  return emitError(UnknownLoc::get(module.getContext()),
                   toString(std::move(error)));
}

LogicalResult gm::writeLLVMIR(ModuleOp module, const CodeOptions &options,
                              bool optimize, raw_ostream &os) {
  Translation translation;
  if (failed(report(module, translation.run(module, options, optimize))))
    return failure();
  os << *translation.module;
  return success();
}

LogicalResult gm::writeObject(ModuleOp module, const CodeOptions &options,
                              raw_ostream &os) {
  Translation translation;
  SmallString<0> object;
  if (failed(report(module, translation.run(module, options, true))) ||
      failed(report(module, translation.emitObject().moveInto(object))))
    return failure();
  if (auto source = module->getAttrOfType<StringAttr>(kForeignSourceAttr))
    return report(
        module, writeWithForeign(object, source, translation.foreignNames, os));
  os << object;
  return success();
}
