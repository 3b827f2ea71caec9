//===- SeriesText.cpp - Values as the cells of a text ---------------------===//

#include "gm/Runtime/IO/TableWriter.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

char separatorOf(Syntax syntax) {
  if (syntax == Syntax::Blanks)
    return ' ';
  return syntax == Syntax::Tsv ? '\t' : ',';
}

void appendText(std::string &out, std::string_view text, Syntax syntax) {
  if (syntax == Syntax::Json)
    appendJsonString(out, text);
  else if (syntax == Syntax::Plain)
    out += text;
  else
    appendField(out, text, separatorOf(syntax));
}

static void appendNumber(std::string &out, gm_type type, gm_word word,
                         Syntax syntax) {
  size_t start = out.size();
  if (!appendScalar(out, type, word) && syntax == Syntax::Json)
    out.insert(start, 1, '"') += '"';
}

/// The key of a JSON object is a string.
static void appendKey(std::string &out, std::string_view key) {
  appendText(out, key, key.starts_with('"') ? Syntax::Plain : Syntax::Json);
  out += ": ";
}

/// An edge is "3->5", or in JSON "[3, 5]".
static Strings cellsOfLists(const Series &lists, Syntax syntax) {
  bool isMap = lists.kind == Series::Kind::Map, isJson = syntax == Syntax::Json;
  bool isArrow = lists.kind == Series::Kind::Edge && !isJson;
  Strings items =
      cellsOf(lists.parts[0], isArrow ? Syntax::Plain : Syntax::Json);
  Strings values = isMap ? cellsOf(lists.parts[1], Syntax::Json) : Strings();
  Strings cells;
  for (size_t row = 0, next = 0; row < lists.size(); ++row) {
    std::string text;
    for (size_t first = next; next < first + lists.words[row]; ++next) {
      text += next == first ? "" : isArrow ? "->" : ", ";
      if (isMap)
        appendKey(text, items[next]);
      text += (isMap ? values : items)[next];
    }
    if (!isArrow)
      text = isMap ? concat('{', text, '}') : concat('[', text, ']');
    if (lists.gaps[row])
      cells.bytes += isJson ? "null" : "";
    else
      appendText(cells.bytes, text, isJson ? Syntax::Plain : syntax);
    cells.endString();
  }
  return cells;
}

Strings cellsOf(const Series &series, Syntax syntax) {
  if (!series.parts.empty())
    return cellsOfLists(series, syntax);
  Strings cells;
  for (size_t row = 0; row < series.size(); ++row) {
    // Between blanks, an empty cell would not show.
    if (series.gaps[row] && syntax != Syntax::Blanks)
      cells.bytes += syntax == Syntax::Json ? "null" : "";
    else if (series.kind == Series::Kind::Text)
      appendText(cells.bytes, series.texts[row], syntax);
    else if (series.hasTexts())
      cells.bytes += series.texts[row];
    else if (series.holdsIds)
      cells.bytes += std::to_string(series.words[row]);
    else
      appendNumber(cells.bytes, series.type, series.words[row], syntax);
    cells.endString();
  }
  return cells;
}

} // namespace gm::rt
