//===- Toolchain.h - The programs and files around the compiler -*- C++ -*-===//

#ifndef GM_TARGET_TOOLCHAIN_H
#define GM_TARGET_TOOLCHAIN_H

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Error.h"

namespace gm {

/// A path in the tree that the running tool is part of, whether that is a build
/// or an installation: `lib/libgm_runtime.a`, say.
std::string getInstalledPath(const llvm::Twine &relative);

/// The path of a file among the bundled algorithms.
std::string getBundledPath(const llvm::Twine &file);
/// Their names in order: without `.gm`, and with `.palgol`.
std::vector<std::string> listBundled();

/// Runs the C++ compiler: `$GM_CXX`, or else the one that built the runtime.
llvm::Error runCxx(llvm::ArrayRef<llvm::StringRef> arguments);

/// An executable holds the runtime. A shared library uses that of its host.
enum class Linked { Executable, Shared };
std::string getRuntimePath(Linked kind);

/// Links an object with the runtime and MPI. `output` appears whole or not at
/// all.
llvm::Error link(llvm::StringRef object, llvm::StringRef output, Linked kind);

/// A file that is removed with this object, or when a signal ends the process.
class TemporaryFile {
public:
  static llvm::Expected<TemporaryFile> create(llvm::StringRef extension,
                                              llvm::StringRef contents = "");
  TemporaryFile(TemporaryFile &&other) noexcept
      : name(std::exchange(other.name, {})) {}
  ~TemporaryFile();

  llvm::StringRef path() const { return name; }

private:
  explicit TemporaryFile(llvm::StringRef name) : name(name) {}
  std::string name;
};

} // namespace gm

#endif // GM_TARGET_TOOLCHAIN_H
