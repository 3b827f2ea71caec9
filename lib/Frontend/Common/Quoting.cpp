//===- Quoting.cpp - The user's text in a message -------------------------===//

#include "gm/Frontend/Quoting.h"

#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Unicode.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace gm::frontend {

/// In columns.
constexpr size_t kWidestName = 60, kWidestLine = 100, kWidestMessage = 300;
constexpr size_t kTabStop = 8;
constexpr StringLiteral kEllipsis = "...";

namespace {
/// Text as a terminal shows it.
struct Shown {
  /// Takes characters from `rest` until `limit` columns are full.
  void fill(StringRef &rest, size_t limit);

  std::string text;
  size_t width = 0;
};
} // namespace

void Shown::fill(StringRef &rest, size_t limit) {
  // Combining marks have no width, so the bytes have a limit too.
  while (!rest.empty() && width < limit &&
         text.size() < UNI_MAX_UTF8_BYTES_PER_CODE_POINT * limit) {
    StringRef next = rest.take_front(getNumBytesForUTF8(rest.front()));
    int columns = sys::unicode::columnWidthUTF8(next);
    if (columns >= 0) {
      text += next;
    } else if (next == "\t") {
      columns = static_cast<int>(kTabStop - width % kTabStop);
      text.append(columns, ' ');
    } else {
      if (columns == sys::unicode::ErrorInvalidUTF8)
        next = next.take_front();
      columns = 1;
      text += '?';
    }
    width += columns;
    rest = rest.drop_front(next.size());
  }
}

static std::string shorten(StringRef text, size_t limit, Shown shown = {}) {
  shown.fill(text, limit);
  return text.empty() ? shown.text : shown.text + kEllipsis.str();
}

std::string quote(StringRef text) {
  return "'" + shorten(text, kWidestName) + "'";
}

/// What comes before the caret: all of it if that leaves room, or else its end.
static Shown showLead(StringRef lead) {
  Shown whole;
  StringRef rest = lead;
  whole.fill(rest, kWidestLine - kWidestLine / 5);
  if (rest.empty())
    return whole;
  auto continuesCharacter = [](char byte) { return (byte & 0xC0) == 0x80; };
  rest = lead.take_back(kWidestLine / 2).drop_while(continuesCharacter);
  while (rest.count('\t') > 1)
    rest = rest.split('\t').second;
  Shown end{kEllipsis.str(), kEllipsis.size()};
  end.fill(rest, kWidestLine);
  return end;
}

std::string suggest(StringRef name, ArrayRef<StringRef> candidates) {
  // A third of the letters may be wrong, and their case counts only for ties.
  std::tuple<unsigned, unsigned, StringRef> best{(name.size() + 4) / 3, 0, ""};
  for (StringRef candidate : candidates) {
    unsigned distance = name.edit_distance_insensitive(candidate);
    if (candidate != name && distance < name.size())
      best =
          std::min(best, {distance, name.edit_distance(candidate), candidate});
  }
  StringRef nearest = std::get<StringRef>(best);
  return nearest.empty() ? "" : "; did you mean " + quote(nearest) + "?";
}

void printDiagnostic(const SMDiagnostic &diagnostic, void *stream) {
  raw_ostream &os = stream ? *static_cast<raw_ostream *>(stream) : errs();
  int column = diagnostic.getColumnNo();
  bool hasPlace = diagnostic.getLineNo() > 0 && column >= 0;
  std::string place = diagnostic.getFilename().str();
  if (hasPlace)
    raw_string_ostream(place)
        << ':' << diagnostic.getLineNo() << ':' << column + 1;
  SMDiagnostic(place, diagnostic.getKind(),
               shorten(diagnostic.getMessage(), kWidestMessage))
      .print(nullptr, os);
  if (!hasPlace)
    return;
  StringRef line = diagnostic.getLineContents();
  Shown lead = showLead(line.take_front(column));
  os << shorten(line.substr(column), kWidestLine - kEllipsis.size(), lead)
     << '\n';
  os.indent(lead.width) << "^\n";
}

} // namespace gm::frontend
