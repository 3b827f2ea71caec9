//===- PlainRows.cpp - The fast path for rows of plain numbers ------------===//
//
// This code accepts only what it is sure of, and reports nothing. At any other
// byte it leaves the whole line to the careful parser, so the two cannot differ
// in what they reject.
//
//===----------------------------------------------------------------------===//

#include "Table.h"

#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>
#include <fast_float/fast_float.h>

namespace gm::rt {

static_assert(std::endian::native == std::endian::little);

/// Reads up to 18 digits without a leading zero. Returns their end, or null.
/// The first eight are found and summed within one word, so that lengths that
/// vary from row to row cost no mispredicted branch.
[[gnu::always_inline]] static inline const char *parseDigits(const char *at,
                                                             int64_t &value) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  uint64_t bytes = 0;
  std::memcpy(&bytes, at, LineReader::kPadding);
  bytes ^= '0' * kEachByte;
  uint64_t others =
      ((bytes + (0x80 - 10) * kEachByte) | bytes) & 0x80 * kEachByte;
  int length = std::countr_zero(others) / 8;
  if (length == 0 || (*at == '0' && length > 1)) [[unlikely]]
    return nullptr;
  bytes <<= 64 - 8 * length;
  bytes = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FF;
  bytes = (bytes * 100 + (bytes >> 16)) & 0x0000FFFF0000FFFF;
  value = static_cast<uint32_t>(bytes * 10000 + (bytes >> 32));
  if (length == 8)
    for (; length < 18 && isDigit(at[length]); ++length)
      value = value * 10 + (at[length] - '0');
  return at + length;
}

template <typename Real>
[[gnu::noinline]] static const char *parseReal(const char *at, const char *end,
                                               int64_t &word) {
  Real value = 0;
  auto result = fast_float::from_chars(at, end, value);
  word = toWord(value);
  // A larger one may be an integer that a real would round.
  return result.ec == std::errc() && std::abs(value) < 0x1p53 ? result.ptr
                                                              : nullptr;
}

static bool endsLine(char c) { return c == '\n' || c == '\r'; }

PlainRowParser::PlainRowParser(const TableLayout &layout, TableBuilder &builder)
    : layout(layout), builder(builder) {}

/// Returns false if no row can be plain. The plan changes as the builder learns
/// more about the columns.
bool PlainRowParser::plan() {
  if (builder.table.hasTextIds || layout.directionField || layout.negatedFrom ||
      layout.hasDicts || layout.eventField)
    return false;
  steps.assign(layout.width(), {});
  if (layout.tag)
    steps[0].role = Role::Tag;
  for (size_t i = 0; i < layout.idFields.size(); ++i) {
    Step &step = steps[layout.idFields[i]];
    step = {Role::Integer, i};
    if (!layout.idRanges.empty())
      step.range = layout.idRanges[i];
  }
  bool hasPoints = layout.decimal == DecimalMark::Point ||
                   layout.decimal == DecimalMark::LikelyPoint;
  for (size_t i = 0; i < builder.picks.size(); ++i) {
    const Column &column = builder.table.columns[i];
    if (std::cmp_greater(column.position, steps.size()))
      return false;
    Step &step = steps[column.position - 1];
    if (step.role != Role::Skip || column.type == GM_STRING ||
        column.type == GM_BOOL || (column.type == GM_DOUBLE && !hasPoints))
      return false;
    step = {Role::Integer, builder.fieldOf(i)};
    if (column.type == GM_INT)
      step.range = {INT32_MIN, INT32_MAX};
    if (column.type == GM_DOUBLE)
      step.role =
          builder.picks[i].type == GM_FLOAT ? Role::Float : Role::Double;
  }
  return true;
}

/// Returns the start of the next line, or null.
template <bool BetweenBlanks>
[[gnu::always_inline]] inline const char *
PlainRowParser::parseRow(const char *at, const char *end) {
  char separator = layout.separator;
  int64_t *row = builder.row.data();
  auto isSeparator = [=](char c) {
    return BetweenBlanks ? isBlank(c) : c == separator;
  };
  auto skipPadding = [&] {
    while (BetweenBlanks ? isBlank(*at) : *at == ' ')
      ++at;
  };
  for (const Step *step = steps.data(), *last = &steps.back();; ++step) {
    skipPadding();
    if (step->role == Role::Integer) [[likely]] {
      int64_t value = 0;
      at = parseDigits(at, value);
      if (!at || !step->range.contains(value))
        return nullptr;
      row[step->index] = value;
    } else if (step->role == Role::Tag) {
      if (*at++ != layout.tag)
        return nullptr;
    } else if (step->role == Role::Skip) {
      const char *start = at;
      for (; !isSeparator(*at) && !endsLine(*at); ++at)
        if (*at == '"' || *at == '#' || (*at == '%' && at == start) ||
            static_cast<signed char>(*at) < ' ')
          return nullptr;
      if (at == start)
        return nullptr;
    } else {
      if (*at == '0' && isDigit(at[1]))
        return nullptr;
      at = step->role == Role::Float
               ? parseReal<float>(at, end, row[step->index])
               : parseReal<double>(at, end, row[step->index]);
      if (!at)
        return nullptr;
    }
    if (step == last)
      break;
    if (!isSeparator(*at++))
      return nullptr;
  }
  if (*at == '\n') [[likely]]
    return at + 1;
  skipPadding();
  if (!endsLine(*at))
    return nullptr;
  return at + 1 + (at[0] == '\r' && at[1] == '\n');
}

template <bool BetweenBlanks>
void PlainRowParser::parseRows(std::string_view lines, LineReader &reader) {
  int64_t *row = builder.row.data();
  int64_t count = 0, linesBefore = reader.position().linesBefore;
  const char *at = lines.data(), *end = at + lines.size();
  while (at < end) {
    const char *next = parseRow<BetweenBlanks>(at, end);
    if (!next)
      break;
    at = next;
    ++count;
    if (layout.keepsLines)
      row[layout.idFields.size()] = linesBefore + count;
    builder.append();
    if (layout.bothWays && row[0] != row[1])
      builder.appendReverse();
  }
  reader.skipLines(at - lines.data(), count);
}

void PlainRowParser::parse(LineReader &reader) {
  if (!plan())
    return;
  return layout.separator == kBlanks
             ? parseRows<true>(reader.peekLines(), reader)
             : parseRows<false>(reader.peekLines(), reader);
}

} // namespace gm::rt
