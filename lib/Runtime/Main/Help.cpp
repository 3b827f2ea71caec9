//===- Help.cpp - What an executable says of itself -----------------------===//

#include "Help.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

/// How a parameter is given, and what that means.
static std::string describe(const Parameter &parameter) {
  const Type &type = parameter.type;
  std::string value = "VALUE", remark;
  if (parameter.isGraph()) {
    value = "FILE";
    remark = concat("; also ", parameter.name, ".nodes=FILE, ", parameter.name,
                    ".output=FILE and ", parameter.name, ".edge-output=FILE");
  } else if (parameter.isRelation()) {
    value = "FILE";
    remark = "; where its rows go";
  } else if (parameter.isProperty()) {
    value = "COLUMN";
    remark = parameter.written ? "; written, and starts as its column if any"
                               : "; by default the column of this name";
  } else if (type.kind == Type::Kind::Collection) {
    value = type.isMap() ? "KEY:VALUE,..." : "ITEM,...";
    remark = concat("; or @FILE; empty by default",
                    parameter.written ? "; written" : "");
  } else if (type.word == GM_NODE || type.word == GM_EDGE) {
    value = type.word == GM_NODE ? "ID" : "SOURCE,TARGET";
  } else if (type.word == GM_BOOL) {
    value = "true|false";
  }
  if (parameter.fallback)
    remark = parameter.isProperty() ? concat("; ", *parameter.fallback,
                                             " unless a column is named")
                                    : "; default " + *parameter.fallback;
  return CommandLine::helpLine(concat(parameter.name, '=', value),
                               type.spelling() + remark);
}

std::string helpFor(const Signature &signature, const char *program,
                    const CommandLine &commandLine) {
  std::string parameters, results;
  for (size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter &parameter = signature.parameters[i];
    if (i == signature.firstGraph())
      parameters += CommandLine::helpLine(
          "GRAPH",
          concat(parameter.type.spelling(), "; the file of ", parameter.name));
    else if (parameter.name == "return")
      results += CommandLine::helpLine("return", parameter.type.spelling());
    else
      parameters += describe(parameter);
  }
  for (const Parameter &result : signature.results)
    results += CommandLine::helpLine(
        result.name,
        result.type.spelling() +
            (result.isGraph()
                 ? concat("; written by ", result.name, ".output=FILE and ",
                          result.name, ".edge-output=FILE")
                 : ""));
  // `gmc run` says there what the user typed.
  const char *typed = std::getenv("GM_RUN_NAME");
  return concat(
      "Usage: ",
      typed ? concat("gmc run ", typed, " [-n RANKS]")
            : concat("[mpirun -n RANKS] ", program),
      signature.firstGraph() ? " GRAPH" : "", " [NAME=VALUE ...] [options]\n\n",
      signature.doc, signature.doc.empty() ? "" : "\n\n", "Parameters of ",
      signature.name, ":\n", parameters, results.empty() ? "" : "\nResults:\n",
      results, commandLine.help());
}

} // namespace gm::rt
