//===- DealtText.h - A packed text, unpacked by one rank --------*- C++ -*-===//
//
// A compressed or re-encoded file cannot be entered in the middle. So rank 0
// decodes it, and deals each rank its share and one piece more. A rank keeps
// its pieces lightly compressed, each by itself: it can then start anywhere,
// and a file that unpacks to a thousand times its size does not fill memory.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_TEXT_DEALTTEXT_H
#define GM_RUNTIME_IO_TEXT_DEALTTEXT_H

#include "TextFile.h"
#include "gm/Runtime/Graph/Routing.h"

namespace gm::rt {

class DealtText {
public:
  /// Collective. Dealing stops at a fault, and whoever reads on meets it anew.
  DealtText(const TextFile &file, const Ranges &sharesOnDisk);

  /// The text from `offset` on. What was not dealt comes from the file.
  std::unique_ptr<ByteSource> open(int64_t offset) const;

  /// Offsets in the text.
  Ranges shares;

private:
  class Source;

  /// Returns whether it has reached the end of the text.
  bool deal(const Ranges &sharesOnDisk);
  void keep(std::string_view piece);

  const TextFile &file;
  std::vector<std::string> pieces;
  /// Where each starts in the share, and where the last ends.
  std::vector<int64_t> starts{0};
  /// The length of the text, if that is known.
  int64_t length = INT64_MAX;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_DEALTTEXT_H
