//===- Shares.h - A text, shared among ranks and threads --------*- C++ -*-===//
//
// A file is cut into equal shares of its bytes on disk, and a rank's share into
// *parts* for its threads. Each reads the records that start in its part. It
// guesses that the first starts after the first line end. That is wrong inside
// a quoted field, which shows when the part before stops somewhere else; then
// it reads again from there. So no pass over the file is needed to find the
// records, whatever the rules for quotes.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_TEXT_SHARES_H
#define GM_RUNTIME_IO_TEXT_SHARES_H

#include "DealtText.h"

namespace gm::rt {

class Shares {
public:
  /// Collective. A short file gets fewer parts than `threads`.
  explicit Shares(const TextFile &file, int threads = 1);

  /// The same on all ranks.
  size_t numParts() const { return parts.starts.size() - 1; }

  /// Collective: has each part `parse` its records from `body` on. That may be
  /// called again, and must then start afresh. It counts lines from its part;
  /// the result is the number of lines before each of this rank's. The first
  /// `InputError` in the file is thrown on all ranks, with its line.
  using Parse = std::function<void(LineReader &, size_t part)>;
  Counts read(TextPosition body, const Parse &parse) const;

private:
  LineReader openPart(size_t part, int64_t from) const;

  const TextFile &file;
  std::optional<DealtText> dealt;
  /// Offsets in the text.
  Ranges parts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_SHARES_H
