//===- Store.cpp - The checkpoints in a directory -------------------------===//

#include "Store.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"

#include <random>

namespace gm::rt {

namespace fs = std::filesystem;

constexpr std::array kMagic{'G', 'M', 'C', 'H', 'E', 'C', 'K', '\n'};
constexpr uint32_t kVersion = 1;
constexpr std::string_view kPrefix = "loop-";

struct Store::Header {
  std::array<char, kMagic.size()> magic = kMagic;
  uint32_t version = kVersion;
  int32_t ranks = world.size;
  /// Shared by the files of one checkpoint, and by no others.
  uint64_t token = 0;
  Identity identity;
};

Store::Store(fs::path path) : directory(std::move(path)) {
  together([&] {
    // Ranks race to make it, so only the outcome counts.
    std::error_code error, ignored;
    fs::create_directories(directory, error);
    if (!fs::is_directory(directory, ignored))
      throw InputError(concat("cannot make the directory for checkpoints: ",
                              error.message()),
                       directory);
    fs::path probe = directory / concat("probe.rank-", world.rank);
    writeArchive(probe, [](Archive &) {});
    fs::remove(probe, ignored);
    identity.addProgram();
  });
}

fs::path Store::pathOf(int32_t loop, bool isNext) const {
  return directory /
         concat(kPrefix, loop, ".rank-", world.rank, isNext ? ".next" : "");
}

std::vector<int32_t> Store::listLoops(bool isNext) const {
  std::vector<int32_t> loops;
  for (const fs::directory_entry &entry : fs::directory_iterator(directory)) {
    std::string name = entry.path().filename();
    if (!name.starts_with(kPrefix))
      continue;
    auto loop = static_cast<int32_t>(
        toInteger(name.substr(kPrefix.size(), name.find('.') - kPrefix.size()))
            .value_or(0));
    if (name == pathOf(loop, isNext).filename())
      loops.push_back(loop);
  }
  std::ranges::sort(loops);
  return loops;
}

bool Store::isOccupied() const {
  return allReduce(world.rank == 0 && !listLoops(false).empty(), MPI_MAX) != 0;
}

Store::Header Store::readHeader(const fs::path &path) const {
  Header header;
  readArchive(path, [&](Archive &archive) { archive(header); });
  if (header.magic != kMagic)
    throw InputError("this is not a checkpoint", path);
  if (header.version != kVersion)
    throw InputError(concat("the checkpoint has version ", header.version,
                            ", and this executable reads version ", kVersion),
                     path);
  return header;
}

void Store::recoverOwnFile(int32_t loop, uint64_t token) {
  auto matches = [&](const fs::path &path) {
    return fs::exists(path) && readHeader(path).token == token;
  };
  fs::path path = pathOf(loop), next = pathOf(loop, true);
  if (!matches(path)) {
    if (!matches(next))
      throw InputError(concat("the part of rank ", world.rank,
                              " is missing from the checkpoint; each rank must "
                              "see the directory that it saw before"),
                       path);
    renameDurably(next, path);
  }
  verifyArchive(path);
  if (readHeader(path).identity.program != identity.program)
    throw InputError("the checkpoint was made by another executable",
                     directory);
}

std::vector<int32_t> Store::recover() {
  std::vector<int32_t> loops;
  std::vector<uint64_t> tokens;
  together([&] {
    if (world.rank == 0)
      loops = listLoops(false);
    for (int32_t loop : loops) {
      Header header = readHeader(pathOf(loop));
      if (header.ranks != world.size)
        throw InputError(concat("the checkpoint was made on ",
                                countOf(header.ranks, "rank"), ", not ",
                                world.size),
                         directory);
      tokens.push_back(header.token);
    }
  });
  broadcastItems(loops, 0);
  broadcastItems(tokens, 0);
  together([&] {
    for (size_t i = 0; i < loops.size(); ++i)
      recoverOwnFile(loops[i], tokens[i]);
  });
  return loops;
}

void Store::checkInputs(int32_t loop) const {
  Identity saved;
  together([&] {
    saved = readHeader(pathOf(loop)).identity;
    if (saved.graphs != identity.graphs)
      throw InputError("the checkpoint was made from another graph, other "
                       "property values or another partition",
                       directory);
  });
  together([&] {
    if (saved.arguments != identity.arguments)
      throw InputError(
          "the checkpoint was made with other arguments or another seed",
          directory);
  });
}

void Store::save(int32_t loop, const Contents &contents) {
  std::random_device random;
  Header header{.token = uint64_t{random()} << 32 | random(),
                .identity = identity};
  broadcastBytes(&header.token, sizeof(header.token), 0);
  fs::path path = pathOf(loop), next = pathOf(loop, true);
  try {
    together([&] {
      writeArchive(next, [&](Archive &archive) {
        archive(header);
        contents(archive);
      });
    });
  } catch (const SharedError &) {
    std::error_code ignored;
    fs::remove(next, ignored);
    throw;
  }
  // A further checkpoint would overwrite a `.next` file that was not renamed.
  try {
    if (world.rank == 0)
      renameDurably(next, path);
    barrier();
    if (world.rank != 0)
      renameDurably(next, path);
  } catch (const InputError &error) {
    abortRun(error.line());
  }
}

void Store::restore(int32_t loop, const Contents &contents) const {
  readArchive(pathOf(loop), [&](Archive &archive) {
    Header header;
    archive(header);
    contents(archive);
  });
}

void Store::discard() {
  auto removeOwnFiles = [&] {
    std::error_code ignored;
    for (bool isNext : {false, true})
      for (int32_t loop : listLoops(isNext))
        fs::remove(pathOf(loop, isNext), ignored);
  };
  // Without rank 0's files, those of the others mean nothing.
  if (world.rank == 0)
    removeOwnFiles();
  barrier();
  removeOwnFiles();
}

} // namespace gm::rt
