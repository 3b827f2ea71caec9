//===- Text.cpp - Small things done to text -------------------------------===//

#include "gm/Runtime/IO/Text.h"

#include "gm/Runtime/Graph/NodeIds.h"

#include <algorithm>
#include <bit>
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

bool isUtf8(std::string_view text) {
  int expected = 0;
  for (unsigned char byte : text) {
    int ones = std::countl_one(byte);
    if (expected > 0 ? ones != 1 : ones != 0 && (byte < 0xC2 || byte > 0xF4))
      return false;
    expected = expected > 0 ? expected - 1 : std::max(ones - 1, 0);
  }
  return expected == 0;
}

// What is UTF-8 stays, so an id means the same whatever else its line holds.
std::string fromWindows1252(std::string_view text) {
  // The bytes from 0x80 to 0x9F; the others are their own code points.
  constexpr std::u16string_view kUnlikeLatin1 =
      u"\u20AC\x81\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039"
      u"\u0152\x8D\u017D\x8F\x90\u2018\u2019\u201C\u201D\u2022\u2013\u2014"
      u"\u02DC\u2122\u0161\u203A\u0153\x9D\u017E\u0178";
  std::string out;
  auto add = [&](unsigned byte) { out += static_cast<char>(byte); };
  while (!text.empty()) {
    auto byte = static_cast<unsigned char>(text[0]);
    std::string_view character =
        text.substr(0, std::max(std::countl_one(byte), 1));
    if (isUtf8(character)) {
      out += character;
      text.remove_prefix(character.size());
      continue;
    }
    text.remove_prefix(1);
    unsigned code = byte >> 5 == 4 ? kUnlikeLatin1[byte - 0x80] : byte;
    if (code >= 0x800)
      add(0xE0 | code >> 12);
    add(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    add(0x80 | (code & 0x3F));
  }
  return out;
}

std::string extensionOf(std::string_view path) {
  size_t dot = path.find_last_of("./");
  if (dot == std::string_view::npos || path[dot] != '.')
    return "";
  return lowerCase(path.substr(dot));
}

std::string textExtensionOf(std::string_view path) {
  std::string extension = extensionOf(path);
  if (!isOneOf(extension, {".gz", ".zst", ".zstd"}))
    return extension;
  return extensionOf(path.substr(0, path.size() - extension.size()));
}

bool looksLikeFormula(std::string_view text) {
  size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) !=
             std::string_view::npos &&
         !isPlainInteger(text);
}

void appendField(std::string &out, std::string_view text, char separator) {
  bool isFormula = looksLikeFormula(text);
  // Every mark that detection could take for the separator is quoted.
  if (!isFormula && text.find_first_of("\",;|\t\n\r") == std::string::npos &&
      text.find(separator) == std::string::npos && trim(text) == text &&
      !text.starts_with('#') && !text.starts_with('%') &&
      (separator != ' ' || !text.empty())) {
    out += text;
    return;
  }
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
