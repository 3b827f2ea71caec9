//===- Document.h - What an editor can ask about a program ------*- C++ -*-===//

#ifndef GM_TOOLS_GM_LSP_DOCUMENT_H
#define GM_TOOLS_GM_LSP_DOCUMENT_H

#include "Common/Source.h"
#include "llvm/Support/LSP/Protocol.h"

namespace gm {

/// One version of a Green-Marl or Palgol file, analysed when it is made.
class Document {
public:
  explicit Document(const llvm::lsp::TextDocumentItem &item);

  std::vector<llvm::lsp::Diagnostic> getDiagnostics() const;
  std::optional<llvm::lsp::Hover> findHover(llvm::lsp::Position position) const;
  std::vector<llvm::lsp::Location>
  findDefinition(llvm::lsp::Position position) const;

private:
  /// A name in the text. A built-in has no definition.
  struct Mention {
    llvm::StringRef name;
    llvm::SMLoc definition;
    std::string description;
    std::string doc = {};
  };

  void indexGreenMarl();
  void indexPalgol();
  void addMention(Mention mention);
  const Mention *findMention(llvm::lsp::Position position) const;
  /// The word that starts at `loc`. An editor counts columns in UTF-16.
  llvm::lsp::Range getRange(llvm::SMLoc loc) const;
  /// The same, with the file that `loc` is in.
  llvm::lsp::Location getLocation(llvm::SMLoc loc) const;

  llvm::lsp::URIForFile uri;
  llvm::SourceMgr manager;
  frontend::Diagnostics diags;
  std::optional<frontend::Sources> sources;
  const frontend::Source *source = nullptr;
  /// Where this file first imports another.
  llvm::SMLoc firstImport;
  std::vector<Mention> mentions;
};

} // namespace gm

#endif // GM_TOOLS_GM_LSP_DOCUMENT_H
