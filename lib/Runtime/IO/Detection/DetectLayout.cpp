//===- DetectLayout.cpp - From the evidence to a layout -------------------===//

#include "Evidence.h"

#include "Tables/Cells.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

using Kind = Profile::Kind;

Columns::Columns(std::vector<std::string> given, std::span<const Record> rows)
    : names(std::move(given)), rows(rows) {
  for (size_t field = 0; field < names.size(); ++field) {
    meanings.push_back(meaningOf(names[field]));
    profiles.emplace_back(rows, field);
  }
  hasNames = std::ranges::count(names, "") != std::ssize(names);
  startsWithIndex = hasNames && names.size() > 2 && !names[1].empty() &&
                    isOneOf(names[0], {"", "Unnamed: 0"});
}

bool Columns::isAmount(size_t field) const {
  return meanings[field] == Meaning::Amount &&
         profiles[field].kind != Kind::Text;
}

bool Columns::isTime(size_t field) const {
  return meanings[field] == Meaning::Time || profiles[field].kind == Kind::Date;
}

std::string Columns::describe(size_t field) const {
  return ColumnHeading{names[field], "", static_cast<int>(field + 1)}
      .describe();
}

size_t chosenField(const Input &file, const Columns &columns,
                   std::string_view option, std::string_view choice) {
  ColumnChoice all;
  for (size_t field = 0; field < columns.names.size(); ++field)
    all.offer(columns.names[field], file.path(), field + 1);
  if (std::optional<size_t> field = findColumn(all.offered, choice))
    return *field;
  throw InputError(
      concat("there is no column ", quote(choice), " for ", option),
      file.path());
}

std::string whyNoWeight(std::string_view name, Extent integers) {
  Meaning meaning = meaningOf(name);
  if (meaning == Meaning::Time ||
      (meaning != Meaning::Amount && looksLikeTimes(integers)))
    return "times, dates or years";
  if (meaning == Meaning::Label)
    return "labels";
  return meaning == Meaning::Amount || meaning == Meaning::Unknown ? "" : "ids";
}

/// The names without padding and type, and one for each column of the rows.
static std::vector<std::string> tidyNames(std::vector<std::string> names,
                                          std::span<const Record> rows,
                                          size_t idFields) {
  for (std::string &name : names)
    name = withoutTypeSuffix(trim(name));
  // A separator at the end of each row does not make a column.
  size_t used = 0;
  for (const Record &row : rows)
    used = std::max(used, row.width());
  while (names.size() > used && names.back().empty())
    names.pop_back();
  names.resize(std::max(names.size(), idFields));
  return names;
}

/// Gephi's column "Type".
static std::optional<size_t> findDirectionField(const Columns &columns) {
  auto statesDirection = [](std::string_view text) {
    return isOneOf(lowerCase(trim(text)), {"directed", "undirected"});
  };
  for (size_t field = 0; field < columns.names.size(); ++field)
    if (lowerCase(columns.names[field]) == "type" &&
        std::ranges::any_of(columns.profiles[field].values, statesDirection))
      return field;
  return std::nullopt;
}

static DecimalMark findDecimalMark(const TableLayout &layout,
                                   const Columns &columns) {
  bool sawPoint = false, sawComma = false;
  for (size_t field = 0; field < columns.names.size(); ++field) {
    if (layout.isIdField(field))
      continue;
    for (std::string_view text : columns.profiles[field].values) {
      bool asPoint = toNumber(text, DecimalMark::Point).has_value();
      bool asComma = toNumber(text, DecimalMark::Comma).has_value();
      sawPoint |= asPoint && !asComma;
      sawComma |= asComma && !asPoint;
    }
  }
  if (sawPoint != sawComma)
    return sawPoint ? DecimalMark::Point : DecimalMark::Comma;
  return layout.separator == ';' ? DecimalMark::LikelyComma
                                 : DecimalMark::LikelyPoint;
}

/// R puts every text in quotes, so that its `NA` without them is no text.
static bool quotesTexts(const Sample &sample, const Body &body,
                        const TableLayout &layout) {
  bool sawNeedless = false;
  for (const Record &record : std::span(sample.records).subspan(body.titles)) {
    bool isHeader = body.hasHeader && &record == &sample.records[body.titles];
    for (size_t field = 0; field < record.fields.size(); ++field) {
      const std::string &text = record.fields[field];
      if (record.quoted[field])
        sawNeedless |= !needsQuotes(text, sample.separator);
      else if (!isHeader && layout.isIdField(field) && !isMissingNumber(text) &&
               !looksNumeric(text))
        return false;
    }
  }
  return sawNeedless;
}

/// A column of ids holds integers if most rows have nothing else, or if it
/// hardly has anything else beside a column of names.
static void findIntegerIds(const TextFile &file, const Columns &columns,
                           TableLayout &layout) {
  size_t wholeRows =
      std::ranges::count_if(columns.rows, [&](const Record &row) {
        return std::ranges::all_of(layout.idFields, [&](size_t field) {
          return field < row.fields.size() &&
                 (wholeNumberOf(row.fields[field]) ||
                  isDigitCode(row.fields[field]) ||
                  isMissingNumber(row.fields[field]));
        });
      });
  bool hasNames = std::ranges::any_of(layout.idFields, [&](size_t field) {
    return columns.profiles[field].kind == Kind::Text;
  });
  constexpr size_t kEnough = 5;
  for (size_t field : layout.idFields) {
    const Profile &ids = columns.profiles[field];
    bool isWhole = 2 * ids.wholeCount >= std::max<size_t>(ids.count, 1) &&
                   (2 * wholeRows >= columns.rows.size() ||
                    (hasNames && ids.count >= kEnough &&
                     10 * ids.wholeCount >= 9 * ids.count));
    std::optional<IdSpelling> given = file.options.ids;
    layout.hasIntegerIds.push_back(given ? given == IdSpelling::Integer
                                         : isWhole);
  }
}

/// A program spells a whole column in one way. If one has both "7" and "8.0",
/// then "7" and "7.0" may be two ids.
static void refuseTwoSpellings(const TextFile &file, const Columns &columns,
                               const TableLayout &layout) {
  std::unordered_set<std::string_view> all;
  bool isMixed = false;
  for (size_t i = 0; i < layout.idFields.size(); ++i) {
    const auto &ids = columns.profiles[layout.idFields[i]].values;
    if (!layout.hasIntegerIds[i] || file.options.ids)
      continue;
    all.insert(ids.begin(), ids.end());
    isMixed |= std::ranges::any_of(ids, isPlainInteger) &&
               !std::ranges::all_of(ids, isPlainInteger);
  }
  for (const Record &row : columns.rows) {
    for (size_t field : layout.idFields) {
      std::string_view id = field < row.width() ? trim(row.fields[field]) : "";
      std::optional<std::string> plain = wholeNumberOf(id);
      if (isMixed && plain && plain != id && all.contains(*plain) &&
          id.find('e') == std::string_view::npos)
        throw InputError(concat("cannot tell whether ", quote(id), " and ",
                                quote(*plain), " are one node; say --ids ",
                                "integer if they are, and else --ids text"),
                         file.at(row.line()));
    }
  }
}

/// What the sample says about lines such as "#tag other".
static void findMarkedLines(const TextFile &file, const Sample &sample,
                            const Body &body, const Columns &columns,
                            TableLayout &layout) {
  using MarkedLines = TableLayout::MarkedLines;
  std::optional<bool> given = file.options.hashIds;
  bool areRows =
      sample.hasDicts || (body.hasHeader && layout.separator != kBlanks);
  layout.markedLines = areRows ? MarkedLines::Rows : MarkedLines::Doubtful;
  if (given)
    layout.markedLines = *given ? MarkedLines::Rows : MarkedLines::Comments;
  for (size_t field : layout.idFields)
    for (std::string_view id : columns.profiles[field].values)
      layout.idsLookLikeComments |= hasCommentMark(id) && !startsLikeTag(id) &&
                                    layout.separator != kBlanks;
  if (body.hasHeader || given == false || !sample.firstTag)
    return;
  if (sample.records.empty())
    throw InputError(kTagOrComment, file.at(sample.firstTag->linesBefore + 1));
  // Above two columns of integers, "#nodes 5" is a comment.
  bool isPlain = columns.names.size() <= 2 && layout.expectsOnlyIntegerIds();
  if (!isPlain && sample.firstTag->offset < layout.body.offset &&
      body.titles == 0)
    layout.body = *sample.firstTag;
}

/// Which columns are the ids, and what the others hold.
static void findRoles(const Input &input, const TableHints &hints,
                      const Sample &sample, const Columns &columns,
                      TableLayout &layout) {
  if (hints.idFields == 2) {
    layout.idFields = findEnds(input, sample, columns);
    layout.directionField = findDirectionField(columns);
  } else {
    layout.idFields = {findNodeId(input, hints, sample, columns)};
  }
  layout.names = columns.names;
  if (columns.startsWithIndex && layout.names[0].empty())
    layout.names[0] = "index";
  for (size_t field = 0; field < layout.names.size(); ++field) {
    const Profile &values = columns.profiles[field];
    std::string name = layout.names[field];
    if (values.kind == Kind::Date)
      name = "date";
    else if (field == 0 && values.isCounter &&
             columns.meanings[0] == Meaning::Unknown)
      name = "index";
    layout.fields.push_back(
        {values.isNumeric(),
         whyNoWeight(name, values.isNumeric() ? values.range : Extent())});
  }
  layout.edgeIds = hints.edgeIds;
  for (const Record &row : columns.rows)
    for (size_t field : layout.idFields)
      if (field < row.width())
        layout.firstIds.insert(
            wholeNumberOf(row.fields[field]).value_or(row.fields[field]));
}

TableLayout detectLayout(const Input &input, const TableHints &hints,
                         TableLayout layout,
                         const std::vector<std::vector<std::string>> &rows,
                         bool areAllRows) {
  if (layout.names.size() < hints.idFields)
    throw InputError(concat("expected at least ",
                            countOf(hints.idFields, "column"), ", found ",
                            layout.names.size()),
                     input.path());
  std::vector<Record> records(rows.size());
  for (size_t row = 0; row < rows.size(); ++row)
    records[row].fields = rows[row];
  Sample sample(std::move(records), areAllRows);
  // pandas puts its index last in a Parquet file.
  std::ranges::replace(layout.names, std::string("__index_level_0__"), "index");
  findRoles(input, hints, sample, Columns(layout.names, sample.records),
            layout);
  layout.hasIntegerIds.assign(hints.idFields,
                              input.options.ids == IdSpelling::Integer);
  layout.decimal = input.options.decimal.value_or(DecimalMark::LikelyPoint);
  return layout;
}

TableLayout detectLayout(const TextFile &file, const TableHints &hints) {
  Sample sample = takeSample(file, hints);
  if (hints.idFields == 2)
    refuseCutIds(file, sample);
  Body body = findBody(file, hints, sample);
  std::span<const Record> rows =
      std::span(sample.records).subspan(body.titles + body.hasHeader);
  Columns columns(tidyNames(sample.hasDicts ? sample.dictKeys : body.names,
                            rows, hints.idFields),
                  rows);

  TableLayout layout;
  layout.separator = sample.separator;
  layout.hasDicts = sample.hasDicts;
  layout.hasHeader = body.hasHeader;
  layout.isNamedInComment = body.isNamedInComment;
  layout.titles = static_cast<int64_t>(body.titles);
  layout.hasNoRows = sample.records.empty() && !sample.brokenRecord;
  layout.body = sample.brokenRecord.value_or(hints.start);
  if (!sample.records.empty()) {
    const Record &first = sample.records[body.titles];
    layout.body = body.hasHeader ? first.end : first.start;
  }
  if (body.hasHeader && !body.namesRecur)
    layout.repeatedHeader = sample.records[body.titles].fields;

  if (hints.idFields == 2)
    refuseOtherForms(file, sample, columns);
  findRoles(file, hints, sample, columns, layout);
  findIntegerIds(file, columns, layout);
  refuseTwoSpellings(file, columns, layout);
  findMarkedLines(file, sample, body, columns, layout);
  layout.quotesTexts = quotesTexts(sample, body, layout);
  layout.decimal = file.options.decimal.value_or(
      sample.hasDicts ? DecimalMark::Point : findDecimalMark(layout, columns));
  layout.claim = sample.claim;

  if (!rows.empty() && !body.hasHeader && !body.isNamedInComment)
    layout.firstRow = rows[0].fields;
  return layout;
}

} // namespace gm::rt
