//===- Fields.cpp - Splitting a record into its fields --------------------===//

#include "Fields.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

void FieldSplitter::skipPadding(std::string_view &rest) const {
  while (!rest.empty()) {
    if (isBlank(rest[0]) && (separator == kBlanks || rest[0] != separator))
      rest.remove_prefix(1);
    else if (rest.starts_with("\u00A0"))
      rest.remove_prefix(2);
    else
      return;
  }
}

void FieldSplitter::takeQuoted(std::string_view &rest, LineReader *reader) {
  size_t start = text.size();
  rest.remove_prefix(1);
  while (true) {
    size_t close = rest.find('"');
    text += rest.substr(0, close);
    if (close == std::string_view::npos) {
      // A rank that starts inside quotes must not swallow the whole file.
      if (text.size() > kLongestRow || !reader || !reader->continueRecord(rest))
        throw InputError(concat("column ", ends.size() + 1,
                                ": a quote is never closed, before ",
                                quote(std::string_view(text).substr(start))));
      text += '\n';
      continue;
    }
    rest.remove_prefix(close + 1);
    if (!rest.starts_with('"'))
      break;
    text += '"';
    rest.remove_prefix(1);
  }
  std::string_view field = std::string_view(text).substr(start);
  if (field.starts_with('\'') && looksLikeFormula(field))
    text.erase(start, 1);

  if (separator != kBlanks)
    skipPadding(rest);
  if (!rest.empty() && !endsField(rest[0]))
    throw InputError(concat("column ", ends.size() + 1, ": found ", quote(rest),
                            " after the closing quote; a quote inside quotes "
                            "is written twice"));
}

Fields &FieldSplitter::split(std::string_view line, LineReader *reader) {
  fields.clear();
  text.clear();
  ends.clear();
  quoted.clear();
  bool hasQuotes = line.find('"') != std::string_view::npos;
  for (std::string_view rest = line;; rest.remove_prefix(1)) {
    skipPadding(rest);
    if (hasQuotes && rest.starts_with('"')) {
      takeQuoted(rest, reader);
      ends.push_back(text.size());
      quoted.resize(ends.size());
      quoted.back() = true;
    } else {
      size_t length = 0;
      while (length < rest.size() && !endsField(rest[length]))
        ++length;
      std::string_view field = trim(rest.substr(0, length));
      rest.remove_prefix(length);
      if (separator == kBlanks && (field.empty() || field == "#"))
        break;
      if (hasQuotes)
        ends.push_back((text += field).size());
      else
        fields.push_back(field);
    }
    if (fields.size() + ends.size() > mostFields)
      refuseWideRow();
    if (rest.empty())
      break;
  }
  for (size_t i = 0, start = 0; i < ends.size(); start = ends[i++])
    fields.emplace_back(text.data() + start, ends[i] - start);
  return fields;
}

} // namespace gm::rt
