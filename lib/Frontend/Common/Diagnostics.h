//===- Diagnostics.h - Messages about a source file -------------*- C++ -*-===//
//
// The phases of a front end find faults in different orders, so messages are
// held back and printed in the order of the source.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_COMMON_DIAGNOSTICS_H
#define GM_FRONTEND_COMMON_DIAGNOSTICS_H

#include "gm/Frontend/Quoting.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/SourceMgr.h"

#include <string>
#include <vector>

namespace gm::frontend {

class Diagnostics {
public:
  struct Message {
    llvm::SMLoc loc;
    llvm::SourceMgr::DiagKind kind;
    std::string text;
  };
  /// An error or a warning, followed by its notes.
  using Report = std::vector<Message>;

  Diagnostics &error(llvm::SMLoc loc, const llvm::Twine &text);
  Diagnostics &warning(llvm::SMLoc loc, const llvm::Twine &text);
  /// Adds to the latest error or warning.
  Diagnostics &note(llvm::SMLoc loc, const llvm::Twine &text);

  unsigned getNumErrors() const { return numErrors; }

  /// Whether so much is wrong that further errors will not be shown.
  bool isFull() const;

  /// In the order of the source, with one for a place, and not too many.
  std::vector<Report> getReports() const;
  void print(const llvm::SourceMgr &sources) const;

private:
  std::vector<Report> reports;
  unsigned numErrors = 0;
};

} // namespace gm::frontend

#endif // GM_FRONTEND_COMMON_DIAGNOSTICS_H
