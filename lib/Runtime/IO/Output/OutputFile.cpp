//===- OutputFile.cpp - Files that appear whole or not at all -------------===//
//
// The bytes go to a file without a name, which vanishes however the process
// ends. Where the file system has no such files, a named one is made only when
// writing starts. It also gets a name when other ranks are about to write into
// it. That name is random, so a rank that finds it has found this file.
//
// In the end it is synchronised and renamed over the target. If that
// exists, the new file is its owner's alone until it has the same permissions.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/IO/Output.h"

#include "Packing.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Signals.h"

#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <random>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

namespace gm::rt {

namespace fs = std::filesystem;

/// The file that `path` leads to, through any links, even if it is missing.
static fs::path resolve(const std::string &path) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  for (int i = 0; i < kMostLinks && fs::is_symlink(target, ignored); ++i)
    target = target.parent_path() / fs::read_symlink(target, ignored);
  fs::path canonical = fs::weakly_canonical(target, ignored);
  return canonical.empty() ? target : canonical;
}

[[noreturn]] static void failToWrite(const std::string &path) {
  throw InputError(
      concat("cannot write ",
             path == "-" ? "to standard output" : concat('\'', path, '\''),
             ": ", std::strerror(errno)));
}

class OutputFile::Sink {
public:
  explicit Sink(const std::string &path) : path(path), pack(packerFor(path)) {}
  Sink(const Sink &) = delete;
  ~Sink() {
    discard();
    std::erase(all, this);
  }

  /// Whether committing this would take the place of that file.
  bool replaces(const std::string &other) const {
    std::error_code ignored;
    return !target.empty() &&
           (resolve(other) == target || fs::equivalent(other, target, ignored));
  }

  void open();
  void write(std::string_view bytes);
  /// Writes bytes that are packed already, after `flush`.
  void writeRaw(std::string_view bytes);
  void flush();
  int lend() {
    flush();
    return descriptor;
  }
  /// The name under which others can write the file, or none if it is a stream.
  std::string share();
  /// Moves on by so many bytes, and gives the new position.
  int64_t skip(int64_t bytes);
  void finish();
  void rename();
  void synchronizeName() const;

  /// Those that are open.
  static inline std::vector<const Sink *> all;
  const std::string &path;

private:
  void check(bool succeeded) const {
    if (!succeeded)
      failToWrite(path);
  }
  /// Tries `make` on temporary names until one is free.
  void takeName(const std::function<bool(const char *)> &make);
  void forgetName() {
    forgetUnfinishedFile(temporary.c_str());
    temporary.clear();
  }
  void createNamed();
  void discard();
  void link();
  void copyPermissions(const struct stat &status) const;
  mode_t creationMode() const {
    return access(target.c_str(), F_OK) == 0 ? S_IRUSR | S_IWUSR : DEFFILEMODE;
  }

  Packer pack;
  /// Empty for a stream or a device, which is written directly.
  fs::path target;
  std::string temporary, buffer;
  int descriptor = -1;
};

void OutputFile::Sink::open() {
  for (const Sink *other : all)
    if (other->replaces(path) || (other->path == path && path != "/dev/null"))
      throw InputError(concat("two outputs go to '", path, "'"));
  all.push_back(this);
  struct stat status{};
  bool exists = stat(path.c_str(), &status) == 0;
  if (path == "-" || path == "/dev/stdout") {
    check((descriptor = dup(STDOUT_FILENO)) >= 0);
    return;
  }
  if (exists && !S_ISREG(status.st_mode)) {
    check((descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC)) >= 0);
    return;
  }
  check(exists ? access(path.c_str(), W_OK) == 0
               : errno == ENOENT && !path.empty() && !path.ends_with('/'));
  target = resolve(path);
  if (replaces("/proc/self/exe"))
    throw InputError(
        concat("the output '", path, "' would replace the program itself"));
  // Naming such a file goes through /proc.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor = ::open(target.parent_path().c_str(),
                        O_TMPFILE | O_WRONLY | O_CLOEXEC, creationMode());
  if (descriptor < 0) {
    createNamed();
    discard();
  }
}

void OutputFile::Sink::takeName(const std::function<bool(const char *)> &make) {
  for (std::random_device entropy; temporary.empty();) {
    std::string name = target.parent_path() /
                       concat(".gm-", entropy(), '-', entropy(), ".tmp");
    if (make(name.c_str()))
      noteUnfinishedFile((temporary = name).c_str());
    else
      check(errno == EEXIST);
  }
}

void OutputFile::Sink::createNamed() {
  takeName([&](const char *name) {
    descriptor =
        ::open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, creationMode());
    return descriptor >= 0;
  });
}

void OutputFile::Sink::discard() {
  if (descriptor >= 0)
    close(std::exchange(descriptor, -1));
  if (!temporary.empty())
    unlink(temporary.c_str());
  forgetName();
}

void OutputFile::Sink::flush() {
  if (descriptor < 0)
    createNamed();
  if (pack)
    buffer = pack(buffer);
  std::fflush(stdout);
  writeRaw(buffer);
  buffer.clear();
}

void OutputFile::Sink::writeRaw(std::string_view rest) {
  while (!rest.empty()) {
    ssize_t count = ::write(descriptor, rest.data(), rest.size());
    check(count >= 0 || errno == EINTR);
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

void OutputFile::Sink::link() {
  takeName([&](const char *name) {
    return linkat(AT_FDCWD, concat("/proc/self/fd/", descriptor).c_str(),
                  AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
}

std::string OutputFile::Sink::share() {
  if (target.empty())
    return "";
  link();
  // Over NFS, the others must find the file with all that is in it so far.
  check(fsync(descriptor) == 0 || errno == EINVAL);
  return temporary;
}

int64_t OutputFile::Sink::skip(int64_t bytes) {
  off_t position = lseek(descriptor, bytes, SEEK_CUR);
  check(position >= 0);
  return position;
}

void OutputFile::Sink::write(std::string_view bytes) {
  constexpr size_t kBufferBytes = size_t{1} << 20;
  while (!bytes.empty()) {
    std::string_view part = bytes.substr(0, kBufferBytes - buffer.size());
    buffer += part;
    bytes.remove_prefix(part.size());
    if (buffer.size() == kBufferBytes)
      flush();
  }
}

/// What cannot be copied leaves the new file less readable, never more.
void OutputFile::Sink::copyPermissions(const struct stat &status) const {
  constexpr const char *kAcl = "system.posix_acl_access";
  constexpr size_t kLongestAcl = size_t{1} << 16;
  std::ignore = fchown(descriptor, status.st_uid, -1);
  if (fchown(descriptor, -1, status.st_gid) != 0)
    return;
  std::string acl(kLongestAcl, 0);
  ssize_t size = getxattr(target.c_str(), kAcl, acl.data(), acl.size());
  // The folder may have passed on a list that the old file lacks.
  bool hasSameAcl = size > 0
                        ? fsetxattr(descriptor, kAcl, acl.data(), size, 0) == 0
                        : fremovexattr(descriptor, kAcl) == 0 ||
                              errno == ENODATA || errno == ENOTSUP;
  if (hasSameAcl)
    fchmod(descriptor, status.st_mode & ACCESSPERMS);
}

void OutputFile::Sink::finish() {
  flush();
  if (target.empty())
    return;
  struct stat status{};
  if (stat(target.c_str(), &status) == 0)
    copyPermissions(status);
  check(fsync(descriptor) == 0 || errno == EINVAL);
  link();
  check(close(std::exchange(descriptor, -1)) == 0);
}

void OutputFile::Sink::rename() {
  if (target.empty())
    return;
  check(std::rename(temporary.c_str(), target.c_str()) == 0);
  forgetName();
}

void OutputFile::Sink::synchronizeName() const {
  if (target.empty())
    return;
  int folder =
      ::open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // A folder that may be written but not listed cannot be opened.
  if (folder < 0 && errno == EACCES)
    return sync();
  check(folder >= 0);
  int error = fsync(folder) == 0 ? 0 : errno;
  close(folder);
  errno = error;
  check(error == 0 || error == EINVAL);
}

OutputFile::OutputFile(std::string name) : path(std::move(name)) {
  together([&] {
    if (world.rank != 0)
      return;
    sink = std::make_unique<Sink>(path);
    sink->open();
  });
}

OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) { sink->write(bytes); }

int OutputFile::descriptor() { return sink->lend(); }

/// Writes `pieces` from `offset` on, and closes the file.
static bool writePart(int descriptor, int64_t offset, int64_t bytes,
                      std::span<const std::string> pieces) {
  // Without a lock, NFS may write back whole pages, and with them a neighbour's
  // bytes. Other file systems need none, and some have none.
  struct flock range{};
  range.l_type = F_WRLCK;
  range.l_start = offset;
  range.l_len = bytes;
  fcntl(descriptor, F_SETLK, &range);
  bool isGood = true;
  for (std::string_view rest : pieces)
    while (isGood && !rest.empty()) {
      ssize_t count = pwrite(descriptor, rest.data(), rest.size(), offset);
      isGood = count >= 0 || errno == EINTR;
      rest.remove_prefix(std::max<ssize_t>(count, 0));
      offset += std::max<ssize_t>(count, 0);
    }
  isGood = isGood && (fsync(descriptor) == 0 || errno == EINVAL);
  return close(descriptor) == 0 && isGood;
}

void OutputFile::append(std::vector<std::string> pieces) {
  std::string name;
  int64_t bytes = 0, start = 0;
  together([&] {
    if (sink) {
      for (std::string &piece : pieces)
        sink->write(std::string(std::move(piece)));
      sink->flush();
      name = world.size > 1 ? sink->share() : "";
      start = name.empty() ? 0 : sink->skip(0);
      return;
    }
    for (Packer pack = packerFor(path); std::string &piece : pieces) {
      if (pack && !piece.empty())
        piece = pack(piece);
      bytes += std::ssize(piece);
    }
  });
  if (world.size == 1)
    return;
  broadcastItems(name, 0);
  Ranges parts = Ranges::ofCounts(start + bytes);
  int descriptor = bytes == 0 ? -1 : open(name.c_str(), O_WRONLY | O_CLOEXEC);
  if (!onAnyRank(name.empty() || (bytes != 0 && descriptor < 0)))
    return together([&] {
      if (sink)
        sink->skip(parts.total() - start);
      if (bytes != 0 && !writePart(descriptor, parts.first(), bytes, pieces))
        failToWrite(path);
    });
  if (descriptor >= 0)
    close(descriptor);
  // After a failure rank 0 still takes the rest, or the others would wait.
  std::optional<InputError> failure;
  funnel(pieces, [&](std::string_view piece) {
    try {
      if (!failure)
        sink->writeRaw(piece);
    } catch (const InputError &error) {
      failure = error;
    }
  });
  agreeOn(failure);
}

void OutputFile::commit(const std::vector<OutputFile *> &files) {
  together([&] {
    for (auto step : {&Sink::finish, &Sink::rename})
      for (OutputFile *file : files)
        if (file->sink)
          (*file->sink.*step)();
    for (OutputFile *file : files)
      if (file->sink)
        file->sink->synchronizeName();
  });
}

void protectInputs(const std::vector<std::string> &paths) {
  together([&] {
    for (const OutputFile::Sink *sink : OutputFile::Sink::all)
      if (std::ranges::any_of(paths, [&](const std::string &path) {
            return sink->replaces(path);
          }))
        throw InputError(concat("the output '", sink->path,
                                "' would replace an input; choose another "
                                "name"));
  });
}

} // namespace gm::rt
