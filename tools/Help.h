//===- Help.h - A tool's own options first in its --help --------*- C++ -*-===//

#ifndef GM_TOOLS_HELP_H
#define GM_TOOLS_HELP_H

#include "llvm/Support/CommandLine.h"

namespace gm {

/// Leaves to `--help-hidden` what the shared LLVM library has registered for
/// its back ends. Call it before anything else registers an option.
inline void hideLLVMOptions() {
  llvm::cl::HideUnrelatedOptions({});
  for (auto &entry : llvm::cl::getRegisteredOptions())
    if (entry.second->getOptionHiddenFlag() == llvm::cl::ReallyHidden)
      entry.second->setHiddenFlag(llvm::cl::Hidden);
}

/// Calls `add`, and lists the flags that it registers after all others. Passes
/// and translations are no flags, but the values of an option without a name.
inline void addMLIROptions(llvm::function_ref<void()> add) {
  static llvm::cl::OptionCategory category("MLIR options");
  auto earlier = llvm::cl::getRegisteredOptions();
  add();
  for (auto &[name, option] : llvm::cl::getRegisteredOptions())
    if (option->hasArgStr() && !earlier.contains(name))
      option->addCategory(category);
}

} // namespace gm

#endif // GM_TOOLS_HELP_H
