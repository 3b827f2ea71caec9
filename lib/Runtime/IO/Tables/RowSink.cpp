//===- RowSink.cpp - From the cells of a row to an edge or a node ---------===//

#include "RowSink.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

RowSink::RowSink(const ReadOptions &options, const TableLayout &layout,
                 TableBuilder &builder)
    : cells(layout.names.size()), options(options), layout(layout),
      builder(builder), respelledIds(layout.idFields.size()),
      idCells(layout.idFields.size()) {
  for (size_t field : layout.idFields) {
    MissingRule &rule = rules.emplace_back(
        ruleFor(options, layout.headingOf(field)).value_or(MissingRule()));
    // A value for all columns would join the loose ends in one node.
    if (rule.action == MissingRule::Action::Fill && rule.column.empty())
      rule = {};
  }
}

void RowSink::fail(size_t field, const std::string &message) const {
  throw InputError(concat(layout.hasTypes ? layout.headingOf(field).describe()
                                          : concat("column ", field + 1),
                          ": ", message));
}

void RowSink::enterFile(size_t index) {
  for (size_t field = layout.width(); size_t key : layout.keyFields)
    cells[field++] = {layout.parts->keyValues[index][key]};
}

bool RowSink::isMissingId(size_t id) const {
  const Cell &cell = cells[layout.idFields[id]];
  if (cell.hasWord())
    return cell.isNaN();
  if (!layout.idRanges.empty() || layout.hasIntegerIds[id])
    return isMissingNumber(cell.text);
  return cell.text.empty() || isMissingText(cell, layout.quotesTexts);
}

bool RowSink::skipsRow() {
  for (size_t id = 0; id < rules.size(); ++id) {
    if (rules[id].action == MissingRule::Action::Skip && isMissingId(id)) {
      builder.skipRow();
      return true;
    }
  }
  for (size_t pick = 0; pick < builder.picks.size(); ++pick) {
    size_t position = builder.picks[pick].heading.position;
    (builder.cells[pick] = cells[position - 1]).position = position;
  }
  return builder.skipsRow();
}

std::string_view RowSink::fillId(size_t id) {
  size_t field = layout.idFields[id];
  std::string_view text = cells[field].text;
  if (std::string scratch; rules[id].action != MissingRule::Action::Fill)
    fail(field,
         concat("expected a node's id, found ",
                text.empty() ? "nothing" : "the missing value " + quote(text),
                id == 0
                    ? ""
                    : " after " +
                          quote(cells[layout.idFields[id - 1]].spell(scratch)),
                "; --missing skip leaves such rows out"));
  ++builder.omissions.filledValues;
  return rules[id].value;
}

Cell RowSink::idOf(size_t id) {
  if (isMissingId(id))
    return {fillId(id)};
  const Cell &cell = cells[layout.idFields[id]];
  if (cell.kind == Cell::Kind::Integer)
    return cell;
  if (cell.kind == Cell::Kind::Text && !layout.hasIntegerIds[id]) {
    // A number without quotes is the same in any spelling.
    std::optional<std::string> whole;
    if (!cell.isQuoted && options.ids != IdSpelling::Text)
      whole = wholeNumberOf(cell.text);
    return whole ? Cell{respelledIds[id] = std::move(*whole)} : cell;
  }
  // pandas has integers as reals, in a column with a gap.
  double real = toReal(cell.word);
  if (cell.kind == Cell::Kind::Real && real == std::trunc(real) &&
      std::abs(real) < 0x1p53)
    return {.kind = Cell::Kind::Integer, .word = static_cast<int64_t>(real)};
  std::string_view text = cell.spell(respelledIds[id]);
  if (cell.kind == Cell::Kind::Nested)
    fail(
        layout.idFields[id],
        concat("expected a node's id, found the list or object ", quote(text)));
  if (cell.kind == Cell::Kind::Time || options.ids == IdSpelling::Text)
    return {text};
  std::optional<std::string> whole = wholeNumberOf(text);
  if (!whole || cell.hasWord())
    fail(layout.idFields[id],
         concat("the id ", quote(text),
                " is no integer, or one that may have lost digits; say --ids "
                "text if it is a node"));
  return {respelledIds[id] = std::move(*whole)};
}

bool RowSink::goesBothWays() const {
  if (!layout.directionField)
    return layout.bothWays;
  std::string_view text = cells[*layout.directionField].text;
  std::string word = lowerCase(trim(text));
  if (!isOneOf(word, {"directed", "undirected", "mutual", ""}))
    fail(*layout.directionField,
         concat("expected Directed or Undirected, found ", quote(text)));
  return layout.bothWays || word == "undirected" || word == "mutual";
}

void RowSink::finishRow(int64_t line, bool isUndirected) {
  builder.setValues(line);
  builder.append();
  if (!goesBothWays() && !isUndirected) {
    sawDirectedRow = true;
    return;
  }
  if (builder.row[0] == builder.row[1])
    return;
  for (size_t pick = 0; pick < builder.picks.size(); ++pick)
    if (layout.negatedFrom &&
        builder.picks[pick].heading.position - 1U >= *layout.negatedFrom)
      builder.negateValue(pick);
  builder.appendReverse();
}

void RowSink::add(int64_t line, bool isUndirected) {
  if (skipsRow())
    return;
  for (size_t id = 0; id < idCells.size(); ++id)
    idCells[id] = idOf(id);
  builder.setExactIds(idCells, line);
  finishRow(line, isUndirected);
}

/// Whether the words are what the column holds, or can be made so.
bool RowSink::fitsColumn(Numbers &numbers, size_t pick) const {
  gm_type type = builder.table.columns[pick].type;
  std::vector<gm_word> &words = numbers.words;
  if (builder.picks[pick].type == GM_FLOAT && type == GM_DOUBLE)
    return false;
  if (numbers.areReal)
    return type == GM_DOUBLE;
  if (type == GM_INT)
    return std::ranges::all_of(words, std::in_range<int32_t, gm_word>);
  if (type != GM_DOUBLE || !std::ranges::all_of(words, isExactAsReal))
    return type == GM_LONG;
  for (gm_word &word : words)
    word = toWord(static_cast<double>(word));
  return numbers.areReal = true;
}

bool RowSink::addNumbers(std::vector<Numbers> &fields, int64_t count,
                         int64_t line) {
  // By their place in the builder's row.
  std::vector<const gm_word *> words(builder.row.size());
  std::vector<bool> isTaken(fields.size());
  auto take = [&](size_t field, size_t place) {
    if (field >= fields.size() || isTaken[field])
      return false;
    isTaken[field] = true;
    words[place] = fields[field].words.data();
    return true;
  };
  if (builder.table.hasTextIds || layout.directionField)
    return false;
  for (size_t id = 0; id < layout.idFields.size(); ++id)
    if (size_t field = layout.idFields[id];
        !take(field, id) || fields[field].areReal)
      return false;
  for (size_t pick = 0; pick < builder.picks.size(); ++pick)
    if (size_t field = builder.picks[pick].heading.position - 1;
        !take(field, builder.fieldOf(pick)) || !fitsColumn(fields[field], pick))
      return false;

  if (!layout.bothWays && !layout.keepsLines) {
    builder.appendFields(std::move(words), count);
    return true;
  }
  for (int64_t i = 0; i < count; ++i) {
    for (size_t place = 0; place + 1 < words.size(); ++place)
      builder.row[place] = words[place] ? words[place][i] : line + i;
    builder.append();
    if (layout.bothWays && builder.row[0] != builder.row[1])
      builder.appendReverse();
  }
  return true;
}

} // namespace gm::rt
