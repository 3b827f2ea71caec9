//===- Source.h - The text of a program -------------------------*- C++ -*-===//

#ifndef GM_FRONTEND_COMMON_SOURCE_H
#define GM_FRONTEND_COMMON_SOURCE_H

#include "Common/Diagnostics.h"

namespace gm::frontend {

constexpr size_t kMaxSourceSize = size_t{8} << 20;

/// The main file of a source manager as UTF-8, with no byte-order mark and no
/// line that ends in a bare CR. The manager owns the text.
class Source {
public:
  /// `encoding` is a name that iconv knows. Without one the file is UTF-8, or
  /// UTF-16 by its byte-order mark. A file that is too large or is no such text
  /// is reported, and its text ends there.
  Source(llvm::SourceMgr &sources, Diagnostics &diags,
         llvm::StringRef encoding = "");

  llvm::StringRef getName() const { return name; }
  llvm::StringRef getText() const { return text; }

  /// Both count from 1, the column in bytes. Unlike the manager's, this takes
  /// no longer on a long line.
  std::pair<unsigned, unsigned> getLineAndColumn(llvm::SMLoc loc) const;

private:
  llvm::StringRef name, text;
  std::vector<const char *> lineStarts;
};

} // namespace gm::frontend

#endif // GM_FRONTEND_COMMON_SOURCE_H
