//===- Scalars.cpp - Numbers and Booleans as text -------------------------===//

#include "gm/Runtime/IO/Scalars.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <array>
#include <charconv>
#include <cmath>
#include <fast_float/fast_float.h>

namespace gm::rt {

std::string_view typeName(gm_type type) {
  constexpr std::array kNames{"Bool", "Int",  "Long",   "Float",     "Double",
                              "Node", "Edge", "String", "Collection"};
  return kNames[type];
}

static std::string_view withoutPlus(std::string_view text) {
  return text.substr(text.size() > 1 && text[0] == '+' && text[1] != '-');
}

std::optional<int64_t> toInteger(std::string_view text) {
  text = withoutPlus(text);
  int64_t value = 0;
  const char *end = text.data() + text.size();
  auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end)
    return std::nullopt;
  return value;
}

std::optional<bool> toBool(std::string_view text) {
  std::string word = lowerCase(text);
  if (isOneOf(word, {"true", "1", "yes", "t", "y"}))
    return true;
  if (isOneOf(word, {"false", "0", "no", "f", "n"}))
    return false;
  return std::nullopt;
}

template <typename Real>
static std::optional<double> toPlainReal(std::string_view text) {
  text = withoutPlus(text);
  Real value = 0;
  const char *end = text.data() + text.size();
  auto result = fast_float::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end)
    return std::nullopt;
  return value;
}

/// Whether `digits` are thousands set apart by `mark`, as in "12,345,678".
static bool isGrouped(std::string_view digits, char mark) {
  size_t lead = digits.size() % 4;
  if (digits.size() < 5 || lead == 0 || digits[0] == '0')
    return false;
  for (size_t i = 0; i < digits.size(); ++i)
    if (i % 4 == lead ? digits[i] != mark : !isDigit(digits[i]))
      return false;
  return true;
}

/// Rewrites a number with a decimal point and no groups of thousands. What is
/// no number stays none. Returns nothing if the number is ambiguous.
static std::optional<std::string> respell(std::string_view written,
                                          DecimalMark mark) {
  std::string text(trim(written));
  if (text.find_first_not_of("0123456789+-eE") == std::string::npos)
    return text;
  replaceAll(text, "\u2212", "-");
  for (const char *space : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"})
    replaceAll(text, space, " ");
  size_t sign = text.starts_with('-') || text.starts_with('+');

  bool isComma = mark == DecimalMark::Comma || mark == DecimalMark::LikelyComma;
  char decimal = isComma ? ',' : '.', other = isComma ? '.' : ',';
  size_t last = text.find_last_of(".,");
  if (mark >= DecimalMark::LikelyPoint && last != std::string::npos) {
    std::string_view digits = std::string_view(text).substr(sign);
    bool isOnly = text.find_first_of(".,") == last;
    if (isOnly && isGrouped(digits, other))
      return std::nullopt;
    if (text[last] == other ? !isGrouped(digits, other)
                            : !isOnly && isGrouped(digits, decimal))
      std::swap(decimal, other);
  }

  size_t point = std::min(text.find(decimal), text.size());
  std::string whole = text.substr(sign, point - sign);
  for (char group : {other, ' '})
    if (isGrouped(whole, group))
      std::erase(whole, group);
  if (whole.find(other) != std::string::npos)
    return "";
  if (point < text.size())
    text[point] = '.';
  return text.replace(sign, point - sign, whole);
}

std::optional<double> toNumber(std::string_view text, DecimalMark mark) {
  std::optional<std::string> plain = respell(text, mark);
  return plain ? toPlainReal<double>(*plain) : std::nullopt;
}

[[noreturn]] static void reject(std::string_view text, gm_type type,
                                std::string_view remark = "") {
  throw InputError(concat("expected ", type == GM_INT ? "an " : "a ",
                          typeName(type), ", found ",
                          text.empty() ? "nothing" : quote(text), remark));
}

gm_word parseScalar(std::string_view text, gm_type type, DecimalMark mark) {
  constexpr const char *kTooLarge = ", which is out of its range";
  if (type == GM_BOOL) {
    if (std::optional<bool> value = toBool(trim(text)))
      return *value;
    reject(text, type, "; write true or false");
  }
  std::optional<std::string> plain = respell(text, mark);
  if (!plain)
    throw InputError(concat(
        quote(text), " could have a decimal mark or a thousands mark; "
                     "say which with --decimal point or --decimal comma"));
  std::optional<double> real = type == GM_FLOAT ? toPlainReal<float>(*plain)
                                                : toPlainReal<double>(*plain);
  if (!real)
    reject(text, type);
  if (std::isinf(*real) && plain->find_first_of("iI") == std::string::npos)
    reject(text, type, kTooLarge);
  if (isReal(type))
    return toWord(*real);

  int64_t most = type == GM_INT ? INT32_MAX : INT64_MAX;
  if (std::isinf(*real))
    return *real > 0 ? most : -most - 1;
  if (*real != std::trunc(*real))
    reject(text, type);
  // "12.0" and "1e3" are integers too. Only the first is exact at any size.
  size_t point = plain->find('.');
  if (point != std::string::npos && plain->find_last_not_of('0') == point)
    plain->resize(point);
  std::optional<int64_t> value = toInteger(*plain);
  if (!value && std::abs(*real) < 0x1p53)
    value = static_cast<int64_t>(*real);
  if (!value || *value > most || *value < -most - 1)
    reject(text, type, kTooLarge);
  return *value;
}

gm_word numberAs(double value, gm_type type) {
  if (type == GM_DOUBLE)
    return toWord(value);
  std::string text;
  appendScalar(text, GM_DOUBLE, toWord(value));
  return parseScalar(text, type);
}

template <typename... Value>
static void appendChars(std::string &out, Value... value) {
  std::array<char, 40> digits; // Filled as far as it is read.
  out.append(digits.data(),
             std::to_chars(digits.begin(), digits.end(), value...).ptr);
}

/// Without an exponent wherever all the digits are significant.
template <typename Real>
static void appendReal(std::string &out, Real value, double exactBelow) {
  double size = std::abs(value);
  bool isPlain = size == 0 || (size >= 1e-4 && size < exactBelow);
  appendChars(out, value,
              isPlain ? std::chars_format::fixed
                      : std::chars_format::scientific);
}

bool appendScalar(std::string &out, gm_type type, gm_word word) {
  if (type == GM_BOOL) {
    out += word ? "true" : "false";
    return true;
  }
  double real = toReal(word);
  int64_t most = type == GM_INT ? INT32_MAX : INT64_MAX;
  if (isReal(type) ? !std::isfinite(real) : word == most || word == -most - 1) {
    if (isReal(type) && std::isnan(real))
      out += "nan";
    else
      out += word < 0 ? "-inf" : "inf";
    return false;
  }
  if (type == GM_FLOAT)
    appendReal(out, static_cast<float>(real), 0x1p24);
  else if (type == GM_DOUBLE)
    appendReal(out, real, 0x1p53);
  else
    appendChars(out, word);
  return true;
}

} // namespace gm::rt
