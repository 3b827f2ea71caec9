//===- Table.cpp - Files with one edge or node in each row ----------------===//

#include "Table.h"

#include "RowParser.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

void TableLayout::offerColumns(const Input &file, ColumnChoice &choice) const {
  choice.hasNoRows = hasNoRows;
  for (size_t field = tag != 0; field < names.size(); ++field)
    if (field != directionField && !isIdField(field))
      choice.offer(names[field], file.path(), field + 1);
  for (size_t field = 0; field < fields.size(); ++field)
    if (!fields[field].nonWeight.empty())
      choice.nonWeights[static_cast<int>(field + 1)] = fields[field].nonWeight;
  for (size_t field = width(); field < names.size(); ++field)
    choice.nonWeights[static_cast<int>(field + 1)] = "the names of folders";
}

void TableLayout::addKeys(const Parts &files) {
  parts = &files;
  for (size_t key = 0; key < files.keys.size(); ++key) {
    if (std::ranges::count(names, files.keys[key]))
      continue;
    keyFields.push_back(key);
    names.push_back(files.keys[key]);
  }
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

bool namesColumn(std::string_view choice, const ColumnHeading &column) {
  return !choice.empty() && (lowerCase(choice) == lowerCase(column.name) ||
                             toInteger(choice) == column.position);
}

std::optional<MissingRule> ruleFor(const ReadOptions &options,
                                   const ColumnHeading &column,
                                   std::string_view property) {
  std::optional<MissingRule> own, general;
  for (const MissingRule &rule : options.missing) {
    if (rule.column.empty())
      general = rule;
    else if (namesColumn(rule.column, column) || rule.column == property)
      own = rule;
  }
  return own ? own : general;
}

Table finishTable(TableBuilder &builder, int64_t linesBefore,
                  const TableLayout &layout, bool sawDirectedRow) {
  IdTable table = builder.finish(linesBefore);
  for (Column &column : table.columns)
    column.places = layout.parts ? layout.parts->places : nullptr;
  return {std::move(table), builder.numRows,
          layout.bothWays ||
              (layout.directionField && !onAnyRank(sawDirectedRow)),
          builder.omissions, layout.claim};
}

Table readTable(const TextFile &file, const TableLayout &layout,
                const std::vector<Pick> &picks, bool keepsAll) {
  TableBuilder builder(layout.idFields.size(), layout.keepsLines, picks,
                       layout.decimal, layout.quotesTexts,
                       file.options.numbersRows && layout.idFields.size() == 2);
  Shares shares(file, world.threads, layout.parts);
  std::vector<DirectionClaim> claims(shares.numParts());
  std::vector<uint8_t> sawDirectedRow(shares.numParts());
  auto findBody = [&](const TextFile &text, size_t index) {
    return index == layout.leadPart ? layout.body
                                    : findBodyOfPart(text, index, layout);
  };
  auto readOnce = [&](const PartBuilders &builders) {
    auto restart = [&](size_t part) {
      builders[part]->restart();
      claims[part] = {};
      sawDirectedRow[part] = false;
    };
    auto parse = [&](LineReader &reader, size_t part) {
      PlainRowParser plain(layout, *builders[part]);
      RowParser careful(file.options, layout, *builders[part], keepsAll);
      careful.enterFile(reader.fileIndex);
      for (std::string_view line; reader.next(line);) {
        careful.parse(line, reader);
        plain.parse(reader);
      }
      claims[part].add(careful.claim);
      sawDirectedRow[part] |= careful.sawDirectedRow;
    };
    Counts linesBefore = shares.read({findBody, restart, parse});
    for (size_t part = 0; part < claims.size(); ++part)
      claims[part].line = Places::shift(claims[part].line, linesBefore[part]);
    return linesBefore;
  };
  int64_t linesBefore = buildInParts(builder, shares.numParts(), readOnce);
  Table table = finishTable(builder, linesBefore, layout,
                            std::ranges::count(sawDirectedRow, 1) != 0);
  for (const DirectionClaim &later : allGatherItems<DirectionClaim>(claims))
    table.claim.add(later);
  return table;
}

} // namespace gm::rt
