//===- ByteSource.cpp - The bytes of a file -------------------------------===//

#include "ByteSource.h"

#include "gm/Runtime/Graph/Errors.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace gm::rt {

bool fileExists(const std::string &path) {
  return access(path.c_str(), F_OK) == 0;
}

std::string locate(const std::string &path) {
  return path == kStandardInput ? copyOfStandardInput : path;
}

// Without O_NONBLOCK, opening a named pipe would wait for a writer.
InputFile::InputFile(std::string name)
    : path(std::move(name)),
      descriptor(
          open(locate(path).c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat status{};
  std::string problem;
  if (descriptor < 0 || fstat(descriptor, &status) != 0)
    problem = std::strerror(errno);
  else if (S_ISDIR(status.st_mode))
    problem = "it is a directory";
  else if (!S_ISREG(status.st_mode))
    problem =
        "ranks read their shares from a regular file, and this is a pipe "
        "or a device; give a compressed file as it is, or - for standard input";
  size = status.st_size;
  if (problem.empty())
    return;
  if (descriptor >= 0)
    close(descriptor);
  throw InputError(concat("cannot read '", path, "': ", problem));
}

InputFile::~InputFile() { close(descriptor); }

size_t InputFile::readAt(int64_t offset, void *data, size_t bytes) const {
  size_t done = 0;
  while (done < bytes) {
    ssize_t count = pread(descriptor, static_cast<char *>(data) + done,
                          bytes - done, offset + static_cast<int64_t>(done));
    if (count == 0)
      break;
    if (count > 0)
      done += count;
    else if (errno != EINTR)
      throw InputError(concat("cannot read: ", std::strerror(errno)), path);
  }
  return done;
}

std::string InputFile::head(size_t bytes) const {
  std::string text(bytes, 0);
  text.resize(readAt(0, text.data(), bytes));
  return text;
}

namespace {
class PlainSource : public ByteSource {
public:
  PlainSource(const InputFile &file, int64_t offset)
      : file(file), offset(offset) {}

  size_t read(char *data, size_t bytes) override {
    size_t count = file.readAt(offset, data, bytes);
    offset += static_cast<int64_t>(count);
    return count;
  }
  int64_t position() const override { return offset; }

private:
  const InputFile &file;
  int64_t offset;
};
} // namespace

std::unique_ptr<ByteSource> readFrom(const InputFile &file, int64_t offset) {
  return std::make_unique<PlainSource>(file, offset);
}

} // namespace gm::rt
