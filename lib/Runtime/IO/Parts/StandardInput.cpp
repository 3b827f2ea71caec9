//===- StandardInput.cpp - A stream, as a file ----------------------------===//

#include "Parts.h"

#include "Text/ByteSource.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Signals.h"

#include <fcntl.h>
#include <random>
#include <sys/stat.h>
#include <unistd.h>

namespace gm::rt {

[[noreturn]] static void failToCopy() {
  throw InputError(concat("cannot keep a copy of standard input as '",
                          copyOfStandardInput, "': ", std::strerror(errno),
                          "; TMPDIR names another folder"));
}

/// Collective: appends rank 0's standard input to the files that are open.
static void copyStandardInput(int descriptor) {
  constexpr size_t kPiece = size_t{4} << 20;
  std::string piece;
  do {
    together([&] {
      piece.resize(world.rank == 0 ? kPiece : 0);
      piece.resize(std::fread(piece.data(), 1, piece.size(), stdin));
      if (std::ferror(stdin))
        throw InputError(concat("cannot read: ", std::strerror(errno)),
                         kStandardInput);
    });
    broadcastItems(piece, 0);
    together([&] {
      for (std::string_view rest = piece; descriptor >= 0 && !rest.empty();) {
        ssize_t count = write(descriptor, rest.data(), rest.size());
        if (count < 0 && errno != EINTR)
          failToCopy();
        rest.remove_prefix(std::max<ssize_t>(count, 0));
      }
    });
  } while (!piece.empty());
  // Another host may see the same file, over NFS.
  if (descriptor >= 0 && world.size > 1)
    fdatasync(descriptor);
  barrier();
}

// All ranks try to make a file of one name. So each file system gets one copy,
// however the ranks are spread over hosts.
StandardInputCopy::StandardInputCopy() {
  if (!copyOfStandardInput.empty())
    throw SharedError("standard input can be read only once");
  std::random_device entropy;
  std::string name = concat("/gm-stdin-", entropy(), '-', entropy());
  broadcastItems(name, 0);
  const char *folder = std::getenv("TMPDIR");
  copyOfStandardInput = (folder ? folder : "/tmp") + name;
  try {
    together([&] {
      const char *path = copyOfStandardInput.c_str();
      descriptor = open(path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
                        S_IRUSR | S_IWUSR);
      struct stat status{};
      if (descriptor >= 0)
        noteUnfinishedFile(path);
      else if (errno != EEXIST || lstat(path, &status) != 0 ||
               status.st_uid != geteuid())
        failToCopy();
    });
    copyStandardInput(descriptor);
  } catch (...) {
    remove();
    throw;
  }
}

StandardInputCopy::~StandardInputCopy() { remove(); }

void StandardInputCopy::remove() {
  if (descriptor < 0)
    return;
  close(descriptor);
  unlink(copyOfStandardInput.c_str());
  forgetUnfinishedFile(copyOfStandardInput.c_str());
}

} // namespace gm::rt
