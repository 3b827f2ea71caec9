//===- Files.cpp - Archives in files with a checksum ----------------------===//

#include "Files.h"

#include "gm/Runtime/Graph/Errors.h"

#include <cstring>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace gm::rt {

namespace fs = std::filesystem;

[[noreturn]] static void fail(const fs::path &path, std::string_view action) {
  throw InputError(concat("cannot ", action, ": ", std::strerror(errno)), path);
}

namespace {
class File {
public:
  File(const fs::path &path, const char *mode)
      : path(path), stream(std::fopen(path.c_str(), mode)) {
    if (!stream)
      fail(path, "open");
  }
  File(const File &) = delete;
  ~File() { std::fclose(stream); }

  void read(void *data, size_t size) {
    if (size == 0 || std::fread(data, 1, size, stream) == size)
      return;
    if (std::ferror(stream))
      fail(path, "read");
    throw InputError("the checkpoint is cut short", path);
  }
  void write(const void *data, size_t size) {
    if (size != 0 && std::fwrite(data, 1, size, stream) != size)
      fail(path, "write");
  }
  /// Some file systems cannot do that for a directory, and need not.
  void synchronize() {
    if (std::fflush(stream) != 0 ||
        (fsync(fileno(stream)) != 0 && errno != EINVAL))
      fail(path, "write");
  }
  size_t seek(int64_t offset, int origin) {
    if (fseeko(stream, offset, origin) != 0)
      fail(path, "read");
    return ftello(stream);
  }

private:
  fs::path path;
  std::FILE *stream;
};

class Hasher : public Archive {
public:
  /// The bytes also go to `copy`, if there is one.
  explicit Hasher(File *copy = nullptr) : Archive(false), copy(copy) {
    XXH3_64bits_reset(&state);
  }

  void bytes(void *data, size_t size) override {
    XXH3_64bits_update(&state, data, size);
    if (copy)
      copy->write(data, size);
  }
  uint64_t digest() const { return XXH3_64bits_digest(&state); }

private:
  XXH3_state_t state{};
  File *copy;
};

class Restorer : public Archive {
public:
  explicit Restorer(const fs::path &path) : Archive(true), file(path, "rb") {}

  void bytes(void *data, size_t size) override { file.read(data, size); }

private:
  File file;
};
} // namespace

uint64_t hashOf(const Contents &contents) {
  Hasher hasher;
  contents(hasher);
  return hasher.digest();
}

uint64_t hashOfFile(const fs::path &path, size_t spared) {
  File file(path, "rb");
  size_t left = std::max(file.seek(0, SEEK_END), spared) - spared;
  file.seek(0, SEEK_SET);
  Hasher hasher;
  for (std::vector<char> block(1 << 20); left != 0; left -= block.size()) {
    block.resize(std::min(left, block.size()));
    file.read(block.data(), block.size());
    hasher.bytes(block.data(), block.size());
  }
  return hasher.digest();
}

static void synchronizeName(const fs::path &path) {
  File(path.parent_path(), "r").synchronize();
}

void writeArchive(const fs::path &path, const Contents &contents) {
  File file(path, "wb");
  Hasher hasher(&file);
  contents(hasher);
  uint64_t checksum = hasher.digest();
  file.write(&checksum, sizeof(checksum));
  file.synchronize();
  synchronizeName(path);
}

void verifyArchive(const fs::path &path) {
  uint64_t checksum = 0;
  File file(path, "rb");
  file.seek(-static_cast<int64_t>(sizeof(checksum)), SEEK_END);
  file.read(&checksum, sizeof(checksum));
  if (checksum != hashOfFile(path, sizeof(checksum)))
    throw InputError("the checkpoint is damaged: its checksum is wrong", path);
}

void readArchive(const fs::path &path, const Contents &contents) {
  Restorer restorer(path);
  contents(restorer);
}

void renameDurably(const fs::path &from, const fs::path &to) {
  if (std::rename(from.c_str(), to.c_str()) != 0)
    fail(to, "write");
  synchronizeName(to);
}

} // namespace gm::rt
