//===- DetectLayout.cpp - Finding a table's header and ends ---------------===//
//
// A header taken for a row adds two nodes, and a row taken for a header loses
// an edge. So each is decided on evidence, and without any the user is asked.
//
//===----------------------------------------------------------------------===//

#include "Sample.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

#include <numeric>

namespace gm::rt {

namespace {
class LayoutDetector {
public:
  LayoutDetector(const TextFile &file, const TableHints &hints)
      : file(file), hints(hints), sample(takeSample(file, hints)),
        rows(sample.records) {}

  TableLayout detect();

private:
  size_t countTitles() const;
  bool isHeader(std::span<const Record> records) const;
  void findBody();
  void findIds();
  void chooseEnd(size_t end, const std::string &choice);
  void findDirectionField();
  DecimalMark findDecimalMark() const;

  const TextFile &file;
  const TableHints &hints;
  Sample sample;
  /// The records that are data, once the body is found.
  std::span<const Record> rows;
  TableLayout layout;
};
} // namespace

/// The records at the top that are not shaped like those below.
size_t LayoutDetector::countTitles() const {
  size_t count = 0;
  while (count + 1 < rows.size() && !looksNumeric(rows[count].fields[0]) &&
         (rows[count].fields.size() != sample.fieldCount ||
          rows[count].width() < hints.idFields))
    ++count;
  return count;
}

static bool isValue(std::string_view text) {
  return looksNumeric(text) || isOneOf(lowerCase(text), {"true", "false"});
}

/// Whether the first record is a header, although its names are not well known.
bool LayoutDetector::isHeader(std::span<const Record> records) const {
  const std::vector<std::string> &first = records[0].fields;
  std::span<const Record> others = records.subspan(1);
  if (hints.header)
    return *hints.header;
  if (first.size() < hints.idFields)
    return false;
  auto ids = std::span(first).first(hints.idFields);
  if (std::any_of(ids.begin(), ids.end(), looksNumeric))
    return false;
  for (const Record &other : others)
    for (size_t i = 0; i < std::min(ids.size(), other.width()); ++i)
      if (other.fields != first && !other.fields[i].empty() &&
          std::find(ids.begin(), ids.end(), other.fields[i]) != ids.end())
        return false;

  for (size_t field = 0; field < first.size(); ++field) {
    if (std::count(hints.likelyNames.begin(), hints.likelyNames.end(),
                   lowerCase(first[field])))
      return true;
    size_t values = std::count_if(others.begin(), others.end(), [&](auto &row) {
      return field < row.fields.size() && isValue(row.fields[field]);
    });
    if (!first[field].empty() && !isValue(first[field]) &&
        2 * values > others.size())
      return true;
  }
  if (others.empty() || layout.separator == kBlanks || first.size() == 1 ||
      std::any_of(first.begin(), first.end(), isValue))
    return false;
  const char *option = hints.idFields == 2 ? "--header" : "--nodes-header";
  throw InputError(concat("cannot tell whether the row that starts with ",
                          quote(first[0]), " is a header; say ", option,
                          " yes or ", option, " no"),
                   file.at(records[0].start.linesBefore + 1));
}

void LayoutDetector::findBody() {
  size_t titles = sample.knownHeader.value_or(countTitles());
  bool namedInComment = hints.header != true && !sample.knownHeader &&
                        sample.comment.size() == sample.fieldCount &&
                        findIdFields(sample.comment, hints.idFields);
  layout.hasHeader =
      sample.knownHeader || (!namedInComment && isHeader(rows.subspan(titles)));
  if (layout.hasHeader) {
    layout.names = rows[titles].fields;
    layout.body = rows[titles].end;
    rows = rows.subspan(titles + 1);
  } else {
    // Above rows of words, a line of words is more likely a faulty row.
    if (titles != 0 && rows[titles].startsWithIntegers(hints.idFields)) {
      warn(file.at(rows[0].start.linesBefore + 1),
           concat("skipped ", countOf(static_cast<int64_t>(titles), "line"),
                  " above the first row"));
      rows = rows.subspan(titles);
    }
    layout.names = sample.comment;
    if (!namedInComment)
      layout.names.assign(sample.fieldCount, "");
    layout.body = rows[0].start;
  }

  for (std::string &name : layout.names)
    name = std::string(trim(name));
  // A separator at the end of each row does not make a column.
  auto isUnused = [&](size_t field) {
    return layout.names[field].empty() &&
           std::all_of(rows.begin(), rows.end(),
                       [&](const Record &row) { return row.width() <= field; });
  };
  while (!layout.names.empty() && isUnused(layout.names.size() - 1))
    layout.names.pop_back();
}

void LayoutDetector::chooseEnd(size_t end, const std::string &choice) {
  if (choice.empty())
    return;
  ColumnChoice all;
  for (size_t field = 0; field < layout.names.size(); ++field)
    all.offer(layout.names[field], file.path(), field + 1);
  std::optional<size_t> field = findColumn(all.offered, choice);
  if (!field)
    throw InputError(concat("there is no column ", quote(choice), " for ",
                            end == 0 ? "--source" : "--target"),
                     file.path());
  layout.idFields[end] = *field;
}

void LayoutDetector::findIds() {
  std::vector<std::string> &names = layout.names;
  names.resize(std::max(names.size(), hints.idFields));
  std::optional<std::vector<size_t>> known =
      findIdFields(names, hints.idFields);
  bool startsWithIndex = hints.idFields == 2 && layout.hasHeader &&
                         names.size() > 2 && names[0].empty();
  layout.idFields.resize(hints.idFields);
  std::iota(layout.idFields.begin(), layout.idFields.end(), startsWithIndex);
  if (known)
    layout.idFields = *known;
  if (hints.idFields == 1)
    return;

  const ReadOptions &options = file.options;
  chooseEnd(0, options.sourceColumn);
  chooseEnd(1, options.targetColumn);
  const std::string &source = names[layout.idFields[0]];
  const std::string &target = names[layout.idFields[1]];
  bool isChosen =
      !options.sourceColumn.empty() && !options.targetColumn.empty();
  bool isOdd = namesEnd(source, 1) || namesEnd(target, 0) ||
               lowerCase(target) == "weight" ||
               (names.size() > 2 &&
                isOneOf(lowerCase(source), {"id", "index", "edge_id"}));
  if (layout.idFields[0] == layout.idFields[1] || (isOdd && !isChosen))
    throw InputError("cannot tell which two columns are an edge's ends; name "
                     "them with --source and --target",
                     file.path());
}

/// Gephi's column "Type".
void LayoutDetector::findDirectionField() {
  for (size_t field = 0; field < layout.names.size(); ++field) {
    auto statesDirection = [&](const Record &row) {
      return field < row.fields.size() &&
             isOneOf(lowerCase(trim(row.fields[field])),
                     {"directed", "undirected"});
    };
    if (hints.idFields == 2 && lowerCase(layout.names[field]) == "type" &&
        std::any_of(rows.begin(), rows.end(), statesDirection))
      layout.directionField = field;
  }
}

DecimalMark LayoutDetector::findDecimalMark() const {
  bool sawPoint = false, sawComma = false;
  for (const Record &row : rows) {
    for (size_t field = 0; field < row.fields.size(); ++field) {
      if (std::count(layout.idFields.begin(), layout.idFields.end(), field))
        continue;
      bool asPoint =
          toNumber(row.fields[field], DecimalMark::Point).has_value();
      bool asComma =
          toNumber(row.fields[field], DecimalMark::Comma).has_value();
      sawPoint |= asPoint && !asComma;
      sawComma |= asComma && !asPoint;
    }
  }
  if (sawPoint != sawComma)
    return sawPoint ? DecimalMark::Point : DecimalMark::Comma;
  return layout.separator == ';' ? DecimalMark::LikelyComma
                                 : DecimalMark::LikelyPoint;
}

TableLayout LayoutDetector::detect() {
  layout.separator = sample.separator;
  layout.body = sample.brokenRecord.value_or(hints.start);
  if (!rows.empty())
    findBody();
  findIds();
  findDirectionField();
  layout.decimal = file.options.decimal.value_or(findDecimalMark());
  layout.hasNoRows = sample.records.empty() && !sample.brokenRecord;
  auto countRows = [&](auto isId) {
    return std::count_if(rows.begin(), rows.end(), [&](const Record &row) {
      return std::all_of(
          layout.idFields.begin(), layout.idFields.end(), [&](size_t field) {
            return field < row.fields.size() && isId(row.fields[field]);
          });
    });
  };
  int64_t plain = countRows(isPlainInteger);
  int64_t whole = countRows(
      [](std::string_view id) { return isPlainInteger(plainIdOf(id)); });
  layout.hasRealIds = whole == std::ssize(rows) && plain < whole;
  layout.expectsIntegerIds =
      layout.hasRealIds || (!rows.empty() && 2 * plain >= std::ssize(rows));
  return layout;
}

TableLayout detectLayout(const TextFile &file, const TableHints &hints) {
  return LayoutDetector(file, hints).detect();
}

} // namespace gm::rt
