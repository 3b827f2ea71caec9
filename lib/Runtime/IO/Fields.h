//===- Fields.h - Splitting a record into its fields ------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_FIELDS_H
#define GM_RUNTIME_IO_FIELDS_H

#include "TextFile.h"

namespace gm::rt {

/// The separator that stands for any run of spaces and tabs.
constexpr char kBlanks = ' ';

using Fields = std::vector<std::string_view>;

/// Whether a trimmed line starts with `#` or `%`.
inline bool hasCommentMark(std::string_view line) {
  return line.starts_with('#') || line.starts_with('%');
}

/// Splits by the rules of RFC 4180, with any separator. Blanks around a field
/// are dropped, a quote counts only at a field's start, and between blanks a
/// lone `#` ends the record.
class FieldSplitter {
public:
  explicit FieldSplitter(char separator) : separator(separator) {}

  /// Takes more lines from `reader` while a quote is open. The fields last
  /// until the next call.
  Fields &split(std::string_view line, LineReader &reader);

private:
  bool endsField(char c) const {
    return c == separator || (separator == kBlanks && c == '\t');
  }
  void skipPadding(std::string_view &rest) const;
  void takeQuoted(std::string_view &rest, LineReader &reader);

  char separator;
  Fields fields;
  /// The text of a record with quotes, and where each field ends in it.
  std::string text;
  std::vector<size_t> ends;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_FIELDS_H
