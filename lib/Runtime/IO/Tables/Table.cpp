//===- Table.cpp - Files with one edge or node in each row ----------------===//

#include "Table.h"

#include "RowParser.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

void TableLayout::offerColumns(const TextFile &file,
                               ColumnChoice &choice) const {
  choice.hasNoRows = hasNoRows;
  for (size_t field = tag != 0; field < names.size(); ++field)
    if (field != directionField && !isIdField(field))
      choice.offer(names[field], file.path(), field + 1);
  for (size_t field = 0; field < fields.size(); ++field)
    if (!fields[field].nonWeight.empty())
      choice.nonWeights[static_cast<int>(field + 1)] = fields[field].nonWeight;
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

bool namesColumn(const MissingRule &rule, const ColumnHeading &column) {
  return !rule.column.empty() &&
         (lowerCase(rule.column) == lowerCase(column.name) ||
          toInteger(rule.column) == column.position);
}

std::optional<MissingRule> ruleFor(const ReadOptions &options,
                                   const ColumnHeading &column,
                                   std::string_view property) {
  std::optional<MissingRule> own, general;
  for (const MissingRule &rule : options.missing) {
    if (rule.column.empty())
      general = rule;
    else if (namesColumn(rule, column) || rule.column == property)
      own = rule;
  }
  return own ? own : general;
}

namespace {
/// What the rows of one part say about the table.
struct Findings {
  int64_t rows = 0;
  bool sawDirectedRow = false;
  DirectionClaim claim;
};
} // namespace

Table readTable(const TextFile &file, const TableLayout &layout,
                const std::vector<Pick> &picks, bool keepsAll) {
  TableBuilder builder(layout.idFields.size(), layout.keepsLines, picks,
                       layout.decimal, layout.quotesTexts);
  Shares shares(file, world.threads);
  std::vector<std::unique_ptr<TableBuilder>> helpers(shares.numParts() - 1);
  std::vector<Findings> findings(shares.numParts());
  Counts linesBefore;
  do {
    for (auto &helper : helpers)
      helper = builder.makeHelper();
    linesBefore =
        shares.read(layout.body, [&](LineReader &reader, size_t part) {
          TableBuilder &own = part == 0 ? builder : *helpers[part - 1];
          own.restart();
          PlainRowParser plain(layout, own);
          RowParser careful(file.options, layout, own, keepsAll);
          int64_t rows = 0;
          for (std::string_view line; reader.next(line);) {
            rows += careful.parse(line, reader);
            rows += plain.parse(reader);
          }
          findings[part] = {rows, careful.sawDirectedRow, careful.claim};
        });
    for (size_t i = 0; i < helpers.size(); ++i)
      builder.absorb(*helpers[i], linesBefore[i + 1] - linesBefore[0]);
  } while (builder.needsAnotherPass());

  for (size_t part = 0; part < findings.size(); ++part)
    findings[part].claim.line += linesBefore[part];
  Findings all{.claim = layout.claim};
  for (const Findings &later : allGatherItems<Findings>(findings)) {
    all.rows += later.rows;
    all.sawDirectedRow |= later.sawDirectedRow;
    all.claim.add(later.claim);
  }
  IdTable table = builder.finish(linesBefore[0]);
  return {std::move(table), all.rows,
          layout.bothWays || (layout.directionField && !all.sawDirectedRow),
          builder.omissions, all.claim};
}

} // namespace gm::rt
