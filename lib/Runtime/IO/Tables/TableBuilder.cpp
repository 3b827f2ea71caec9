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
                           std::vector<Pick> wanted, DecimalMark decimal,
                           bool quotesTexts, bool numbersRows)
    : picks(std::move(wanted)), decimal(decimal), keepsLines(keepsLines),
      table(idFields, 0), cells(picks.size()), quotesTexts(quotesTexts),
      numbersRows(numbersRows), firstValue(idFields + keepsLines) {
  for (const Pick &pick : picks) {
    isText.push_back(pick.isTextual);
    dates.emplace_back(pick.dates);
  }
  // The spare room keeps the rows of two threads out of one cache line.
  constexpr size_t kSpare = 16;
  row.reserve(firstValue + picks.size() + kSpare);
  row.resize(firstValue + picks.size() + 1);
  restart();
}

void TableBuilder::restart() {
  table = IdTable(table.idFields, row.size() - !numbersRows);
  hasText = isText;
  hasMissingWords.assign(picks.size(), 0);
  omissions = {};
  numRows = 0;
  numGaps.assign(picks.size(), 0);
  for (size_t i = 0; i < picks.size(); ++i) {
    dates[i].restart();
    Column &column = table.columns.emplace_back();
    static_cast<ColumnHeading &>(column) = picks[i].heading;
    column.request = picks[i].request;
    column.type = picks[i].type.value_or(isText[i] ? GM_STRING : GM_DOUBLE);
    if (isReal(column.type))
      column.type = GM_LONG;
    if (column.type == GM_STRING)
      column.texts = std::make_shared<TextPool>();
  }
  if (numbersRows)
    table.columns.emplace_back().request = Column::kRowNumbers;
}

std::unique_ptr<TableBuilder> TableBuilder::makeHelper() const {
  auto helper = std::make_unique<TableBuilder>(
      table.idFields, keepsLines, picks, decimal, quotesTexts, numbersRows);
  helper->isText = isText;
  helper->dates = dates;
  helper->restart();
  return helper;
}

void TableBuilder::appendFields(std::vector<const gm_word *> fields,
                                int64_t count) {
  std::vector<gm_word> numbers(numbersRows ? count : 0);
  for (int64_t i = 0; i < std::ssize(numbers); ++i)
    numbers[i] = 2 * (numRows + i);
  fields.back() = numbers.data();
  table.rows.appendFields(fields, count);
  numRows += count;
}

void TableBuilder::shiftRowNumbers(RowBuffer &rows, int64_t rowsBefore) const {
  if (numbersRows && rowsBefore != 0)
    rows.transform(
        row.size() - 1, [&](int64_t number) { return number + 2 * rowsBefore; },
        /*inThreads=*/true);
}

void TableBuilder::absorb(TableBuilder &helper, int64_t linesBetween) {
  RowBuffer &rows = helper.table.rows;
  if (keepsLines)
    rows.transform(table.idFields, [&](int64_t line) {
      return Places::shift(line, linesBetween);
    });
  shiftRowNumbers(rows, std::exchange(numRows, numRows + helper.numRows));
  if (table.hasTextIds || helper.table.hasTextIds) {
    table.switchToText();
    helper.table.switchToText();
    std::vector<int64_t> ids(helper.table.texts.size());
    for (size_t id = 0; id < ids.size(); ++id)
      ids[id] = table.texts.intern(helper.table.texts[id]);
    for (size_t field = 0; field < table.idFields; ++field)
      rows.transform(
          field, [&](int64_t id) { return ids[id]; }, /*inThreads=*/true);
  }
  for (size_t pick = 0; pick < picks.size(); ++pick) {
    Column &own = table.columns[pick], &other = helper.table.columns[pick];
    if (own.type != other.type) {
      switchToReals(pick);
      helper.switchToReals(pick);
    }
    if (own.texts)
      own.texts->absorb(*other.texts, linesBetween, rows, fieldOf(pick));
    own.hasEmptyGaps |= other.hasEmptyGaps;
    own.holdsTimes |= other.holdsTimes;
    dates[pick].absorb(helper.dates[pick]);
    numGaps[pick] += helper.numGaps[pick];
    hasText[pick] |= helper.hasText[pick];
    hasMissingWords[pick] |= helper.hasMissingWords[pick];
  }
  omissions.skippedRows += helper.omissions.skippedRows;
  omissions.filledValues += helper.omissions.filledValues;
  table.rows.splice(std::move(rows));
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
  for (size_t i = 0; i < ids.size() && table.hasTextIds; ++i)
    row[i] = table.texts.intern(isPlainInteger(trim(ids[i])) ? trim(ids[i])
                                                             : ids[i]);
}

void TableBuilder::setExactIds(std::span<const Cell> ids, int64_t line) {
  if (keepsLines)
    row[table.idFields] = line;
  for (size_t i = 0; i < ids.size() && !table.hasTextIds; ++i) {
    if (auto id = ids[i].hasWord() ? ids[i].word : toPlainInteger(ids[i].text))
      row[i] = *id;
    else
      table.switchToText();
  }
  for (size_t i = 0; i < ids.size() && table.hasTextIds; ++i)
    row[i] = table.texts.intern(ids[i].spell(scratch));
}

void TableBuilder::switchToReals(size_t pick) {
  if (std::exchange(table.columns[pick].type, GM_DOUBLE) == GM_DOUBLE)
    return;
  table.rows.transform(fieldOf(pick), [&](int64_t value) {
    hasText[pick] |= !picks[pick].type && !isExactAsReal(value);
    return toWord(static_cast<double>(value));
  });
}

/// Whether reading `text` as a number would lose some of it, as with a postal
/// code or a 64-bit hash.
static bool isCode(std::string_view text) {
  return (text.size() > 1 && text[0] == '0' && isDigit(text[1])) ||
         (isPlainInteger(text) &&
          !isExactAsReal(toInteger(text).value_or(INT64_MAX)));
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

void TableBuilder::setValue(size_t pick, std::string_view text, int64_t line) {
  Column &column = table.columns[pick];
  gm_type type = picks[pick].type.value_or(GM_DOUBLE);
  std::optional<double> seconds;
  if (picks[pick].type && type != GM_STRING && type != GM_BOOL)
    seconds = dates[pick].read(text);
  if (column.type == GM_STRING)
    row[fieldOf(pick)] = column.texts->add(text, line);
  else if (seconds)
    setWord(pick, {.kind = Cell::Kind::Time, .word = toWord(*seconds)}, line);
  else if (isReal(type))
    setNumber(pick, text);
  else
    row[fieldOf(pick)] = parseScalar(text, type, decimal);
}

void TableBuilder::setWord(size_t pick, const Cell &cell, int64_t line) {
  Column &column = table.columns[pick];
  int64_t &value = row[fieldOf(pick)];
  if (cell.kind == Cell::Kind::Integer && column.type == GM_LONG) {
    value = cell.word;
    return;
  }
  if (column.type == GM_STRING || cell.kind == Cell::Kind::Integer)
    return setValue(pick, cell.spell(scratch), line);
  gm_type type = picks[pick].type.value_or(GM_DOUBLE);
  value = numberAs(toReal(cell.word), type);
  column.holdsTimes |= cell.kind == Cell::Kind::Time;
  if (isReal(type))
    switchToReals(pick);
}

bool TableBuilder::isMissing(size_t pick) const {
  const Cell &cell = cells[pick];
  if (cell.hasWord())
    return cell.isNaN();
  if (table.columns[pick].type != GM_STRING)
    return isMissingNumber(cell.text);
  return isMissingText(cell, quotesTexts) &&
         !(picks[pick].takesEmpty && cell.text.empty());
}

bool TableBuilder::skipsRow() {
  for (size_t pick = 0; pick < picks.size(); ++pick) {
    if (picks[pick].missing.action == MissingRule::Action::Skip &&
        isMissing(pick)) {
      skipRow();
      return true;
    }
  }
  return false;
}

void TableBuilder::setMissing(size_t pick, int64_t line) {
  const MissingRule &rule = picks[pick].missing;
  std::string_view text = cells[pick].text;
  Column &column = table.columns[pick];
  int64_t &value = row[fieldOf(pick)] = 0;
  ++numGaps[pick];
  if (rule.action == MissingRule::Action::Stop)
    throw InputError(concat("the value is missing",
                            text.empty() ? "" : concat(" (", quote(text), ')'),
                            adviceOnMissing()));
  if (rule.action == MissingRule::Action::Fill) {
    ++omissions.filledValues;
    // It is spelled as on a command line, whatever the file's decimal mark.
    DecimalMark own = std::exchange(decimal, DecimalMark::LikelyPoint);
    if (picks[pick].type.value_or(GM_STRING) == GM_STRING ||
        !isDateOrTime(rule.value))
      setValue(pick, rule.value, line);
    else
      setWord(
          pick,
          {.kind = Cell::Kind::Time,
           .word = parseNumberOrDate(rule.value, GM_DOUBLE, picks[pick].dates)},
          line);
    decimal = own;
  } else if (column.type == GM_STRING) {
    column.hasEmptyGaps = true;
  } else if (!picks[pick].type) {
    hasMissingWords[pick] |= !text.empty() && !quotesTexts;
    switchToReals(pick);
    value = toWord(std::nan(""));
  }
}

void TableBuilder::setValues(int64_t line) {
  for (size_t pick = 0; pick < picks.size(); ++pick) {
    try {
      if (isMissing(pick))
        setMissing(pick, line);
      else if (cells[pick].hasWord())
        setWord(pick, cells[pick], line);
      else
        setValue(pick, cells[pick].text, line);
    } catch (const InputError &error) {
      ColumnHeading here{table.columns[pick].name, "",
                         static_cast<int>(cells[pick].position)};
      throw InputError(concat(here.describe(), ": ", error.what()));
    }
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
  bool misreadDates = false;
  for (size_t pick = 0; pick < picks.size(); ++pick) {
    Column &column = table.columns[pick];
    misreadDates |= dates[pick].settle(column, numRows - omissions.skippedRows -
                                                   numGaps[pick]);
    column.holdsTimes = onAnyRank(column.holdsTimes);
    if (onAnyRank(column.type == GM_DOUBLE))
      switchToReals(pick);
    if (picks[pick].type || !onAnyRank(hasMissingWords[pick]))
      continue;
    // With no number beside it, "NA" is a text.
    bool hasNumber = false;
    table.rows.forEach(fieldOf(pick), [&](gm_word word) {
      hasNumber |= !std::isnan(toReal(word));
    });
    hasText[pick] |= !onAnyRank(hasNumber);
  }
  allReduceInPlace(hasText.data(), static_cast<int>(hasText.size()),
                   MPI_INT64_T, MPI_MAX);
  return std::exchange(isText, hasText) != hasText || misreadDates;
}

IdTable TableBuilder::finish(int64_t linesBefore) {
  if (keepsLines)
    table.rows.transform(table.idFields, [&](int64_t line) {
      return Places::shift(line, linesBefore);
    });
  Ranges rows = Ranges::ofCounts(numRows);
  shiftRowNumbers(table.rows, rows.first());
  numRows = rows.total();
  for (Column &column : table.columns) {
    if (!column.texts)
      continue;
    column.texts->shiftLines(linesBefore);
    column.hasEmptyGaps = onAnyRank(column.hasEmptyGaps);
  }
  for (int64_t *count : {&omissions.skippedRows, &omissions.filledValues})
    *count = allReduce(*count, MPI_SUM);
  return std::move(table);
}

int64_t buildInParts(TableBuilder &builder, size_t numParts,
                     const std::function<Counts(const PartBuilders &)> &read) {
  Counts linesBefore;
  do {
    builder.restart();
    std::vector<std::unique_ptr<TableBuilder>> helpers;
    PartBuilders all{&builder};
    while (all.size() < numParts)
      all.push_back(helpers.emplace_back(builder.makeHelper()).get());
    linesBefore = read(all);
    for (size_t part = 1; part < numParts; ++part)
      builder.absorb(*all[part],
                     Places::shift(linesBefore[part], -linesBefore[0]));
  } while (builder.needsAnotherPass());
  return linesBefore[0];
}

int64_t parseInto(std::initializer_list<TableBuilder *> builders,
                  const TextFile &file, TextPosition body,
                  const std::function<void(LineReader &)> &parse) {
  Shares shares(file);
  while (true) {
    Counts linesBefore = shares.read(body, [&](LineReader &reader, size_t) {
      for (TableBuilder *builder : builders)
        builder->restart();
      parse(reader);
    });
    bool again = false;
    for (TableBuilder *builder : builders)
      again |= builder->needsAnotherPass();
    if (!again)
      return linesBefore[0];
  }
}

} // namespace gm::rt
