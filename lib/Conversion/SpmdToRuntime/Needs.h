//===- Needs.h - The parts of a graph that a program uses -------*- C++ -*-===//

#ifndef GM_CONVERSION_SPMDTORUNTIME_NEEDS_H
#define GM_CONVERSION_SPMDTORUNTIME_NEEDS_H

#include "mlir/IR/Value.h"

#include <set>

namespace gm::lowering {

/// The names that the runtime's `GraphNeeds` have in a signature.
using Needs = std::set<llvm::StringRef>;

Needs findNeeds(mlir::Value graph);

/// The needs of an entry's graph are shared out among its parameters. A
/// property has those that arise only where it is given, and the graph has the
/// others.
Needs findNeedsOfParameter(mlir::BlockArgument parameter);

} // namespace gm::lowering

#endif // GM_CONVERSION_SPMDTORUNTIME_NEEDS_H
