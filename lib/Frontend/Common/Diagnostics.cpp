//===- Diagnostics.cpp - Messages about a source file ---------------------===//

#include "Common/Diagnostics.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/raw_ostream.h"

#include <map>

using namespace llvm;

namespace gm::frontend {

/// More than this means that the file is no program at all.
constexpr unsigned kMaxErrors = 100;
constexpr unsigned kMaxWarnings = 100;

Diagnostics &Diagnostics::error(SMLoc loc, const Twine &text) {
  ++numErrors;
  reports.push_back({{loc, SourceMgr::DK_Error, text.str()}});
  return *this;
}

Diagnostics &Diagnostics::warning(SMLoc loc, const Twine &text) {
  reports.push_back({{loc, SourceMgr::DK_Warning, text.str()}});
  return *this;
}

Diagnostics &Diagnostics::note(SMLoc loc, const Twine &text) {
  reports.back().push_back({loc, SourceMgr::DK_Note, text.str()});
  return *this;
}

static void printMessage(const SourceMgr &sources,
                         const Diagnostics::Message &message) {
  SMDiagnostic diagnostic =
      sources.GetMessage(message.loc, message.kind, message.text);
  if (sources.getDiagHandler())
    sources.PrintMessage(errs(), diagnostic);
  else
    printDiagnostic(diagnostic);
}

bool Diagnostics::isFull() const { return numErrors > kMaxErrors; }

std::vector<Diagnostics::Report> Diagnostics::getReports() const {
  // One for a place, and an error before a warning.
  std::map<const char *, Report> sorted;
  for (SourceMgr::DiagKind kind : {SourceMgr::DK_Error, SourceMgr::DK_Warning})
    for (const Report &report : reports)
      if (report.front().kind == kind)
        sorted.try_emplace(report.front().loc.getPointer(), report);
  std::vector<Report> kept;
  unsigned errors = 0, warnings = 0;
  for (Report &report : make_second_range(sorted)) {
    Message first = report.front();
    bool isError = first.kind == SourceMgr::DK_Error;
    if (isError && ++errors > kMaxErrors) {
      kept.push_back(
          {{first.loc, first.kind, "too many errors; stopping here"}});
      break;
    }
    if (isError || ++warnings <= kMaxWarnings)
      kept.push_back(std::move(report));
    else if (warnings == kMaxWarnings + 1)
      kept.push_back(
          {{first.loc, first.kind, "too many warnings; hiding the rest"}});
  }
  return kept;
}

void Diagnostics::print(const SourceMgr &sources) const {
  for (const Report &report : getReports())
    for (const Message &message : report)
      printMessage(sources, message);
}

} // namespace gm::frontend
