//===- OutputFile.cpp - Files that appear whole or not at all -------------===//
//
// The bytes go to a file without a name, which vanishes however the process
// ends. Where the file system has no such files, a named one is made only when
// writing starts. Either is synchronised and renamed over the target. If that
// exists, the new file is its owner's alone until it has the same permissions.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/IO/Output.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Signals.h"

#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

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

/// One gzip member. Members, like zstd's frames, may follow each other.
static std::string gzipped(std::string_view bytes) {
  constexpr int kGzipHeader = 16, kLevel = 3, kMemory = 8;
  z_stream stream{};
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, MAX_WBITS + kGzipHeader,
                   kMemory, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  std::string packed(deflateBound(&stream, bytes.size()), 0);
  stream.next_in = reinterpret_cast<Bytef *>(const_cast<char *>(bytes.data()));
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef *>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

static std::string zstdPacked(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), 0);
  std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx *)> context(ZSTD_createCCtx(),
                                                              ZSTD_freeCCtx);
  if (!context)
    throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  size_t size = ZSTD_compress2(context.get(), packed.data(), packed.size(),
                               bytes.data(), bytes.size());
  if (ZSTD_isError(size))
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

class OutputFile::Sink {
public:
  explicit Sink(const std::string &path) : path(path) {
    if (extensionOf(path) == ".gz")
      pack = gzipped;
    if (isOneOf(extensionOf(path), {".zst", ".zstd"}))
      pack = zstdPacked;
  }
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
  void finish();
  void rename();
  void synchronizeName() const;

  /// Those that are open.
  static inline std::vector<const Sink *> all;
  const std::string &path;

private:
  void check(bool succeeded) const {
    if (!succeeded)
      throw InputError(
          concat("cannot write ",
                 path == "-" ? "to standard output" : concat('\'', path, '\''),
                 ": ", std::strerror(errno)));
  }
  /// Tries `make` on temporary names until one is free.
  void takeName(const std::function<bool(const char *)> &make);
  void forgetName() {
    forgetUnfinishedFile(temporary.c_str());
    temporary.clear();
  }
  void createNamed();
  void discard();
  void flush();
  void copyPermissions(const struct stat &status) const;
  mode_t creationMode() const {
    return access(target.c_str(), F_OK) == 0 ? S_IRUSR | S_IWUSR : DEFFILEMODE;
  }

  std::string (*pack)(std::string_view) = nullptr;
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
  for (int attempt = 0; temporary.empty(); ++attempt) {
    std::string name =
        target.parent_path() / concat(".gm-", getpid(), '-', attempt, ".tmp");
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
  for (std::string_view rest = buffer; !rest.empty();) {
    ssize_t count = ::write(descriptor, rest.data(), rest.size());
    check(count >= 0 || errno == EINTR);
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
  buffer.clear();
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
  takeName([&](const char *name) {
    return linkat(AT_FDCWD, concat("/proc/self/fd/", descriptor).c_str(),
                  AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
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

void protectInput(const std::string &path) {
  together([&] {
    for (const OutputFile::Sink *sink : OutputFile::Sink::all)
      if (sink->replaces(path))
        throw InputError(concat("the output '", sink->path,
                                "' would replace an input; choose another "
                                "name"));
  });
}

} // namespace gm::rt
