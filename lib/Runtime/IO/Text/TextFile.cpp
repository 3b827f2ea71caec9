//===- TextFile.cpp - Lines of text, however packed -----------------------===//

#include "TextFile.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

#include <algorithm>
#include <utility>

namespace gm::rt {

/// Why a file with these first bytes is not text, or null.
static const char *whyNotText(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("\xD0\xCF\x11\xE0"))
    return "this is a zip archive or a spreadsheet; unpack it, or save it as "
           "CSV";
  if (head.find("ustar") == 257)
    return "this is a tar archive; unpack it, and name the graph file in it";
  if (head.starts_with("PAR1\x15"))
    return "this is Parquet, which is read only as it is, and not as text or "
           "compressed once more";
  if (head.starts_with("ARROW1"))
    return "Arrow's own files are not read; save it as Parquet";
  return nullptr;
}

TextFile::TextFile(const std::string &path, const ReadOptions &options)
    : Input(path, options), file(path) {
  auto readHead = [&] {
    std::string head(512, 0);
    head.resize(open()->read(head.data(), head.size()));
    return head;
  };
  unpack = unpackerFor(readHead());
  std::string head = readHead();
  if (const char *reason = whyNotText(head))
    throw InputError(reason, path);
  if (!isOneOf(lowerCase(options.encoding), {"utf-8", "utf8"}))
    encoding = options.encoding;
  // iconv takes the order of the bytes from the mark.
  if (options.encoding.empty() &&
      (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF")))
    encoding = "UTF-16";
  head = readHead();
  if (size_t zero = head.find('\0'); zero != std::string::npos)
    throw InputError("this is neither text nor a binary graph format that is "
                     "known (which must not be compressed); if it is UTF-16 or "
                     "UTF-32, say so with --encoding",
                     at(1 + std::count(&head[0], &head[zero], '\n')));
  if (head.starts_with("\uFEFF"))
    start.offset = 3;
}

std::string Input::at(int64_t line) const { return concat(path(), ':', line); }

void TextFile::checkDecoded(std::string_view line) const {
  if (!decodesAsUtf8(line))
    throw InputError(concat("the text is not valid ",
                            encoding.empty() ? "UTF-8" : encoding,
                            "; name its encoding with --encoding, as in "
                            "--encoding windows-1252"));
}

void TextFile::refuseLongLine(std::string_view start) const {
  for (char separator : {',', ';', '|', '\t', ' '})
    if (longestLine == kLongestRow &&
        std::cmp_greater_equal(std::ranges::count(start, separator),
                               kMostColumns))
      refuseWideRow();
  throw InputError(concat("the line is longer than ", longestLine >> 20,
                          " MiB, which is the limit"));
}

void refuseWideRow() {
  throw InputError(concat("the row has more than ", kMostColumns,
                          " columns, which is the limit"));
}

std::unique_ptr<ByteSource> TextFile::open(int64_t offset) const {
  if (isPlain())
    return readFrom(file, offset);
  std::unique_ptr<ByteSource> source =
      unpack ? unpack(file) : readFrom(file, 0);
  if (!encoding.empty())
    source = readEncoded(std::move(source), encoding, path());
  std::string dropped(std::min<size_t>(offset, ReadOptions().pieceBytes), 0);
  for (size_t left = offset, count = 1; left != 0 && count != 0; left -= count)
    count = source->read(dropped.data(), std::min(left, dropped.size()));
  return source;
}

void LineReader::skipPartialLine() {
  std::string_view rest;
  lines -= takeLine(rest);
}

bool LineReader::refill() {
  std::copy(buffer.data() + cursor, buffer.data() + filled, buffer.data());
  base += static_cast<int64_t>(cursor);
  filled -= std::exchange(cursor, 0);
  // What is kept is the start of one line.
  if (filled > file.longestLine)
    file.refuseLongLine({buffer.data(), filled});
  size_t piece = file.options.pieceBytes;
  if (buffer.size() < filled + piece + kPadding)
    buffer.resize(std::min(2 * filled, file.longestLine) + piece + kPadding);
  size_t count = source->read(buffer.data() + filled, piece);
  filled += count;
  return count != 0;
}

bool LineReader::next(std::string_view &line) {
  if (position().offset > limit)
    return false;
  recordLine = lines + 1;
  return continueRecord(line);
}

bool LineReader::continueRecord(std::string_view &line) {
  if (!takeLine(line))
    return false;
  if (isAscii)
    return true;
  int64_t firstLine = std::exchange(recordLine, lines);
  file.checkDecoded(line);
  recordLine = firstLine;
  return true;
}

bool LineReader::nextPlaced(std::string_view &line) {
  try {
    return next(line);
  } catch (const InputError &error) {
    throw InputError(error.what(),
                     error.where.empty() ? file.at(recordLine) : error.where);
  }
}

bool LineReader::takeLine(std::string_view &line) {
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
  isAscii = allBits < 0x80;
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

} // namespace gm::rt
