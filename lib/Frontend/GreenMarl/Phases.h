//===- Phases.h - From Green-Marl text to a checked tree --------*- C++ -*-===//

#ifndef GM_FRONTEND_GREENMARL_PHASES_H
#define GM_FRONTEND_GREENMARL_PHASES_H

#include "Common/Source.h"
#include "GreenMarl/AST.h"

namespace gm::greenmarl {

using frontend::Diagnostics;
using frontend::quote;
using frontend::suggest;

/// Runs the phases below. With no error, `program` is ready to emit.
void analyze(frontend::Sources &sources, Program &program, Diagnostics &diags);

/// Adds a file's procedures and imports to `program`, and goes on after an
/// error.
void parse(const frontend::Source &file, Program &program, Diagnostics &diags);

/// Resolves names and types, and turns reduction operators and group
/// assignments into loops. A procedure with an error loses its body.
void check(Program &program, Diagnostics &diags);

/// Replaces each `Return`, `Break` and `Continue` by structured control flow.
void lowerJumps(Procedure &procedure, Program &program, Diagnostics &diags);

/// Reports side effects in expressions and data races. Records what
/// each statement changes, and how each parallel loop can run.
void analyzeEffects(ArrayRef<Procedure *> calleesFirst, Diagnostics &diags);

/// Turns `If (v < n.p) n.p = v;` in a parallel loop into `n.p min= v;`.
void mergeGuardedWrites(Procedure &procedure, Program &program);

/// Warns where a quotient of integers becomes a real without a cast.
void warnOfIntegerDivision(const Program &program, Diagnostics &diags);

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_PHASES_H
