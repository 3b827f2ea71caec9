//===- Text.cpp - String built-ins, printing and failure ------------------===//

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Comm/Context.h"
#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Support/Value.h"

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>

using namespace gm::rt;

int32_t gm_string_match(gm_string_relation relation, gm_word lhs, gm_word rhs) {
  // Only a temporary string can share its text with another.
  if (relation == GM_EQUAL && lhs >= 0 && rhs >= 0)
    return lhs == rhs;
  std::string_view a = stringOf(lhs), b = stringOf(rhs);
  auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  switch (relation) {
  case GM_EQUAL:
    return a == b;
  case GM_EQUAL_IGNORING_CASE:
    return std::ranges::equal(a, b, {}, lower, lower);
  case GM_LESS:
    return a < b;
  case GM_CONTAINS:
    return a.find(b) != std::string_view::npos;
  case GM_BEGINS_WITH:
    return a.starts_with(b);
  case GM_ENDS_WITH:
    break;
  }
  return a.ends_with(b);
}

int32_t gm_string_length(gm_word string) {
  auto startsCharacter = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<int32_t>(
      std::ranges::count_if(stringOf(string), startsCharacter));
}

const char *gm_string_text(gm_word string) { return stringOf(string).data(); }

template <typename Number>
static std::string numberText(Number number) {
  using Limits = std::numeric_limits<Number>;
  if (Limits::is_integer &&
      (number == Limits::max() || number == Limits::min()))
    return number > 0 ? "inf" : "-inf";
  char digits[32];
  return {digits, std::to_chars(digits, std::end(digits), number).ptr};
}

static std::string valueText(gm_type type, gm_word value) {
  switch (type) {
  case GM_BOOL:
    return value ? "true" : "false";
  case GM_INT:
    return numberText(static_cast<int32_t>(value));
  case GM_FLOAT:
    return numberText(static_cast<float>(toReal(value)));
  case GM_DOUBLE:
    return numberText(toReal(value));
  case GM_STRING:
    return std::string(stringOf(value));
  default:
    return numberText(value);
  }
}

static std::string formatText(std::string_view format, const uint8_t *types,
                              const gm_word *values) {
  std::string text;
  for (size_t hole; (hole = format.find("{}")) != std::string_view::npos;) {
    text += format.substr(0, hole);
    text += valueText(static_cast<gm_type>(*types++), *values++);
    format.remove_prefix(hole + 2);
  }
  return text += format;
}

void gm_print(const char *format, const uint8_t *types, const gm_word *values) {
  if (context == Context::Replicated && world.rank != 0)
    return;
  // One write, so that the lines of different ranks do not mix.
  std::string text = formatText(format, types, values);
  std::fwrite(text.data(), 1, text.size(), printOutput);
  std::fflush(printOutput);
}

void gm_warn(const char *where, const char *format, const uint8_t *types,
             const gm_word *values) {
  if (context != Context::Replicated || world.rank == 0)
    std::fprintf(stderr, "%s: warning: %s\n", where,
                 formatText(format, types, values).c_str());
}

void gm_fail(const char *where, const char *format, const uint8_t *types,
             const gm_word *values) {
  std::string text = formatText(format, types, values);
  while (text.ends_with('\n'))
    text.pop_back();
  abortRun(where, text);
}

void gm_abort(const char *where, const char *message) {
  abortRun(where, message);
}
