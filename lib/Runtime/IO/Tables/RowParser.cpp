//===- RowParser.cpp - Any row of a table, with care ----------------------===//

#include "RowParser.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

RowParser::RowParser(const ReadOptions &options, const TableLayout &layout,
                     TableBuilder &builder, bool keepsAll)
    : RowSink(options, layout, builder), keepsAll(keepsAll),
      splitter(layout.separator), ids(layout.idFields.size()) {}

bool RowParser::isShapedLikeRow(const Fields &fields) const {
  if (fields.size() != layout.width())
    return false;
  for (size_t field = 1; field < layout.fields.size(); ++field)
    if (std::string_view text = fields[field];
        layout.fields[field].isNumeric && !isMissingNumber(text) &&
        !hasCommentMark(text) && !toNumber(text, layout.decimal) &&
        !wholeNumberOf(text))
      return false;
  // Among integers, "#1 2" is a row that has been commented out.
  bool isNumbered = layout.expectsOnlyIntegerIds() && options.hashIds != true;
  return !isNumbered ||
         (fields.size() > 1 &&
          (hasCommentMark(fields[1]) || !wholeNumberOf(fields[0].substr(1))));
}

/// For a line that starts with `#` or `%`.
bool RowParser::isComment(std::string_view line) {
  using MarkedLines = TableLayout::MarkedLines;
  bool isTag = startsLikeTag(line);
  if (layout.markedLines == MarkedLines::Comments ||
      (!isTag && !layout.idsLookLikeComments))
    return true;
  if (layout.hasDicts)
    return !DictRow::parse(line, layout.separator);
  bool areRows = layout.markedLines == MarkedLines::Rows &&
                 (isTag || options.hashIds == true);
  try {
    if (!isShapedLikeRow(splitter.split(line, nullptr)))
      return true;
  } catch (const InputError &) {
    // A quote that stays open, as in a row that goes on in the next line.
    return !areRows;
  }
  if (!areRows)
    throw InputError(kTagOrComment);
  return false;
}

void RowParser::fitToLayout(Fields &fields) const {
  size_t expected = layout.width();
  bool betweenBlanks = layout.separator == kBlanks;
  while (fields.size() > expected && fields.back().empty())
    fields.pop_back();
  if (betweenBlanks && fields.size() > expected &&
      hasCommentMark(fields[expected]))
    fields.resize(expected);
  // Some programs leave out the empty cells at the end of a row.
  if (fields.size() < expected && layout.hasHeader && !betweenBlanks)
    fields.resize(expected);
  if (fields.size() == expected)
    return;
  bool isFirst = layout.idFields.size() == 2 &&
                 std::ranges::equal(fields, layout.firstRow);
  std::string row;
  for (std::string_view field : fields)
    (row += field) += layout.separator;
  row.pop_back();
  throw InputError(
      concat("expected ", countOf(expected, "column"), ", found ",
             fields.size(), " in ", quote(row),
             isFirst ? "; --skip-lines ignores lines at the top" : ""));
}

void RowParser::splitDictRow(std::string_view line) {
  dictRow = DictRow::parse(line, layout.separator);
  if (!dictRow || dictRow->ids.size() != 2)
    throw InputError(concat(
        "expected two ids and a dictionary, found ", quote(line),
        "; if ids hold the separator, write the file with another delimiter"));
  for (size_t field = 0; field < layout.width(); ++field)
    cells[field] = {field < 2 ? dictRow->ids[field] : "", false, field + 1};
  for (const auto &[key, value, isString] : dictRow->entries) {
    size_t field =
        std::find(layout.names.begin() + 2, layout.names.end(), key) -
        layout.names.begin();
    if (field < cells.size())
      cells[field] = {value, isString, field + 1};
    else if (keepsAll)
      throw InputError(concat("the attribute ", quote(key),
                              " is in none of the first rows, which name the "
                              "columns; move this row to the top"));
  }
}

bool RowParser::split(std::string_view line, LineReader &reader) {
  if (layout.hasDicts) {
    splitDictRow(line);
    return true;
  }
  Fields &fields = splitter.split(line, &reader);
  if (std::ranges::all_of(fields, &std::string_view::empty) ||
      (fields.size() > 1 && std::ranges::equal(fields, layout.repeatedHeader)))
    return false;
  if (layout.tag && lowerCase(fields[0]) != std::string(1, layout.tag))
    throw InputError(concat("expected a line that starts with '", layout.tag,
                            "' or 'c', found ", quote(fields[0])));
  fitToLayout(fields);
  for (size_t field = 0; field < layout.width(); ++field)
    cells[field] = {fields[field], splitter.wasQuoted(field), field + 1};
  return true;
}

/// A company may be called "Total", but then it has edges, and neither a number
/// nor itself for its partner.
void RowParser::refuseTotals() const {
  constexpr size_t kLongest = 12;
  std::string_view first = cells[0].text;
  if (options.ids || layout.hasDicts || first.size() > kLongest ||
      !isOneOf(lowerCase(first.substr(0, first.find(':'))),
               {"total", "totals", "sum", "subtotal", "grand total"}))
    return;
  std::string_view target = cells[layout.idFields.back()].text;
  bool isNode = ids.size() == 1
                    ? layout.edgeIds.contains(std::string(target)) ||
                          (layout.isIdField(0) && cells.size() == 1)
                    : layout.isIdField(0) &&
                          !isOneOf(target, {"", "-", first}) &&
                          !isDigit(target[0]);
  if (!isNode)
    throw InputError(concat("the row that starts with ", quote(first),
                            " looks like a line of totals; delete it, or say "
                            "--ids text if it is data"));
}

void RowParser::setId(size_t id) {
  size_t field = layout.idFields[id];
  std::string_view &text = ids[id] = cells[field].text;
  if (isMissingId(id)) {
    text = fillId(id);
  } else if (layout.idRanges.empty() && options.ids != IdSpelling::Text &&
             !isPlainInteger(text)) {
    bool isInteger = layout.hasIntegerIds[id];
    std::optional<std::string> whole =
        isInteger ? wholeNumberOf(text) : std::nullopt;
    if (whole)
      text = respelledIds[id] = std::move(*whole);
    else if (isRoundedNumber(text) && text.size() > 5)
      fail(field, concat("the id ", quote(text),
                         " is a rounded number, so it may stand for several; "
                         "save ids in full, or say --ids text"));
    else if (isInteger && (options.ids || !isDigitCode(text)))
      fail(field, concat("the id ", quote(text),
                         " is no integer, as the others are; mend or delete "
                         "the line, or say --ids text if it is a node"));
    else if (text.size() > 2 && text.find_first_not_of("-:=+") >= text.size() &&
             id == 1 && ids[0].find_first_not_of("-:=+") >= ids[0].size())
      fail(field, concat(quote(text), " looks like a rule under a header; "
                                      "delete the line, or say --ids text"));
  }
  if (!layout.idRanges.empty())
    builder.row[id] = parseIdInRange(text, field + 1, layout.idRanges[id]);
}

void RowParser::parse(std::string_view line, LineReader &reader) {
  std::string_view bare = trim(line);
  if (hasCommentMark(bare) && isComment(bare)) {
    claim.add(bare, reader.line());
    return;
  }
  if (bare.empty() || (layout.tag && (bare[0] == 'c' || bare[0] == 'C')) ||
      !split(line, reader))
    return;
  if (layout.eventField && cells[*layout.eventField].text.starts_with('-'))
    fail(
        *layout.eventField,
        "this row removes an edge, and a graph does not change; keep the edges "
        "of one moment, or say --format edges to take every row for one");

  if (skipsRow())
    return;
  refuseTotals();
  for (size_t id = 0; id < ids.size(); ++id)
    setId(id);
  builder.setIds(std::span(ids).first(layout.idRanges.empty() ? ids.size() : 0),
                 reader.line());
  finishRow(reader.line());
}

} // namespace gm::rt
