//===- PythonDict.cpp - The attributes in a NetworkX edge list ------------===//

#include "PythonDict.h"

#include "Fields.h"

namespace gm::rt {

/// Takes the text up to the first `mark` outside strings and brackets, or all.
static std::optional<std::string_view> takeUntil(std::string_view &rest,
                                                 char mark) {
  int depth = 0;
  char quote = 0;
  size_t at = 0;
  for (; at < rest.size() && (quote || depth != 0 || rest[at] != mark); ++at) {
    char c = rest[at];
    if (quote && c == '\\')
      ++at;
    else if (quote ? c == quote : c == '\'' || c == '"')
      quote = quote ? 0 : c;
    else if (!quote)
      depth += (c == '(' || c == '[' || c == '{') -
               (c == ')' || c == ']' || c == '}');
    if (depth < 0)
      return std::nullopt;
  }
  if (quote || depth != 0)
    return std::nullopt;
  std::string_view taken = trim(rest.substr(0, at));
  rest.remove_prefix(std::min(at + 1, rest.size()));
  return taken;
}

/// Python's escapes are JSON's, but for `\'` and `\xHH`.
static std::optional<std::string> stringOf(std::string_view literal) {
  if (literal.size() < 2 || (literal[0] != '\'' && literal[0] != '"'))
    return std::nullopt;
  std::string json = "\"";
  for (size_t at = 1; at + 1 < literal.size(); ++at) {
    bool isEscaped = literal[at] == '\\';
    char c = literal[at += isEscaped];
    if (isEscaped && c == 'x')
      json += "\\u00";
    else
      json.append((isEscaped && c != '\'') || c == '"', '\\') += c;
  }
  return fromJsonString(json + '"');
}

static DictRow::Entry entryOf(std::string_view key, std::string_view value) {
  // NumPy's scalars print as "np.float64(1.5)".
  if (size_t open = value.find('(');
      value.starts_with("np.") && value.ends_with(')') && open < value.size())
    value = value.substr(open + 1, value.size() - open - 2);
  std::optional<std::string> text = stringOf(value);
  return {stringOf(key).value_or(std::string(key)),
          text.value_or(std::string(value == "None" ? "" : value)),
          text.has_value()};
}

static std::optional<std::vector<DictRow::Entry>>
entriesOf(std::string_view rest) {
  std::vector<DictRow::Entry> entries;
  while (!trim(rest).empty() && entries.size() < kMostColumns) {
    std::optional<std::string_view> key = takeUntil(rest, ':');
    std::optional<std::string_view> value = takeUntil(rest, ',');
    if (!key || !value || value->empty())
      return std::nullopt;
    entries.push_back(entryOf(*key, *value));
  }
  if (!trim(rest).empty())
    refuseWideRow();
  return entries;
}

std::optional<DictRow> DictRow::parse(std::string_view line, char separator) {
  // An id may hold a brace, so the dictionary does not start before the third
  // field. Further fields before it are for the caller to refuse.
  constexpr size_t kMostFields = 16;
  line = trim(line);
  if (!line.ends_with('}'))
    return std::nullopt;
  DictRow row;
  while (row.ids.size() < 2 || !line.starts_with('{')) {
    size_t end =
        separator == kBlanks ? line.find_first_of(" \t") : line.find(separator);
    if (end == std::string_view::npos || row.ids.size() == kMostFields)
      return std::nullopt;
    row.ids.push_back(trim(line.substr(0, end)));
    line = trim(line.substr(end + 1));
  }
  auto entries = entriesOf(line.substr(1, line.size() - 2));
  if (!entries)
    return std::nullopt;
  row.entries = std::move(*entries);
  return row;
}

} // namespace gm::rt
