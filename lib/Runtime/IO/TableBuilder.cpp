//===- TableBuilder.cpp - From fields of text to ids and values -----------===//

#include "TableBuilder.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

int64_t parseIdInRange(std::string_view text, size_t position, Extent range) {
  std::optional<int64_t> id = toInteger(text);
  if (id && range.contains(*id))
    return *id;
  std::string expected = concat("a node from ", range.least);
  if (range.empty())
    expected = "no node, as the header declares none";
  else if (range.greatest == INT64_MAX)
    expected += " up";
  else
    expected += concat(" to ", range.greatest);
  throw InputError(concat("column ", position, ": expected ", expected,
                          ", found ", quote(text)));
}

TableBuilder::TableBuilder(size_t idFields, bool keepsLines,
                           std::vector<Pick> wanted, DecimalMark decimal)
    : picks(std::move(wanted)), decimal(decimal), keepsLines(keepsLines),
      table(idFields, 0), firstValue(idFields + keepsLines),
      isText(picks.size()) {
  row.resize(firstValue + picks.size());
  restart();
}

void TableBuilder::restart() {
  table = IdTable(table.idFields, row.size());
  hasText = isText;
  firstTextLine = 0;
  for (size_t i = 0; i < picks.size(); ++i) {
    Column &column = table.columns.emplace_back();
    static_cast<ColumnHeading &>(column) = picks[i].heading;
    column.request = picks[i].request;
    column.type = picks[i].type.value_or(isText[i] ? GM_STRING : GM_DOUBLE);
    if (isReal(column.type))
      column.type = GM_LONG;
    if (column.type == GM_STRING)
      column.texts = std::make_shared<TextPool>();
  }
}

void TableBuilder::setIds(std::span<const std::string_view> ids, int64_t line) {
  if (keepsLines)
    row[table.idFields] = line;
  for (size_t i = 0; i < ids.size() && !table.hasTextIds; ++i) {
    if (std::optional<int64_t> id = toPlainInteger(trim(ids[i])))
      row[i] = *id;
    else
      table.switchToText();
  }
  for (size_t i = 0; i < ids.size() && table.hasTextIds; ++i) {
    bool isInteger = isPlainInteger(trim(ids[i]));
    row[i] = table.texts.intern(isInteger ? trim(ids[i]) : ids[i]);
    if (!isInteger && firstTextLine == 0) {
      firstTextId = ids[i];
      firstTextLine = line;
    }
  }
}

void TableBuilder::switchToReals(size_t pick) {
  if (std::exchange(table.columns[pick].type, GM_DOUBLE) == GM_DOUBLE)
    return;
  table.rows.transform(fieldOf(pick), [](int64_t value) {
    return toWord(static_cast<double>(value));
  });
}

/// Whether reading `text` as a number would lose some of it, as with a postal
/// code or a 64-bit hash.
static bool isCode(std::string_view text) {
  return (text.size() > 1 && text[0] == '0' && isDigit(text[1])) ||
         (isPlainInteger(text) && !toInteger(text));
}

/// For a pick that is real or has no type.
void TableBuilder::setNumber(size_t pick, std::string_view text) {
  int64_t &value = row[fieldOf(pick)];
  std::optional<gm_type> type = picks[pick].type;
  if (table.columns[pick].type == GM_LONG) {
    if (std::optional<int64_t> integer = toPlainInteger(text)) {
      value = *integer;
      return;
    }
  }
  if (type) {
    value = parseScalar(text, *type, decimal);
  } else {
    std::optional<double> number = toNumber(text, decimal);
    hasText[pick] |= !number || isCode(text) ||
                     (std::isinf(*number) && isDigit(text.back()));
    value = toWord(number.value_or(0));
  }
  switchToReals(pick);
}

void TableBuilder::setValue(size_t pick, std::string_view text, int64_t line,
                            size_t position) {
  Column &column = table.columns[pick];
  gm_type type = picks[pick].type.value_or(GM_DOUBLE);
  try {
    if (column.type == GM_STRING)
      row[fieldOf(pick)] = column.texts->add(text, line);
    else if (isReal(type))
      setNumber(pick, text);
    else
      row[fieldOf(pick)] = parseScalar(text, type, decimal);
  } catch (const InputError &error) {
    ColumnHeading here{column.name, "", static_cast<int>(position)};
    throw InputError(concat(here.describe(), ": ", error.what()));
  }
}

void TableBuilder::negateValue(size_t pick) {
  int64_t &value = row[fieldOf(pick)];
  gm_type type = table.columns[pick].type;
  if (type == GM_DOUBLE)
    value = toWord(-toReal(value));
  else if (type == GM_INT || type == GM_LONG)
    value = value == (type == GM_INT ? INT32_MIN : INT64_MIN) ? ~value : -value;
  else
    throw InputError(concat(table.columns[pick].describe(),
                            ": the mirrored entry is the negative of this one, "
                            "so it must be read as a number"));
}

bool TableBuilder::needsAnotherPass() {
  allReduceInPlace(hasText.data(), static_cast<int>(hasText.size()),
                   MPI_INT64_T, MPI_MAX);
  return std::exchange(isText, hasText) != hasText;
}

IdTable TableBuilder::finish(int64_t linesBefore) {
  if (keepsLines)
    table.rows.transform(table.idFields,
                         [&](int64_t line) { return line + linesBefore; });
  for (size_t pick = 0; pick < picks.size(); ++pick) {
    Column &column = table.columns[pick];
    if (column.texts)
      column.texts->shiftLines(linesBefore);
    if (onAnyRank(column.type == GM_DOUBLE))
      switchToReals(pick);
  }
  return std::move(table);
}

int64_t parseInto(std::initializer_list<TableBuilder *> builders,
                  const TextFile &file, TextPosition body,
                  const std::function<void(LineReader &)> &parse) {
  while (true) {
    int64_t linesBefore = parseShares(file, body, [&](LineReader &reader) {
      for (TableBuilder *builder : builders)
        builder->restart();
      parse(reader);
    });
    bool again = false;
    for (TableBuilder *builder : builders)
      again |= builder->needsAnotherPass();
    if (!again)
      return linesBefore;
  }
}

} // namespace gm::rt
