//===- Shares.cpp - A text, shared among ranks and threads ----------------===//

#include "Shares.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Progress.h"

namespace gm::rt {

namespace {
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

Shares::Shares(const TextFile &file, int threads, const Parts *all)
    : file(file), files(all && all->size() > 1 ? all : nullptr) {
  fileStarts.starts = {0};
  for (int64_t size : files ? files->sizes : Counts{file.file.size})
    fileStarts.starts.push_back(fileStarts.total() + size);
  Ranges shares = Ranges::even(fileStarts.total());
  const std::vector<int64_t> &chosen = file.options.shareStarts;
  if (chosen.size() + 1 == static_cast<size_t>(world.size))
    std::copy(chosen.begin(), chosen.end(), shares.starts.begin() + 1);
  // Each part has blocks of rows of its own, which a short one would not fill.
  constexpr int64_t kLeastPart = 1024;
  auto count = static_cast<int>(std::clamp<int64_t>(
      shares.total() / world.size / (kLeastPart * leastWorkForThreads() + 1), 1,
      threads));
  bool isPacked = !files && !file.isPlain();
  if (isPacked && world.size > 1)
    shares = dealt.emplace(file, shares).shares;
  else if (isPacked)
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

/// Runs `work`, and notes how many lines `reader` has taken, or at which it has
/// failed.
static void countLines(const LineReader &reader, int64_t &lines,
                       const std::function<void()> &work) {
  try {
    work();
    lines = reader.position().linesBefore;
  } catch (const InputError &) {
    lines = reader.line();
    throw;
  }
}

void Shares::readFile(const Reading &reading, size_t part,
                      std::optional<int64_t> from, Attempt &attempt) const {
  int64_t start = parts.starts[part], body = reading.findBody(file, 0).offset;
  attempt.begin = from.value_or(std::max(start, body));
  LineReader reader = openPart(part, attempt.begin);
  countLines(reader, attempt.lines, [&] {
    if (!from && (world.rank > 0 || part > 0) && start >= body)
      reader.skipPartialLine();
    attempt.begin = reader.position().offset;
    reading.parse(reader, part);
    attempt.end = reader.position().offset;
  });
}

// An offset at the start of a file says that its header is yet to be read.
void Shares::readFiles(const Reading &reading, size_t part,
                       std::optional<int64_t> from, Attempt &attempt) const {
  bool guesses = !from && (world.rank > 0 || part > 0);
  int64_t &at = attempt.end = attempt.begin = from.value_or(parts.starts[part]);
  int64_t last = parts.starts[part + 1];
  for (; at < fileStarts.total() && at <= last; guesses = false) {
    size_t index = fileStarts.partOf(at);
    int64_t base = fileStarts.starts[index], end = fileStarts.starts[index + 1];
    TextFile text((*files)[index], file.options);
    if (text.file.size != end - base)
      throw InputError(concat("rank ", world.rank,
                              " has another version of "
                              "this file than rank 0, or it is being written"),
                       text.path());
    if (guesses && !text.isPlain()) {
      attempt.begin = at = end;
      continue;
    }
    TextPosition body = reading.findBody(text, index);
    TextPosition start{std::max(at - base, body.offset), 0};
    if (at == base && !guesses)
      start.linesBefore = Places::startOf(index) + body.linesBefore;
    LineReader reader(text, start, text.open(start.offset),
                      text.isPlain() ? last - base : INT64_MAX);
    reader.fileIndex = index;
    countLines(reader, attempt.lines, [&] {
      if (guesses && at - base >= body.offset)
        reader.skipPartialLine();
      if (guesses)
        attempt.begin = base + reader.position().offset;
      reading.parse(reader, part);
    });
    at = text.isPlain() ? base + reader.position().offset : end;
    if (at < end && at <= last)
      throw InputError("the file was cut while it was read", text.path());
  }
}

Counts Shares::read(TextPosition body,
                    const decltype(Reading::parse) &parse) const {
  return read(
      {[&](const TextFile &, size_t) { return body; }, [](size_t) {}, parse});
}

Counts Shares::read(const Reading &reading) const {
  size_t count = numParts(), first = world.rank * count;
  std::vector<Attempt> all(world.size * count), own(count);
  std::vector<std::optional<InputError>> failures(count);
  auto attempt = [&](size_t part, std::optional<int64_t> from) {
    failures[part].reset();
    try {
      reading.restart(part);
      (this->*(files ? &Shares::readFiles : &Shares::readFile))(
          reading, part, from, own[part] = {});
    } catch (const InputError &error) {
      failures[part] = error;
      own[part].failed = 1;
    }
  };
  auto isMisplaced = [&](size_t i) {
    return i > 0 && !all[i - 1].failed && all[i].begin != all[i - 1].end;
  };

  parallelTasks(count, [&](size_t part) { attempt(part, std::nullopt); });
  while (true) {
    allGatherBytes(own.data(), count * sizeof(Attempt), all.data());
    size_t settled = 0;
    Counts linesBefore{files ? 0 : reading.findBody(file, 0).linesBefore};
    for (;
         settled < all.size() && !isMisplaced(settled) && !all[settled].failed;
         ++settled)
      linesBefore.push_back(
          Places::shift(all[settled].lines, linesBefore.back()));
    if (settled == all.size()) {
      ProgressLine::setShareDone(-1);
      return {&linesBefore[first], &linesBefore[first + count]};
    }
    if (!isMisplaced(settled)) {
      std::optional<InputError> failure;
      if (settled - first < count)
        failure = failures[settled - first];
      int64_t line = Places::shift(all[settled].lines, linesBefore.back());
      if (failure && failure->where.empty())
        failure->where = files ? files->places->at(line) : file.at(line);
      agreeOn(failure);
    }
    parallelTasks(count, [&](size_t part) {
      if (isMisplaced(first + part))
        attempt(part, all[first + part - 1].end);
    });
  }
}

} // namespace gm::rt
