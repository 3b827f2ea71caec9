//===- Phases.cpp - From Green-Marl text to a checked tree ----------------===//

#include "GreenMarl/Phases.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

/// Calls are inlined, so their depth and what they multiply have limits.
constexpr unsigned kMaxCallDepth = 100;

namespace {
struct CallOrder {
  explicit CallOrder(Diagnostics &diags) : diags(diags) {}

  /// Whether the procedure and all that it calls are free of errors.
  bool visit(Procedure &procedure, unsigned depth);
  bool visitCall(const Expr &call, unsigned depth);

  struct Entry {
    bool isOpen = true;
    bool isSound = false;
    /// With all calls inlined.
    size_t size = 0;
    unsigned height = 0;
  };

  Diagnostics &diags;
  DenseMap<const Procedure *, Entry> entries;
  std::vector<Procedure *> calleesFirst;
};
} // namespace

bool CallOrder::visitCall(const Expr &call, unsigned depth) {
  auto found = entries.find(call.callee);
  bool isNew = found == entries.end();
  if (!isNew && found->second.isOpen) {
    diags
        .error(call.loc, "this call of " + quote(call.name.text) +
                             " is recursive, which Green-Marl does not allow")
        .note(call.callee->name.getLoc(), "it is defined here");
    return false;
  }
  if (!isNew && !found->second.isSound)
    return false;
  if (depth + (isNew ? 0 : found->second.height) >= kMaxCallDepth) {
    diags.error(call.loc, "calls nest more than " + Twine(kMaxCallDepth) +
                              " levels deep");
    return false;
  }
  return visit(*call.callee, depth + 1);
}

bool CallOrder::visit(Procedure &procedure, unsigned depth) {
  if (auto [found, isNew] = entries.try_emplace(&procedure); !isNew)
    return found->second.isSound;
  Entry entry{.isOpen = false, .isSound = procedure.body != nullptr};
  if (entry.isSound)
    entry.size = procedure.end.getPointer() - procedure.name.text.data();
  for (const Expr *call : procedure.calls) {
    entry.isSound = entry.isSound && visitCall(*call, depth);
    Entry callee = entries.lookup(call->callee);
    entry.size += callee.size;
    entry.height = std::max(entry.height, callee.height + 1);
    if (entry.isSound && entry.size > frontend::kMaxSourceSize) {
      diags.error(call->loc,
                  "with its calls inlined, " + quote(procedure.name.text) +
                      " is larger than " +
                      Twine(frontend::kMaxSourceSize >> 20) + " MiB");
      entry.isSound = false;
    }
  }
  if (entry.isSound)
    calleesFirst.push_back(&procedure);
  entries[&procedure] = entry;
  return entry.isSound;
}

/// Parses each file once, however many import it.
static void parseAll(frontend::Sources &sources, Program &program,
                     Diagnostics &diags) {
  const frontend::Source &main = sources.getMain();
  parse(main, program, diags);
  if (program.procedures.empty() && diags.getNumErrors() == 0)
    diags.error(SMLoc::getFromPointer(main.getText().data()),
                "there is no procedure");
  DenseSet<const frontend::Source *> parsed{&main};
  for (size_t i = 0; i < program.imports.size(); ++i) {
    Import &import = program.imports[i];
    import.imported = sources.import(import.loc, import.name, import.isBundled);
    if (import.imported && parsed.insert(import.imported).second)
      parse(*import.imported, program, diags);
  }
}

void analyze(frontend::Sources &sources, Program &program, Diagnostics &diags) {
  parseAll(sources, program, diags);
  check(program, diags);
  warnOfIntegerDivision(program, diags);
  for (Procedure *procedure : program.procedures)
    if (procedure->body)
      lowerJumps(*procedure, program, diags);
  CallOrder order(diags);
  for (Procedure *procedure : program.procedures)
    order.visit(*procedure, 0);
  analyzeEffects(order.calleesFirst, diags);
  for (Procedure *procedure : order.calleesFirst)
    mergeGuardedWrites(*procedure, program);
}

} // namespace gm::greenmarl
