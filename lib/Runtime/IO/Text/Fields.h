//===- Fields.h - Splitting a record into its fields ------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_FIELDS_H
#define GM_RUNTIME_IO_FIELDS_H

#include "TextFile.h"

#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

/// The separator that stands for any run of spaces and tabs.
constexpr char kBlanks = ' ';

using Fields = std::vector<std::string_view>;

/// Whether a trimmed line starts with `#` or `%`.
inline bool hasCommentMark(std::string_view line) {
  return line.starts_with('#') || line.starts_with('%');
}

/// The same, where the mark may be part of an id, as in "#tag".
inline bool startsLikeTag(std::string_view line) {
  return hasCommentMark(line) && line.size() > 1 && !isBlank(line[1]);
}

/// Splits by the rules of RFC 4180, with any separator. Blanks around a field
/// are dropped, a quote counts only at a field's start, and between blanks a
/// lone `#` ends the record.
class FieldSplitter {
public:
  explicit FieldSplitter(char separator, size_t mostFields = kMostColumns)
      : separator(separator), mostFields(mostFields) {}

  /// Takes more lines from `reader`, if there is one, while a quote is open.
  /// The fields last until the next call.
  Fields &split(std::string_view line, LineReader *reader);
  /// Whether a field of the last record was in quotes.
  bool wasQuoted(size_t field) const {
    return field < quoted.size() && quoted[field];
  }

private:
  bool endsField(char c) const {
    return c == separator || (separator == kBlanks && c == '\t');
  }
  void skipPadding(std::string_view &rest) const;
  void takeQuoted(std::string_view &rest, LineReader *reader);

  char separator;
  size_t mostFields;
  Fields fields;
  /// The text of a record with quotes, and where each field ends in it.
  std::string text;
  std::vector<size_t> ends;
  std::vector<bool> quoted;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_FIELDS_H
