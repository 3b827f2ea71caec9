//===- Invocation.h - What the user asks of an executable -------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_INVOCATION_H
#define GM_RUNTIME_MAIN_INVOCATION_H

#include "Frame.h"

#include "gm/Runtime/Checkpoint/Checkpoints.h"
#include "gm/Runtime/IO/PartitionSpec.h"

namespace gm::rt {

/// The files that belong to one graph.
struct GraphFiles {
  std::string path;
  ReadOptions read;
  std::string output, edgeOutput;
};

struct Invocation {
  /// By the index of the parameter. A procedure without graphs may still be
  /// given one, which has the index after the last.
  std::map<size_t, GraphFiles> graphs;
  /// The same for the graphs that are results, which have only outputs.
  std::map<size_t, GraphFiles> derived;
  /// A list from a file is read.
  ArgumentTexts arguments;
  /// The files that those lists came from.
  std::vector<std::string> lists;
  /// Of every text file that is read.
  std::string encoding;

  std::string partition = "auto";
  std::string transport = "messages";
  bool json = false;
  TopRows top;
  /// Zero for `auto`.
  int64_t threads = 0;
  int64_t seed = 1;
  int64_t repeat = 1;

  std::string trace;
  bool profile = false;
  CheckpointOptions checkpoints;
};

/// Collective: checks all that needs no graph. Returns nothing after answering
/// `--help` or `--version`.
std::optional<Invocation> parseInvocation(const Signature &signature, int argc,
                                          char **argv);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_INVOCATION_H
