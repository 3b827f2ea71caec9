//===- TextFile.cpp - Lines of text, shared among the ranks ---------------===//

#include "TextFile.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Routing.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/IO/Text.h"

#include <algorithm>

namespace gm::rt {

using namespace std::string_view_literals;

/// The encoding that a byte-order mark or a pattern of zeros shows, if it is
/// not one of bytes.
static std::string wideEncodingOf(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv))
    return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv))
    return "UTF-32BE";
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < head.size(); ++i)
    zeros[i % 2] += head[i] == 0;
  auto areHighBytes = [&](int parity) {
    return zeros[parity] > head.size() / 4 &&
           zeros[1 - parity] <= zeros[parity] / 16;
  };
  if (head.starts_with("\xFF\xFE") || areHighBytes(1))
    return "UTF-16LE";
  return head.starts_with("\xFE\xFF") || areHighBytes(0) ? "UTF-16BE" : "";
}

/// Why a file with these first bytes is not text, or null.
static const char *whyNotText(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("\xD0\xCF\x11\xE0"))
    return "this is a zip archive or a spreadsheet; unpack it, or save it as "
           "CSV";
  if (head.starts_with("\xFD\x37zXZ") ||
      (head.starts_with("BZh") && head.find("1AY&SY") == 4))
    return "xz and bzip2 files are not read; unpack it, or use gzip or zstd";
  if (head.find("ustar") == 257)
    return "this is a tar archive; unpack it, and name the graph file in it";
  if (head.find('\0') != std::string_view::npos)
    return "this is neither text nor a binary graph format that is known "
           "(which must not be compressed)";
  return nullptr;
}

TextFile::TextFile(const std::string &path, const ReadOptions &options)
    : file(path), options(options) {
  auto readHead = [&] {
    std::string head(512, 0);
    head.resize(open()->read(head.data(), head.size()));
    return head;
  };
  std::string head = readHead();
  if (head.starts_with("\x1F\x8B"))
    unpack = readGzip;
  else if (head.starts_with("\x28\xB5\x2F\xFD") ||
           head.starts_with("\x50\x2A\x4D\x18")) // As pzstd writes it.
    unpack = readZstd;
  head = readHead();
  encoding = wideEncodingOf(head);
  if (encoding.empty() &&
      !isOneOf(lowerCase(options.encoding), {"utf-8", "utf8"}))
    encoding = options.encoding;
  head = readHead();
  if (const char *reason = whyNotText(head))
    throw InputError(reason, path);
  if (head.starts_with("\uFEFF"))
    start.offset = 3;
}

std::string TextFile::at(int64_t line) const {
  return concat(path(), ':', line);
}

std::unique_ptr<ByteSource> TextFile::open() const {
  std::unique_ptr<ByteSource> source =
      unpack ? unpack(file) : readFrom(file, 0);
  if (encoding.empty())
    return source;
  return readEncoded(std::move(source), encoding, path());
}

LineReader::LineReader(const TextFile &file, TextPosition from,
                       int64_t shareBegin, int64_t shareEnd)
    : file(file), shareBegin(shareBegin), shareEnd(shareEnd) {
  int64_t begin = shareBegin;
  if (file.isPlain()) {
    base = std::max(from.offset, shareBegin);
    limit = shareEnd;
    source = readFrom(file.file, base);
  } else {
    source = file.open();
    while (source->position() < shareBegin && refill())
      cursor = filled;
    begin = position().offset;
    while (base + static_cast<int64_t>(filled) < from.offset && refill())
      cursor = filled;
    cursor = std::min<size_t>(std::max(from.offset, begin) - base, filled);
  }
  std::string_view partialLine;
  if (shareBegin > 0 && begin >= from.offset)
    continueRecord(partialLine);
  lines = from.linesBefore;
}

bool LineReader::refill() {
  std::copy(buffer.data() + cursor, buffer.data() + filled, buffer.data());
  base += static_cast<int64_t>(cursor);
  filled -= std::exchange(cursor, 0);
  if (limit == INT64_MAX && source->position() >= shareEnd)
    limit = base + static_cast<int64_t>(filled);
  // What is kept is the start of one line. A METIS file's hub may need this.
  constexpr size_t kLongestLine = size_t{256} << 20;
  if (filled > kLongestLine)
    throw InputError(concat("the line at byte ", base, " is longer than ",
                            kLongestLine >> 20, " MiB, which is the limit"),
                     file.path());
  size_t piece = file.options.pieceBytes;
  if (buffer.size() < filled + piece + kPadding)
    buffer.resize(std::min(2 * filled, kLongestLine) + piece + kPadding);
  size_t count = source->read(buffer.data() + filled, piece);
  filled += count;
  ProgressLine::setShareDone(
      static_cast<double>(source->position() - shareBegin) /
      static_cast<double>(std::min(shareEnd, file.file.size) - shareBegin + 1));
  return count != 0;
}

bool LineReader::next(std::string_view &line) {
  if (position().offset > limit)
    return false;
  recordLine = lines + 1;
  return continueRecord(line);
}

bool LineReader::continueRecord(std::string_view &line) {
  size_t length = 0;
  unsigned char allBits = 0;
  // Stop only once the byte after the line's end is there too: it may be an LF.
  do {
    const char *text = buffer.data() + cursor;
    for (size_t available = filled - cursor;
         length < available && text[length] != '\n' && text[length] != '\r';
         ++length)
      allBits |= text[length];
  } while (cursor + length + 1 >= filled && refill());
  if (cursor == filled)
    return false;

  std::string_view rest(buffer.data() + cursor, filled - cursor);
  line = rest.substr(0, length);
  rest.remove_prefix(length);
  skipLines(length + (rest.starts_with("\r\n") ? 2 : !rest.empty()), 1);
  if (allBits >= 0x80 && !isUtf8(line))
    line = recoded = fromWindows1252(line);
  return true;
}

std::string_view LineReader::peekLines() const {
  if (position().offset >= limit)
    return {};
  std::string_view text(buffer.data() + cursor,
                        std::min<size_t>(filled, limit - base) - cursor);
  if (text.ends_with('\r'))
    text.remove_suffix(1);
  return text.substr(0, text.find_last_of("\r\n") + 1);
}

namespace {
/// What one rank made of its share. Offsets are in the text.
struct Attempt {
  int64_t begin = -1;
  int64_t end = -1;
  int64_t lines = 0;
  int64_t failed = 0;
};
} // namespace

static Ranges sharesOf(const TextFile &file) {
  Ranges shares = Ranges::even(file.file.size);
  const std::vector<int64_t> &chosen = file.options.shareStarts;
  if (chosen.size() + 1 == static_cast<size_t>(world.size))
    std::copy(chosen.begin(), chosen.end(), shares.starts.begin() + 1);
  shares.starts.back() = INT64_MAX;
  return shares;
}

int64_t parseShares(const TextFile &file, TextPosition body,
                    const std::function<void(LineReader &)> &parse) {
  Ranges shares = sharesOf(file);
  Attempt mine;
  std::optional<InputError> failure;
  auto attempt = [&](int64_t from, int64_t shareBegin) {
    mine = {.begin = from};
    failure.reset();
    std::optional<LineReader> reader;
    try {
      reader.emplace(file, TextPosition{from}, shareBegin, shares.end());
      mine.begin = reader->position().offset;
      parse(*reader);
      mine.end = reader->position().offset;
      mine.lines = reader->position().linesBefore;
    } catch (const InputError &error) {
      failure = error;
      mine.failed = 1;
      mine.lines = reader ? reader->line() : 0;
    }
  };

  attempt(body.offset, shares.first());
  while (true) {
    std::vector<Attempt> all = allGather(mine);
    auto isMisplaced = [&](int rank) {
      return rank > 0 && !all[rank - 1].failed &&
             all[rank].begin != all[rank - 1].end;
    };
    int settled = 0;
    int64_t linesBefore = body.linesBefore;
    for (;
         settled < world.size && !isMisplaced(settled) && !all[settled].failed;
         ++settled)
      linesBefore += settled < world.rank ? all[settled].lines : 0;
    if (settled == world.size) {
      ProgressLine::setShareDone(-1);
      return linesBefore;
    }
    if (!isMisplaced(settled)) {
      if (failure && failure->where.empty())
        failure->where = file.at(linesBefore + mine.lines);
      agreeOn(failure);
    }
    if (isMisplaced(world.rank))
      attempt(all[world.rank - 1].end, 0);
  }
}

} // namespace gm::rt
