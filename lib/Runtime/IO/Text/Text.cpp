//===- Text.cpp - Small things done to text -------------------------------===//

#include "gm/Runtime/IO/Text.h"

#include "gm/Runtime/IO/Scalars.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace gm::rt {

std::string_view trim(std::string_view text) {
  auto isPrintable = [](char c) { return c > ' ' && c <= '~'; };
  for (size_t before = 0; text.size() != before;) {
    before = text.size();
    if (before == 0 || (isPrintable(text.front()) && isPrintable(text.back())))
      break;
    for (std::string_view space : {" ", "\t", "\u00A0", "\uFEFF", "\x1A"}) {
      if (text.starts_with(space))
        text.remove_prefix(space.size());
      if (text.ends_with(space))
        text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char &c : lower)
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

bool isOneOf(std::string_view word,
             std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

void replaceAll(std::string &text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos;
       at += to.size())
    text.replace(at, from.size(), to);
}

std::vector<std::string_view> wordsOf(std::string_view line) {
  std::vector<std::string_view> words;
  line = trim(line);
  const char *end = line.end();
  for (const char *at = line.begin(); at != end;) {
    const char *wordEnd = std::find_if(at, end, isBlank);
    words.emplace_back(at, wordEnd);
    at = std::find_if_not(wordEnd, end, isBlank);
  }
  return words;
}

std::string listOf(const std::vector<std::string> &items,
                   std::string_view lastJoint) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i != 0)
      text += i + 1 == items.size() ? lastJoint : ", ";
    text += items[i];
  }
  return text;
}

std::string extensionOf(std::string_view path) {
  size_t dot = path.find_last_of("./");
  if (dot == std::string_view::npos || path[dot] != '.')
    return "";
  return lowerCase(path.substr(dot));
}

std::string textExtensionOf(std::string_view path) {
  std::string extension = extensionOf(path);
  if (!isOneOf(extension, {".gz", ".zst", ".zstd", ".xz", ".bz2"}))
    return extension;
  return extensionOf(path.substr(0, path.size() - extension.size()));
}

static bool isSignedNumber(std::string_view text) {
  return (text[0] == '+' || text[0] == '-') && isDigit(text.back()) &&
         toNumber(text, DecimalMark::Point);
}

bool looksLikeFormula(std::string_view text) {
  size_t first = text.find_first_not_of('\'');
  if (first == std::string_view::npos ||
      std::string_view("=+-@\t\r").find(text[first]) == std::string_view::npos)
    return false;
  // An apostrophe before a signed number is taken for an escape too, so text
  // that really has one needs a second.
  return first != 0 || !isSignedNumber(text);
}

bool isGapMark(std::string_view text) {
  return isOneOf(text, {"", "\\N", "#N/A", "<NA>"});
}

bool needsQuotes(std::string_view text, char separator) {
  // Every mark that detection could take for the separator is quoted.
  return isGapMark(text) || looksLikeFormula(text) ||
         text.find_first_of("\",;|\t\n\r") != std::string::npos ||
         text.find(separator) != std::string::npos || trim(text) != text ||
         text.starts_with('#') || text.starts_with('%');
}

void appendField(std::string &out, std::string_view text, char separator) {
  if (!needsQuotes(text, separator)) {
    out += text;
    return;
  }
  bool isFormula = looksLikeFormula(text);
  out += isFormula ? "\"'" : "\"";
  for (char c : text)
    out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

void appendJsonString(std::string &out, std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  out += '"';
  for (unsigned char c : text) {
    if (c < ' ') {
      out += "\\u00";
      out += kHex[c >> 4];
      out += kHex[c & 15];
      continue;
    }
    if (c == '"' || c == '\\')
      out += '\\';
    out += static_cast<char>(c);
  }
  out += '"';
}

std::optional<std::string> fromJsonString(std::string_view json) {
  auto value = nlohmann::json::parse(json, nullptr, /*allow_exceptions=*/false);
  if (!value.is_string())
    return std::nullopt;
  return value.get<std::string>();
}

} // namespace gm::rt
