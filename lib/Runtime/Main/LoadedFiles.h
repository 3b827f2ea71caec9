//===- LoadedFiles.h - The graphs of an executable --------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_LOADEDFILES_H
#define GM_RUNTIME_MAIN_LOADEDFILES_H

#include "Invocation.h"

namespace gm::rt {

/// Collective, from start to end.
class LoadedFiles {
public:
  LoadedFiles(const Signature &signature, const Invocation &invocation);
  LoadedFiles(const LoadedFiles &) = delete;
  ~LoadedFiles();

  Inputs inputs;
  /// One line, without its end, for all graphs.
  std::string whatWasRead;

private:
  void load(size_t graph, const GraphFiles &files, Wishes wishes,
            PartitionSpec &partition);

  std::vector<std::unique_ptr<Graph>> graphs;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_LOADEDFILES_H
