//===- Shares.h - A text, shared among ranks and threads --------*- C++ -*-===//
//
// A file is cut into equal shares of its bytes on disk, and a rank's share into
// *parts* for its threads. Each reads the records that start in its part. It
// guesses that the first starts after the first line end. That is wrong inside
// a quoted field, which shows when the part before stops somewhere else; then
// it reads again from there. So no pass over the file is needed to find the
// records, whatever the rules for quotes.
//
// Several files are cut as if they were one. A packed one among them cannot be
// entered in the middle, so it belongs to the part in which it starts.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_TEXT_SHARES_H
#define GM_RUNTIME_IO_TEXT_SHARES_H

#include "DealtText.h"
#include "Parts/Parts.h"

namespace gm::rt {

class Shares {
public:
  /// Collective. A short text gets fewer parts than `threads`. `file` is one of
  /// `files`, if those are given.
  explicit Shares(const TextFile &file, int threads = 1,
                  const Parts *files = nullptr);

  /// The same on all ranks.
  size_t numParts() const { return parts.starts.size() - 1; }

  struct Reading {
    /// Where the records of a file start, given its index.
    std::function<TextPosition(const TextFile &, size_t)> findBody;
    /// A part may be read several times, and starts afresh with this.
    std::function<void(size_t part)> restart;
    /// Takes a part's records in one file. Unless they name their file, as
    /// `Places` has it, lines are counted from the start of the part.
    std::function<void(LineReader &, size_t part)> parse;
  };
  /// Collective. The result is the number of lines before each of this rank's
  /// parts. The first `InputError` is thrown on all ranks, with its line.
  Counts read(const Reading &reading) const;
  /// The same for one file, where `parse` starts afresh each time.
  Counts read(TextPosition body, const decltype(Reading::parse) &parse) const;

private:
  /// What was made of a part. Offsets are in the text.
  struct Attempt {
    int64_t begin = -1, end = -1, lines = 0, failed = 0;
  };

  LineReader openPart(size_t part, int64_t from) const;
  /// These guess where the part's first record is, unless `from` says it.
  void readFile(const Reading &reading, size_t part,
                std::optional<int64_t> from, Attempt &attempt) const;
  void readFiles(const Reading &reading, size_t part,
                 std::optional<int64_t> from, Attempt &attempt) const;

  const TextFile &file;
  /// Null for one file. Otherwise, where each starts if they are put in a row.
  const Parts *files;
  Ranges fileStarts;
  std::optional<DealtText> dealt;
  /// Offsets in the text.
  Ranges parts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_SHARES_H
