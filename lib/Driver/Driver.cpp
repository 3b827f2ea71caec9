//===- Driver.cpp - The command line of gmc -------------------------------===//

#include "gm/Driver/Driver.h"

#include "Job.h"
#include "gm/Pipelines/Pipelines.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace mlir;
using namespace gm;

namespace cl = llvm::cl;

constexpr StringLiteral kOverview =
    R"(compiles graph algorithms to MPI executables

  gmc FILE [-o EXE] [options]
  gmc run FILE [-n RANKS] [options] GRAPH [NAME=VALUE ...] [executable options]
  gmc list

FILE is .gm, .palgol, .mlir at any stage, or an object from gm-translate.
`gmc run` also takes the name of a bundled algorithm, which `gmc list` shows;
`gmc run FILE --help` lists what its executable takes.
)";

namespace {
struct CommandLine {
  template <typename T>
  struct Option : cl::opt<T, true> {
    template <typename... Modifiers>
    Option(cl::OptionCategory &category, T &value, StringRef name,
           StringRef description, Modifiers... modifiers)
        : cl::opt<T, true>(name, cl::location(value), cl::desc(description),
                           cl::cat(category), modifiers...) {}
  };
  using Text = Option<std::string>;
  using Flag = Option<bool>;

  Job job;
  unsigned ranks = 1;
  bool listPasses = false;

  cl::OptionCategory usual{"Options"}, explore{"Options for compiler work"};
  cl::opt<std::string> input{cl::Positional, cl::desc("FILE"), cl::cat(usual)};
  Text output{usual, job.output, "o", "Where to write", cl::value_desc("file")};
  Option<unsigned> level{usual, job.level, "O",
                         "0: one-sided access only, 1: also the communication "
                         "passes, 2 (default): everything",
                         cl::Prefix};
  Text entry{usual, job.entry, "entry",
             "The procedure to run (default: the first)",
             cl::value_desc("name")};
  Text encoding{usual, job.encoding, "encoding",
                "The source's encoding (default: UTF-8). After the file of "
                "`gmc run` it is the graph's",
                cl::value_desc("name")};
  Option<unsigned> ranksOption{usual, ranks, "n",
                               "Ranks for `gmc run` (default: 1)"};
  Text sweep{usual, job.sweep, "sweep",
             "The order of a sequential For over all nodes: serial (default), "
             "or in parallel by chromatic, dag or laika",
             cl::value_desc("order")};
  Flag async{usual, job.async, "async",
             "Run monotone fixed points without rounds"};
  Flag explain{usual, job.explain, "explain",
               "Print the source with how each loop and remote access runs"};
  Flag syntaxOnly{usual, job.syntaxOnly, "fsyntax-only",
                  "Check, and write nothing"};
  Text depfile{usual, job.depfile, "depfile",
               "Also write a rule for Make or Ninja, with all imported files",
               cl::value_desc("file")};
  Flag debugLines{usual, job.code.debugLines, "g",
                  "Keep source lines, for debuggers and profilers"};
  Text cpu{usual, job.code.cpu, "mcpu", "The processor (default: the host's)",
           cl::value_desc("name")};

  cl::list<std::string> disable{
      "disable", cl::desc("Optimisations to leave out"),
      cl::value_desc("pass,..."), cl::CommaSeparated, cl::cat(explore)};
  Flag listPassesOption{explore, listPasses, "list-passes",
                        "Print the names that --disable takes"};
  Text schedule{explore, job.schedule, "schedule",
                "A script of the transform dialect that sets how loops run",
                cl::value_desc("file.mlir")};
  Text emit{explore, job.emit, "emit",
            "source, graph, schedule, spmd, bulk, rma, runtime, llvm, llvm-ir, "
            "object, shared or executable",
            cl::value_desc("stage")};
  Flag unoptimized{
      explore, job.code.unoptimized, "no-llvm-opt",
      "Leave out LLVM's optimisations, which take most of the time"};
  Flag saveTemps{explore, job.saveTemps, "save-temps",
                 "Keep each stage as NAME.STAGE.mlir"};
  cl::list<std::string> passPlugins{"load-pass-plugin", cl::value_desc("file"),
                                    cl::desc("Load passes"), cl::cat(explore)};
  cl::list<std::string> dialectPlugins{
      "load-dialect-plugin", cl::value_desc("file"), cl::desc("Load dialects"),
      cl::cat(explore)};
  Text onGraph{explore, job.onGraph, "on-graph",
               "Passes to run before the graph optimisations"};
  Text afterSpmdize{explore, job.afterSpmdize, "after-spmdize",
                    "Passes to run before the communication passes"};
  Text beforeRma{explore, job.beforeRma, "before-rma",
                 "Passes to run on the accesses that are still remote"};
  Text beforeLLVM{explore, job.beforeLLVM, "before-llvm",
                  "Passes to run on scf, memref and runtime calls"};

  cl::Option *find(StringRef argument);
  SmallVector<StringRef>
  takeForExecutable(SmallVector<const char *> &arguments);
  LogicalResult finish();
};
} // namespace

/// The option of ours that `argument` starts, or null.
cl::Option *CommandLine::find(StringRef argument) {
  if (!argument.starts_with("-"))
    return nullptr;
  if (argument.starts_with("-O"))
    return &level;
  cl::Option *option =
      cl::getRegisteredOptions().lookup(argument.ltrim('-').split('=').first);
  bool isOurs = option && (llvm::is_contained(option->Categories, &usual) ||
                           llvm::is_contained(option->Categories, &explore));
  return isOurs ? option : nullptr;
}

/// After `run`, whatever follows the file and is not our option is the
/// executable's. So are `-o` and `--encoding`, which both have.
SmallVector<StringRef>
CommandLine::takeForExecutable(SmallVector<const char *> &arguments) {
  SmallVector<const char *> ours{arguments[0]};
  SmallVector<StringRef> theirs;
  bool hasFile = false;
  for (size_t i = 2; i < arguments.size(); ++i) {
    StringRef argument = arguments[i];
    cl::Option *option = find(argument);
    if (hasFile && (!option || option == &output || option == &encoding)) {
      theirs.push_back(argument);
      continue;
    }
    ours.push_back(arguments[i]);
    hasFile |= !argument.starts_with("-");
    if (option && option->getValueExpectedFlag() == cl::ValueRequired &&
        argument.ltrim('-') == option->ArgStr && i + 1 < arguments.size())
      ours.push_back(arguments[++i]);
  }
  arguments = ours;
  return theirs;
}

LogicalResult CommandLine::finish() {
  job.input = input;
  job.disable = disable;
  job.passPlugins = passPlugins;
  job.dialectPlugins = dialectPlugins;
  if (job.input.empty())
    return reportError("no input file; see gmc --help");
  if (job.level > 2)
    return reportError("the levels are -O0, -O1 and -O2");
  if (ranks == 0)
    return reportError("-n must be at least 1");
  bool isText =
      parseStage(job.emit) || job.emit == "schedule" || job.emit == "llvm-ir";
  if (!isText && job.emit != "object" && !job.links())
    return reportError("--emit does not know '" + job.emit +
                       "'; see gmc --help");
  if (job.output == "-" && job.links())
    return reportError("an executable cannot go to standard output");
  if (job.output.empty()) {
    StringRef stem =
        job.input == "-" ? "a.out" : llvm::sys::path::stem(job.input);
    const char *extension = job.emit == "object"   ? ".o"
                            : job.emit == "shared" ? ".so"
                                                   : "";
    job.output = isText ? "-" : (stem + extension).str();
  }
  // A shared library is for a host that runs it at once, as `gmc run` would.
  if (job.emit != "shared")
    return success();
  job.usesCache = true;
  FailureOr<std::string> program = findProgram(job.input);
  job.input = program.value_or("");
  return program;
}

void gm::setVersionPrinter() {
  cl::SetVersionPrinter([](raw_ostream &os) {
    os << "gm-mlir " GM_VERSION " (LLVM " LLVM_VERSION_STRING ")\n";
  });
}

int gm::runDriver(ArrayRef<const char *> given) {
  setVersionPrinter();
  // LLVM's own tools register an option of this name.
  if (cl::Option *clash = cl::getRegisteredOptions().lookup("mcpu"))
    clash->removeArgument();
  CommandLine line;
  cl::HideUnrelatedOptions({&line.usual, &line.explore});
  SmallVector<const char *> arguments(given);
  if (arguments.size() == 2 && StringRef(arguments[1]) == "list")
    return listAlgorithms();
  bool runs = arguments.size() > 1 && StringRef(arguments[1]) == "run";
  SmallVector<StringRef> forExecutable;
  if (runs)
    forExecutable = line.takeForExecutable(arguments);
  cl::ParseCommandLineOptions(static_cast<int>(arguments.size()),
                              arguments.data(), kOverview);
  if (line.listPasses) {
    llvm::outs() << llvm::join(getOptimizations(), "\n") << '\n';
    return 0;
  }
  if (runs && line.output.getNumOccurrences() + line.emit.getNumOccurrences())
    return failed(reportError("gmc run writes no file that it compiles, so it "
                              "takes no --emit, and -o only after the file"));
  if (!runs && line.ranksOption.getNumOccurrences())
    return failed(reportError("-n is for gmc run; an executable gets its "
                              "ranks from mpirun"));
  if (failed(line.finish()))
    return 1;
  if (runs)
    return compileAndRun(line.job, line.ranks, forExecutable);
  for (const std::string &source : {line.job.input, line.job.schedule})
    if (!line.job.syntaxOnly && line.job.output != "-" &&
        llvm::sys::fs::equivalent(source, line.job.output))
      return failed(reportError("the output would replace the source '" +
                                source + "'; name another with -o"));
  return failed(compile(line.job));
}
