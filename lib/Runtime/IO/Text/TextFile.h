//===- TextFile.h - Lines of text, however packed ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TEXTFILE_H
#define GM_RUNTIME_IO_TEXTFILE_H

#include "ByteSource.h"
#include "gm/Runtime/IO/ReadOptions.h"

namespace gm::rt {

/// The start of a line, in the text as decoded.
struct TextPosition {
  int64_t offset = 0;
  int64_t linesBefore = 0;
};

constexpr size_t kMostColumns = size_t{1} << 16;
/// The limit for a line of a table, and for one that lists a node's neighbours.
constexpr size_t kLongestRow = size_t{16} << 20;
constexpr size_t kLongestAdjacency = size_t{256} << 20;

[[noreturn]] void refuseWideRow();

/// Anything that is read, under the name that messages give it.
class Input {
public:
  Input(std::string path, const ReadOptions &options)
      : options(options), name(std::move(path)) {}

  const std::string &path() const { return name; }
  /// "path:line".
  std::string at(int64_t line) const;

  const ReadOptions &options;

private:
  std::string name;
};

class TextFile : public Input {
public:
  /// Finds out how the file is packed.
  TextFile(const std::string &path, const ReadOptions &options);

  bool isRecoded() const { return !encoding.empty(); }
  bool isPlain() const { return !unpack && encoding.empty(); }
  /// The decoded text from `offset` on. Unless the file is plain, getting there
  /// takes decoding all before it.
  std::unique_ptr<ByteSource> open(int64_t offset = 0) const;
  /// These throw `InputError` without a place.
  void checkDecoded(std::string_view line) const;
  [[noreturn]] void refuseLongLine(std::string_view start) const;

  const InputFile file;
  /// After the byte-order mark, if there is one.
  TextPosition start;
  size_t longestLine = kLongestRow;

private:
  Unpacker unpack = nullptr;
  std::string encoding;
};

/// Reads lines that end in LF, CRLF or CR.
class LineReader {
public:
  LineReader(const TextFile &file, TextPosition from)
      : LineReader(file, from, file.open(from.offset), INT64_MAX) {}
  /// Reads `source`, which starts at `from`. Stops before the first line to
  /// start after the offset `limit`.
  LineReader(const TextFile &file, TextPosition from,
             std::unique_ptr<ByteSource> source, int64_t limit)
      : file(file), source(std::move(source)), limit(limit), base(from.offset),
        lines(from.linesBefore) {}

  /// Drops what is left of a line, which does not count.
  void skipPartialLine();

  /// Takes the first line of the next record. The view lasts until the next
  /// call, and is valid UTF-8. An error has no place; it is on `line()`.
  bool next(std::string_view &line);
  /// The same for a reader that counts lines from the top of the file, whose
  /// errors have their place.
  bool nextPlaced(std::string_view &line);
  /// Takes one more line of the same record, even beyond the share.
  bool continueRecord(std::string_view &line);

  /// Some of the next lines, whole, unchecked and with their ends; perhaps
  /// none. `kPadding` more bytes may be read after them.
  std::string_view peekLines() const;
  void skipLines(size_t bytes, int64_t count) {
    cursor += bytes;
    lines += count;
  }
  static constexpr size_t kPadding = 8;

  TextPosition position() const {
    return {base + static_cast<int64_t>(cursor), lines};
  }
  /// The line on which the current record starts.
  int64_t line() const { return recordLine; }

  /// Among the parts of an input.
  size_t fileIndex = 0;

private:
  bool refill();
  bool takeLine(std::string_view &line);

  const TextFile &file;
  std::unique_ptr<ByteSource> source;
  int64_t limit;
  std::string buffer;
  /// Of the last line taken.
  bool isAscii = true;
  /// The offset in the text of the buffer's first byte.
  int64_t base;
  size_t cursor = 0, filled = 0;
  int64_t lines, recordLine = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXTFILE_H
