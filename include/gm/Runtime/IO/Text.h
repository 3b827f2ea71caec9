//===- Text.h - Small things done to text -----------------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TEXT_H
#define GM_RUNTIME_IO_TEXT_H

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isBlank(char c) { return c == ' ' || c == '\t'; }

/// Without the blanks, no-break spaces and byte-order marks at either end.
std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);
bool isOneOf(std::string_view word,
             std::initializer_list<std::string_view> words);
void replaceAll(std::string &text, std::string_view from, std::string_view to);
/// The runs of characters other than blanks.
std::vector<std::string_view> wordsOf(std::string_view line);
/// "a", "a and b", "a, b and c".
std::string listOf(const std::vector<std::string> &items,
                   std::string_view lastJoint = " and ");

/// The extension of a file's name in lower case, with its dot, or nothing.
std::string extensionOf(std::string_view path);
/// The same, disregarding that of a compressor.
std::string textExtensionOf(std::string_view path);

/// Whether a spreadsheet would take the text for a formula, once any leading
/// apostrophes are gone. Tables hold such a text in quotes and with one more
/// apostrophe, which reading removes. A signed number is no formula.
bool looksLikeFormula(std::string_view text);

/// Whether it is empty, or what a database, Excel or pandas writes for a
/// missing value and nobody means as a name.
bool isGapMark(std::string_view text);

bool needsQuotes(std::string_view text, char separator);
/// Appends text as one field of a table, in quotes if it needs them.
void appendField(std::string &out, std::string_view text, char separator);
void appendJsonString(std::string &out, std::string_view text);
/// The text of a JSON string in its quotes, if that is what `json` is.
std::optional<std::string> fromJsonString(std::string_view json);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_H
