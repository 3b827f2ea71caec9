//===- Host.h - Python as the host of a session -----------------*- C++ -*-===//

#ifndef GM_PYTHON_BINDINGS_HOST_H
#define GM_PYTHON_BINDINGS_HOST_H

#include "gm/Runtime/Library.h"

namespace gm::python {

/// Initialises MPI, unless another package has. A process that no launcher
/// started is a job by itself.
void startMpi();
/// Finalises it, if `startMpi` has initialised it.
void stopMpi();

/// While it lives, Ctrl-C also interrupts the library's call.
class InterruptScope {
public:
  InterruptScope();
  InterruptScope(const InterruptScope &) = delete;
  ~InterruptScope();

private:
  bool isInstalled;
};

/// The root of the tree that holds the runtime, and gmc with it.
std::string findPrefix();

} // namespace gm::python

#endif // GM_PYTHON_BINDINGS_HOST_H
