//===- Table.cpp - Files with one edge or node in each row ----------------===//

#include "Table.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

#include <cmath>

namespace gm::rt {

void TableLayout::offerColumns(const TextFile &file,
                               ColumnChoice &choice) const {
  choice.hasNoRows = hasNoRows;
  for (size_t field = tag != 0; field < names.size(); ++field)
    if (field != directionField &&
        std::find(idFields.begin(), idFields.end(), field) == idFields.end())
      choice.offer(names[field], file.path(), field + 1);
}

std::optional<size_t> findColumn(const std::vector<ColumnHeading> &columns,
                                 std::string_view choice) {
  auto findOnly = [&](auto matches) -> std::optional<size_t> {
    auto first = std::find_if(columns.begin(), columns.end(), matches);
    if (first == columns.end())
      return std::nullopt;
    auto second = std::find_if(first + 1, columns.end(), matches);
    if (second != columns.end())
      throw InputError(concat("columns ", first->position, " and ",
                              second->position, " are both called ",
                              quote(choice), "; choose one by its position"),
                       first->file);
    return first - columns.begin();
  };
  using Heading = const ColumnHeading &;
  if (auto exact = findOnly([&](Heading c) { return c.name == choice; }))
    return exact;
  if (auto named = findOnly(
          [&](Heading c) { return lowerCase(c.name) == lowerCase(choice); }))
    return named;
  return findOnly([&](Heading c) { return c.position == toInteger(choice); });
}

std::string plainIdOf(std::string_view text) {
  // "1.000" and "1,000" may be a thousand.
  size_t mark = text.find_first_of(".,");
  if (mark == std::string_view::npos || text.size() - mark == 4 ||
      !isPlainInteger(text.substr(0, mark)))
    return std::string(text);
  std::optional<double> value = toNumber(
      text, text[mark] == '.' ? DecimalMark::Point : DecimalMark::Comma);
  bool isWhole =
      value && std::abs(*value) < 0x1p53 && *value == std::trunc(*value);
  return isWhole ? std::to_string(static_cast<int64_t>(*value))
                 : std::string(text);
}

namespace {
/// Reads any row that is valid, and explains any that is not.
class RowParser {
public:
  RowParser(const TableLayout &layout, TableBuilder &builder)
      : layout(layout), builder(builder), splitter(layout.separator),
        ids(layout.idFields.size()), plainIds(ids.size()) {}

  /// Returns whether the line was a row.
  bool parse(std::string_view line, LineReader &reader);

  bool sawDirectedRow = false;

private:
  bool isSkipped(bool isMarked, const Fields &fields) const;
  void fitToLayout(Fields &fields) const;
  void setIds(const Fields &fields, int64_t line);
  bool goesBothWays(const Fields &fields) const;

  const TableLayout &layout;
  TableBuilder &builder;
  FieldSplitter splitter;
  Fields ids;
  std::vector<std::string> plainIds;
};
} // namespace

/// Blank rows, the header once more, and what is more likely a comment than a
/// row with an id like "#tag".
bool RowParser::isSkipped(bool isMarked, const Fields &fields) const {
  if (std::all_of(fields.begin(), fields.end(),
                  [](std::string_view field) { return field.empty(); }))
    return true;
  if (layout.hasHeader && std::equal(fields.begin(), fields.end(),
                                     layout.names.begin(), layout.names.end()))
    return fields.size() > 1;
  return isMarked &&
         (fields.size() != layout.names.size() ||
          (layout.expectsIntegerIds && isPlainInteger(fields[0].substr(1))));
}

void RowParser::fitToLayout(Fields &fields) const {
  size_t expected = layout.names.size();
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
  std::string row;
  for (std::string_view field : fields)
    (row += field) += layout.separator;
  row.pop_back();
  throw InputError(concat("expected ", countOf(expected, "column"), ", found ",
                          fields.size(), " in ", quote(row)));
}

void RowParser::setIds(const Fields &fields, int64_t line) {
  for (size_t i = 0; i < ids.size(); ++i) {
    size_t field = layout.idFields[i];
    ids[i] = fields[field];
    if (layout.hasRealIds)
      ids[i] = plainIds[i] = plainIdOf(ids[i]);
    if (ids[i].empty())
      throw InputError(
          concat("column ", field + 1, ": expected a node's id, found nothing",
                 i == 0 ? "" : concat(" after ", quote(ids[i - 1]))));
    if (!layout.idRanges.empty())
      builder.row[i] = parseIdInRange(ids[i], field + 1, layout.idRanges[i]);
  }
  builder.setIds(std::span(ids).first(layout.idRanges.empty() ? ids.size() : 0),
                 line);
}

bool RowParser::goesBothWays(const Fields &fields) const {
  if (!layout.directionField)
    return layout.bothWays;
  std::string_view text = fields[*layout.directionField];
  std::string word = lowerCase(trim(text));
  if (!isOneOf(word, {"directed", "undirected", "mutual", ""}))
    throw InputError(concat("column ", *layout.directionField + 1,
                            ": expected Directed or Undirected, found ",
                            quote(text)));
  return layout.bothWays || word == "undirected" || word == "mutual";
}

bool RowParser::parse(std::string_view line, LineReader &reader) {
  std::string_view bare = trim(line);
  bool idsMayHaveMarks = layout.hasHeader && layout.separator != kBlanks;
  bool isMarked = hasCommentMark(bare);
  if (isMarked && (!idsMayHaveMarks || bare.size() == 1 || isBlank(bare[1])))
    return false;
  if (layout.tag && (bare.starts_with('c') || bare.starts_with('C')))
    return false;
  Fields &fields = splitter.split(line, reader);
  if (isSkipped(isMarked, fields))
    return false;
  if (layout.tag && lowerCase(fields[0]) != std::string(1, layout.tag))
    throw InputError(concat("expected a line that starts with '", layout.tag,
                            "' or 'c', found ", quote(fields[0])));
  fitToLayout(fields);

  setIds(fields, reader.line());
  const std::vector<Pick> &picks = builder.picks;
  for (size_t i = 0; i < picks.size(); ++i)
    builder.setValue(i, fields[picks[i].heading.position - 1], reader.line(),
                     picks[i].heading.position);
  builder.append();

  if (!goesBothWays(fields)) {
    sawDirectedRow = true;
  } else if (builder.row[0] != builder.row[1]) {
    std::swap(builder.row[0], builder.row[1]);
    for (size_t i = 0; i < picks.size(); ++i)
      if (layout.negatedFrom &&
          picks[i].heading.position - 1U >= *layout.negatedFrom)
        builder.negateValue(i);
    builder.append();
  }
  return true;
}

/// Collective: one mistyped id changes the order of all, so the user is told.
static void warnOfTextId(const TextFile &file, const TableBuilder &builder,
                         int64_t linesBefore) {
  int64_t mine =
      builder.firstTextLine ? linesBefore + builder.firstTextLine : INT64_MAX;
  std::vector<int64_t> lines = allGather(mine);
  auto first = std::min_element(lines.begin(), lines.end());
  if (*first == INT64_MAX)
    return;
  std::string id = builder.firstTextId;
  broadcastItems(id, static_cast<int>(first - lines.begin()));
  warn(file.at(*first), concat("the id ", quote(id),
                               " is not a plain integer like most others, "
                               "so all ids are read as text"));
}

Table readTable(const TextFile &file, const TableLayout &layout,
                const std::vector<Pick> &picks) {
  TableBuilder builder(layout.idFields.size(), layout.keepsLines, picks,
                       layout.decimal);
  int64_t rows = 0;
  bool sawDirectedRow = false;
  int64_t linesBefore =
      parseInto({&builder}, file, layout.body, [&](LineReader &reader) {
        PlainRowParser plain(layout, builder);
        RowParser careful(layout, builder);
        rows = 0;
        for (std::string_view line; reader.next(line);) {
          rows += careful.parse(line, reader);
          rows += plain.parse(reader);
        }
        sawDirectedRow = careful.sawDirectedRow;
      });
  if (layout.expectsIntegerIds)
    warnOfTextId(file, builder, linesBefore);
  bool isUndirected =
      layout.bothWays || (layout.directionField && !onAnyRank(sawDirectedRow));
  return {builder.finish(linesBefore), allReduce(rows, MPI_SUM), isUndirected};
}

} // namespace gm::rt
