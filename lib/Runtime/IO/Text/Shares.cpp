//===- Shares.cpp - A text, shared among ranks and threads ----------------===//

#include "Shares.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Progress.h"

namespace gm::rt {

namespace {
/// What was made of a part. Offsets are in the text.
struct Attempt {
  int64_t begin = -1;
  int64_t end = -1;
  int64_t lines = 0;
  int64_t failed = 0;
};

/// Shows how far another source has got between two positions.
class WatchedSource : public ByteSource {
public:
  WatchedSource(std::unique_ptr<ByteSource> source, int64_t end)
      : source(std::move(source)), first(position()), end(end) {}

  size_t read(char *data, size_t bytes) override {
    ProgressLine::setShareDone(static_cast<double>(position() - first) /
                               static_cast<double>(end - first + 1));
    return source->read(data, bytes);
  }
  int64_t position() const final { return source->position(); }

private:
  std::unique_ptr<ByteSource> source;
  int64_t first, end;
};
} // namespace

Shares::Shares(const TextFile &file, int threads) : file(file) {
  Ranges shares = Ranges::even(file.file.size);
  const std::vector<int64_t> &chosen = file.options.shareStarts;
  if (chosen.size() + 1 == static_cast<size_t>(world.size))
    std::copy(chosen.begin(), chosen.end(), shares.starts.begin() + 1);
  // Each part has blocks of rows of its own, which a short one would not fill.
  constexpr int64_t kLeastPart = 1024;
  auto count = static_cast<int>(std::clamp<int64_t>(
      file.file.size / world.size / (kLeastPart * leastWorkForThreads() + 1), 1,
      threads));
  if (!file.isPlain() && world.size > 1)
    shares = dealt.emplace(file, shares).shares;
  else if (!file.isPlain())
    count = 1;
  parts = Ranges::even(shares.count(), count);
  for (int64_t &start : parts.starts)
    start += shares.first();
}

LineReader Shares::openPart(size_t part, int64_t from) const {
  std::unique_ptr<ByteSource> source =
      dealt ? dealt->open(from) : file.open(from);
  int64_t end = parts.starts[part + 1];
  if (part == 0 && !dealt)
    source = std::make_unique<WatchedSource>(std::move(source), end);
  bool isLast = world.rank + 1 == world.size && part + 1 == numParts();
  return {file, {from}, std::move(source), isLast ? INT64_MAX : end};
}

Counts Shares::read(TextPosition body, const Parse &parse) const {
  size_t count = numParts(), first = world.rank * count;
  std::vector<Attempt> all(world.size * count), own(count);
  std::vector<std::optional<InputError>> failures(count);
  auto attempt = [&](size_t part, int64_t from, bool guesses) {
    Attempt &mine = own[part] = {.begin = from};
    failures[part].reset();
    std::optional<LineReader> reader;
    try {
      reader.emplace(openPart(part, from));
      if (guesses)
        reader->skipPartialLine();
      mine.begin = reader->position().offset;
      parse(*reader, part);
      mine.end = reader->position().offset;
      mine.lines = reader->position().linesBefore;
    } catch (const InputError &error) {
      failures[part] = error;
      mine.failed = 1;
      mine.lines = reader ? reader->line() : 0;
    }
  };
  auto isMisplaced = [&](size_t i) {
    return i > 0 && !all[i - 1].failed && all[i].begin != all[i - 1].end;
  };

  parallelTasks(count, [&](size_t part) {
    int64_t start = parts.starts[part];
    attempt(part, std::max(start, body.offset),
            first + part > 0 && start >= body.offset);
  });
  while (true) {
    allGatherBytes(own.data(), count * sizeof(Attempt), all.data());
    size_t settled = 0;
    Counts linesBefore{body.linesBefore};
    for (;
         settled < all.size() && !isMisplaced(settled) && !all[settled].failed;
         ++settled)
      linesBefore.push_back(linesBefore.back() + all[settled].lines);
    if (settled == all.size()) {
      ProgressLine::setShareDone(-1);
      return {&linesBefore[first], &linesBefore[first + count]};
    }
    if (!isMisplaced(settled)) {
      std::optional<InputError> failure;
      if (settled - first < count)
        failure = failures[settled - first];
      if (failure && failure->where.empty())
        failure->where = file.at(linesBefore.back() + all[settled].lines);
      agreeOn(failure);
    }
    parallelTasks(count, [&](size_t part) {
      if (isMisplaced(first + part))
        attempt(part, all[first + part - 1].end, /*guesses=*/false);
    });
  }
}

} // namespace gm::rt
