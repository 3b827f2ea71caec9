//===- Source.h - The text of a program -------------------------*- C++ -*-===//

#ifndef GM_FRONTEND_COMMON_SOURCE_H
#define GM_FRONTEND_COMMON_SOURCE_H

#include "Common/Diagnostics.h"

#include <deque>

namespace gm::frontend {

constexpr size_t kMaxSourceSize = size_t{8} << 20;

/// A file as UTF-8, with no byte-order mark and no
/// line that ends in a bare CR. The manager owns the text.
class Source {
public:
  /// `encoding` is a name that iconv knows. Without one the file is UTF-8, or
  /// UTF-16 by its byte-order mark. A file that is too large or is no such text
  /// is reported, and its text ends there.
  Source(llvm::SourceMgr &manager, const llvm::MemoryBuffer &file,
         Diagnostics &diags, llvm::StringRef encoding);

  llvm::StringRef getName() const { return name; }
  llvm::StringRef getText() const { return text; }

  /// Both count from 1, the column in bytes. Unlike the manager's, this takes
  /// no longer on a long line.
  std::pair<unsigned, unsigned> getLineAndColumn(llvm::SMLoc loc) const;

private:
  llvm::StringRef name, text;
  std::vector<const char *> lineStarts;
};

/// The main file of a source manager, and then those that it imports.
class Sources {
public:
  Sources(llvm::SourceMgr &manager, Diagnostics &diags,
          llvm::StringRef encoding = "");

  const Source &getMain() const { return files.front(); }
  const Source &getFileAt(llvm::SMLoc loc) const;

  /// The file that the text at `loc` imports, which is read once. `name` is
  /// that of a bundled algorithm, or a path from the folder of the importing
  /// file. Reports why there is none, and returns null then.
  const Source *import(llvm::SMLoc loc, llvm::StringRef name, bool isBundled);

private:
  llvm::SourceMgr &manager;
  Diagnostics &diags;
  llvm::StringRef encoding;
  std::deque<Source> files;
};

} // namespace gm::frontend

#endif // GM_FRONTEND_COMMON_SOURCE_H
