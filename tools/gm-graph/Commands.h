//===- Commands.h - The commands of gm-graph --------------------*- C++ -*-===//

#ifndef GM_TOOLS_GM_GRAPH_COMMANDS_H
#define GM_TOOLS_GM_GRAPH_COMMANDS_H

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/PartitionSpec.h"
#include "gm/Runtime/Main/CommandLine.h"

namespace gm::rt {

/// The command line of one command, which adds its options and then parses it.
class Command : public CommandLine {
public:
  Command(std::string usage, std::string purpose, int argc, char **argv);

  /// Returns from `fewest` to `most` words, or nothing after printing the help.
  std::optional<std::vector<std::string>> words(size_t fewest, size_t most);

private:
  std::string usage, purpose;
  int argc;
  char **argv;
  bool wantsHelp = false;
  int64_t threads = 0;
};

/// Where `convert` and `generate` put a graph.
class GraphOutput {
public:
  explicit GraphOutput(Command &command);

  /// Collective. `word` is the file's name if `--output` has not given it.
  void open(const std::optional<std::string> &word);
  void write(SortedGraph graph);

private:
  std::string path, nodesPath;
  std::optional<OutputFile> file, nodesFile;
};

void runInfo(Command &command);
void runPartition(Command &command);
void runConvert(Command &command);
void runGenerate(Command &command);

} // namespace gm::rt

#endif // GM_TOOLS_GM_GRAPH_COMMANDS_H
