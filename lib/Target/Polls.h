//===- Polls.h - Letting a host stop generated code -------------*- C++ -*-===//

#ifndef GM_TARGET_POLLS_H
#define GM_TARGET_POLLS_H

namespace llvm {
class Module;
} // namespace llvm

namespace gm {

/// Makes each loop that could run for long look at `gm_stop_reasons` (see
/// StopABI.h) once in an iteration. It comes after the optimisations, which a
/// poll would hinder, as a garbage collector's safepoints do.
void insertPolls(llvm::Module &module);

} // namespace gm

#endif // GM_TARGET_POLLS_H
