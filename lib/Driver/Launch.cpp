//===- Launch.cpp - gmc run -----------------------------------------------===//

#include "Job.h"

#include "gm/Frontend/GreenMarl.h"
#include "gm/Frontend/Quoting.h"
#include "gm/Target/Toolchain.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/Threading.h"

#include <csignal>
#include <unistd.h>

using namespace mlir;
using namespace gm;

namespace fs = llvm::sys::fs;

/// Whether a file that has a bundled algorithm's name is a program too, and not
/// such as the executable or the results of that algorithm.
static bool isSource(const std::string &path) {
  if (llvm::sys::path::has_extension(path))
    return true;
  auto file = llvm::MemoryBuffer::getFile(path);
  return file && startsLikeGreenMarl((*file)->getBuffer());
}

FailureOr<std::string> gm::findProgram(const std::string &name) {
  if (name == "-" || llvm::sys::path::has_parent_path(name) ||
      (fs::is_regular_file(name) && isSource(name)))
    return name;
  for (const char *extension : {"", ".gm", ".palgol"})
    if (std::string path = getBundledPath(name + extension); fs::exists(path))
      return path;
  if (fs::exists(name) && !fs::is_directory(name))
    return name;
  std::vector<std::string> bundled = listBundled();
  return reportError(
      "'" + name + "' is neither a file nor an algorithm that gmc list shows" +
      frontend::suggest(name, llvm::to_vector_of<StringRef>(bundled)));
}

/// The number after `--threads`, or else a rank's share of the cores.
static unsigned findThreads(unsigned ranks, ArrayRef<StringRef> arguments) {
  unsigned threads = std::max(llvm::get_physical_cores(), 0) / ranks;
  for (auto [i, argument] : llvm::enumerate(arguments)) {
    StringRef text = argument;
    if (text == "--threads" && i + 1 < arguments.size())
      llvm::to_integer(arguments[i + 1], threads);
    else if (text.consume_front("--threads="))
      llvm::to_integer(text, threads);
  }
  return threads;
}

/// Open MPI's settings for a run on this machine. One that the user made stays.
/// The launcher of version 5 reads those that start with PRTE.
static void configureLauncher(unsigned ranks, unsigned threads) {
  auto prefer = [](const char *name, const std::string &value) {
    setenv(name, value.c_str(), /*overwrite=*/0);
  };
  // The executable reports its own failure, in one line.
  prefer("OMPI_MCA_orte_execute_quiet", "1");
  // Containers often have no other user.
  if (geteuid() == 0) {
    prefer("OMPI_ALLOW_RUN_AS_ROOT", "1");
    prefer("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
  }
  // Open MPI binds a rank to one core, which its threads would have to share.
  std::string mapping;
  if (threads > 1 &&
      std::cmp_less_equal(uint64_t{ranks} * threads,
                          llvm::get_physical_cores()) &&
      !llvm::sys::Process::GetEnv("OMPI_MCA_hwloc_base_binding_policy") &&
      !llvm::sys::Process::GetEnv("PRTE_MCA_hwloc_default_binding_policy")) {
    mapping = "slot:PE=" + std::to_string(threads);
    prefer("OMPI_MCA_rmaps_base_mapping_policy", mapping);
  } else if (threads > 1) {
    prefer("OMPI_MCA_hwloc_base_binding_policy", "none");
    prefer("PRTE_MCA_hwloc_default_binding_policy", "none");
  }
  prefer("OMPI_MCA_rmaps_base_oversubscribe", "1");
  prefer("PRTE_MCA_rmaps_default_mapping_policy", mapping + ":oversubscribe");
}

static int launch(StringRef executable, unsigned ranks,
                  ArrayRef<StringRef> arguments) {
  SmallVector<StringRef> command;
  std::string launcher, count = std::to_string(ranks);
  if (ranks > 1) {
    llvm::ErrorOr<std::string> found = llvm::sys::findProgramByName(
        llvm::sys::Process::GetEnv("GM_MPIRUN").value_or("mpirun"));
    if (!found) {
      (void)reportError("cannot find mpirun; set GM_MPIRUN to MPI's launcher");
      return 1;
    }
    launcher = *found;
    command = {launcher, "-n", count};
    configureLauncher(ranks, findThreads(ranks, arguments));
  }
  command.push_back(executable);
  llvm::append_range(command, arguments);
  std::string message;
  int status = llvm::sys::ExecuteAndWait(command[0], command, std::nullopt, {},
                                         0, 0, &message);
  if (status >= 0)
    return status;
  (void)reportError("the run ended abnormally: " + message);
  return 1;
}

int gm::compileAndRun(Job job, unsigned ranks, ArrayRef<StringRef> arguments) {
  FailureOr<std::string> program = findProgram(job.input);
  if (failed(program))
    return 1;
  llvm::Expected<TemporaryFile> executable = TemporaryFile::create("");
  if (!executable) {
    (void)reportError(toString(executable.takeError()));
    return 1;
  }
  setenv("GM_RUN_NAME", job.input.c_str(), /*overwrite=*/1);
  job.input = *program;
  job.output = executable->path();
  job.emit = "executable";
  job.usesCache = true;
  if (failed(compile(job)))
    return 1;
  return job.syntaxOnly ? 0 : launch(job.output, ranks, arguments);
}
