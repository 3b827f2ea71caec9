//===- OutputFile.cpp - Files that appear whole or not at all -------------===//
//
// The bytes go to a file without a name, which vanishes however the process
// ends. Where the file system has no such files, a named one is made only when
// writing starts. Either is synchronised and renamed over the target.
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
  size_t size = ZSTD_compress(packed.data(), packed.size(), bytes.data(),
                              bytes.size(), ZSTD_CLEVEL_DEFAULT);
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
  ~Sink() { discard(); }

  void open();
  void write(std::string_view bytes);
  void finish();
  void rename();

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

  const std::string &path;
  std::string (*pack)(std::string_view) = nullptr;
  /// Empty for a stream or a device, which is written directly.
  fs::path target;
  std::string temporary, buffer;
  int descriptor = -1;
};

void OutputFile::Sink::open() {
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
  // Naming such a file goes through /proc.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor = ::open(target.parent_path().c_str(),
                        O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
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
    descriptor = ::open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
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

void OutputFile::Sink::finish() {
  flush();
  if (target.empty())
    return;
  struct stat status{};
  if (stat(target.c_str(), &status) == 0)
    fchmod(descriptor, status.st_mode & ALLPERMS);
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
  });
}

void checkOutputPaths(const std::vector<std::string> &outputs,
                      const std::vector<std::string> &inputs) {
  together([&] {
    for (size_t i = 0; i < outputs.size() && world.rank == 0; ++i) {
      const std::string &output = outputs[i];
      auto isSame = [&](const std::string &other) {
        return !other.empty() && !output.empty() && output != "/dev/null" &&
               resolve(other) == resolve(output);
      };
      if (std::any_of(inputs.begin(), inputs.end(), isSame))
        throw InputError(concat("the output '", output,
                                "' would replace an input; choose another "
                                "name"));
      if (std::any_of(outputs.data(), &output, isSame))
        throw InputError(concat("two outputs go to '", output, "'"));
    }
  });
}

} // namespace gm::rt
