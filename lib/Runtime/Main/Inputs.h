//===- Inputs.h - What a run starts from ------------------------*- C++ -*-===//
//
// An executable reads these from files, and the library has them in memory.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_MAIN_INPUTS_H
#define GM_RUNTIME_MAIN_INPUTS_H

#include "Values.h"

#include "gm/Runtime/IO/Load.h"

#include <map>

namespace gm::rt {

/// What follows `NAME=` for each parameter.
using ArgumentTexts = std::vector<std::optional<std::string>>;

/// Collective: adds the defaults, and checks all that needs no graph.
void completeArguments(const Signature &signature, ArgumentTexts &arguments);
[[noreturn]] void refuseUnknownParameter(const Signature &signature,
                                         const std::string &name);

/// What a run wants of one graph.
struct Wishes {
  Wishes(const Signature &signature, const ArgumentTexts &arguments,
         size_t graph);

  ColumnRequests requests;
  /// The parameter of each request.
  std::vector<size_t> askers;
  GraphNeeds needs;
  bool writesEdges = false;
};

struct Inputs {
  explicit Inputs(const Signature &signature)
      : graphs(signature.numNumbers()), columns(signature.parameters.size()) {}

  /// By the numbers of `Signature::numbered`; null where there is none.
  Graphs graphs;
  /// What each property starts as, or null.
  std::vector<std::shared_ptr<const Column>> columns;
  /// For the graphs whose edge results follow the order of the input.
  std::map<size_t, InputRows> inputRows;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_INPUTS_H
