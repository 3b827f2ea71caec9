//===- gm-graph.cpp - Inspects, converts, generates and partitions --------===//

#include "Commands.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Main/Process.h"

#include <array>
#include <filesystem>

using namespace gm::rt;

Command::Command(std::string usage, std::string purpose, int argc, char **argv)
    : usage(std::move(usage)), purpose(std::move(purpose)), argc(argc),
      argv(argv) {
  heading("Options");
  addFlag("help", "print this", wantsHelp);
  addThreads(threads);
}

std::optional<std::vector<std::string>> Command::words(size_t fewest,
                                                       size_t most) {
  std::vector<std::string> found = parse(argc, argv);
  if (wantsHelp) {
    printOnce(concat("Usage: [mpirun -n RANKS] gm-graph ", usage,
                     " [options]\n\n", purpose, ".\n", help()));
    return std::nullopt;
  }
  if (found.size() < fewest || found.size() > most)
    throw SharedError(concat(found.size() < fewest
                                 ? "an argument is missing"
                                 : "did not expect " + quote(found[most]),
                             "; the usage is: gm-graph ", usage));
  useThreads(static_cast<int>(threads));
  return found;
}

namespace {
struct Entry {
  const char *name, *arguments, *purpose;
  void (*run)(Command &);
};
} // namespace

constexpr std::array kCommands{
    Entry{"info", "GRAPH",
          "Count a graph's nodes and edges, and rate a partition", runInfo},
    Entry{"convert", "GRAPH OUTPUT",
          "Write a graph as .gmg, .csv, .tsv, .json, .parquet or a plain edge "
          "list",
          runConvert},
    Entry{"generate", "kronecker|uniform|grid|geometric OUTPUT",
          "Make a seeded random graph", runGenerate},
    Entry{"partition", "GRAPH --parts N --output FILE",
          "Write a partition for --partition FILE", runPartition}};

static void dispatch(int argc, char **argv) {
  std::string word = argc > 1 ? argv[1] : "";
  std::string help = "Usage: [mpirun -n RANKS] gm-graph COMMAND ...\n\n";
  std::vector<std::string> names;
  for (const Entry &entry : kCommands) {
    if (word == entry.name) {
      Command command(concat(word, ' ', entry.arguments), entry.purpose,
                      argc - 1, argv + 1);
      return entry.run(command);
    }
    help += CommandLine::helpLine(entry.name, entry.purpose);
    names.emplace_back(entry.name);
  }
  if (word == "--version")
    return printOnce(concat(productVersion(), "\n"));
  if (word == "--help" || word == "-h")
    return printOnce(help + "\n`gm-graph COMMAND --help` lists its options.\n");
  throw SharedError(concat("expected info, convert, generate or partition",
                           word.empty() ? "" : ", found " + quote(word),
                           suggestionFor(word, names)));
}

int main(int argc, char **argv) {
  std::error_code error;
  std::filesystem::path self =
      std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error)
    addArrowOfTree(self.parent_path().parent_path());
  return runInWorld(argc, argv, dispatch);
}
