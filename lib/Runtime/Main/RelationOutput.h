//===- RelationOutput.h - Writing a table of results ------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_RELATIONOUTPUT_H
#define GM_RUNTIME_MAIN_RELATIONOUTPUT_H

#include "Values.h"

namespace gm::rt {

/// A relation whose rows have been sorted. All members are collective, and do
/// as those of `OutputTable`.
struct RelationOutput {
  int64_t write(OutputFile &file, Syntax syntax) const;
  std::string preview(int64_t count) const;
  int64_t countRows() const;

  const Type &type;
  const std::vector<gm_word> &words;
  const Graphs &graphs;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_RELATIONOUTPUT_H
