//===- Toolchain.cpp - The programs and files that the compiler works with ===//

#include "gm/Target/Toolchain.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace gm;

std::string gm::getInstalledPath(const Twine &relative) {
  SmallString<128> path(sys::fs::getMainExecutable(nullptr, nullptr));
  sys::path::remove_filename(path);
  sys::path::remove_filename(path);
  sys::path::append(path, relative);
  return path.str().str();
}

std::string gm::getBundledPath(const Twine &file) {
  return getInstalledPath("share/gm/algorithms/" + file);
}

std::vector<std::string> gm::listBundled() {
  std::vector<std::string> names;
  std::error_code error;
  for (sys::fs::directory_iterator file(getBundledPath(""), error), end;
       !error && file != end; file.increment(error)) {
    StringRef name = sys::path::filename(file->path());
    if (name.consume_back(".gm") || name.ends_with(".palgol"))
      names.push_back(name.str());
  }
  llvm::sort(names);
  return names;
}

Error gm::runCxx(ArrayRef<StringRef> arguments) {
  std::string name = sys::Process::GetEnv("GM_CXX").value_or(
      sys::fs::can_execute(GM_CXX) ? GM_CXX : "c++");
  ErrorOr<std::string> program = sys::findProgramByName(name);
  if (!program || !sys::fs::can_execute(*program))
    return createStringError("cannot find the C++ compiler '" + name +
                             "'; set GM_CXX to one");
  SmallVector<StringRef> command{*program};
  append_range(command, arguments);
  if (sys::ExecuteAndWait(*program, command) != 0)
    return createStringError("'" + name + "' failed");
  return Error::success();
}

std::string gm::getRuntimePath(Linked kind) {
  return getInstalledPath(kind == Linked::Shared ? "lib/libgm_shared.so"
                                                 : "lib/libgm_runtime.a");
}

Error gm::link(StringRef object, StringRef output, Linked kind) {
  std::string runtime = getRuntimePath(kind);
  if (!sys::fs::exists(runtime))
    return createStringError("the runtime is missing: " + runtime);
  // The flags and libraries that the runtime needs, as its build found them.
  std::string flags = "@" + getInstalledPath("lib/gm_runtime.rsp");
  auto linkTo = [&](StringRef path) {
    SmallVector<StringRef> arguments{object, runtime, flags, "-o", path};
    if (kind == Linked::Shared)
      arguments.append({"-shared", "-Wl,-Bsymbolic"});
    return runCxx(arguments);
  };
  SmallString<128> target(output);
  if (std::error_code error = sys::fs::make_absolute(target))
    return createFileError(output, error);
  if (sys::fs::exists(target) && !sys::fs::is_regular_file(target))
    return linkTo(target);

  Expected<sys::fs::TempFile> partial =
      sys::fs::TempFile::create(target + ".%%%%%%");
  if (!partial)
    return createStringError("cannot write '" + output +
                             "': " + toString(partial.takeError()));
  if (Error error = linkTo(partial->TmpName))
    return joinErrors(std::move(error), partial->discard());
  return partial->keep(target);
}

Expected<TemporaryFile> TemporaryFile::create(StringRef extension,
                                              StringRef contents) {
  int descriptor = -1;
  SmallString<128> name;
  if (std::error_code error =
          sys::fs::createTemporaryFile("gm", extension, descriptor, name))
    return createStringError("cannot create a temporary file: " +
                             error.message());
  sys::RemoveFileOnSignal(name);
  TemporaryFile file(name);
  raw_fd_ostream os(descriptor, /*shouldClose=*/true);
  os << contents;
  os.close();
  if (std::error_code error = os.error()) {
    os.clear_error();
    return createFileError(name, error);
  }
  return file;
}

TemporaryFile::~TemporaryFile() {
  if (!name.empty() && !sys::fs::remove(name))
    sys::DontRemoveFileOnSignal(name);
}
