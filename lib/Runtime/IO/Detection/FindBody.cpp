//===- FindBody.cpp - Titles, the header, and the first row ---------------===//
//
// A header taken for a row adds two nodes, and a row taken for a header or a
// title loses an edge.
//
//===----------------------------------------------------------------------===//

#include "Evidence.h"

#include "Tables/Cells.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
enum class Verdict { Header, Row, Unsure };

/// Judges whether a record is the header of those below it.
class HeaderJudge {
public:
  HeaderJudge(const TableHints &hints, const Sample &sample, size_t index)
      : hints(hints), sample(sample), first(sample.records[index].fields) {
    for (const Record &record : std::span(sample.records).subspan(index + 1))
      if (record.fields != first)
        others.push_back(record);
    for (size_t field = 0; field < std::min(first.size(), kMostWeighed);
         ++field)
      below.emplace_back(others, field);
    if (hints.idFields == 2)
      pairs = namedEnds(first);
  }

  Verdict judge() const;
  /// Whether an id of the record is also that of a node elsewhere.
  bool recurs() const;

private:
  std::optional<Verdict> judgeNumbering() const;
  std::optional<Verdict> judgeByValues() const;
  std::optional<Verdict> judgeByNames() const;
  bool standsAlone() const;
  template <typename Test>
  size_t countIds(Test test) const {
    size_t count = 0;
    for (size_t field = 0; field < hints.idFields; ++field)
      count += test(field);
    return count;
  }

  const TableHints &hints;
  const Sample &sample;
  const std::vector<std::string> &first;
  std::vector<Record> others;
  std::vector<Profile> below;
  std::vector<NamedEnds> pairs;
};
} // namespace

static bool isValue(std::string_view text) {
  return looksNumeric(text) || isOneOf(lowerCase(text), {"true", "false"});
}

bool HeaderJudge::recurs() const {
  size_t reach = pairs.empty() ? hints.idFields : below.size();
  for (size_t field = 0; field < reach; ++field) {
    if (!pairs.empty() && !pairs[0].holds(field))
      continue;
    if (hints.edgeIds.contains(first[field]))
      return true;
    for (size_t other = 0; other < reach; ++other)
      if (below[other].values.contains(first[field]))
        return true;
  }
  return false;
}

/// pandas calls columns without names 0, 1, 2, and its index nothing.
std::optional<Verdict> HeaderJudge::judgeNumbering() const {
  if (first.size() > 1 && first[0].empty())
    return Verdict::Header;
  for (size_t field = 0; field < first.size(); ++field)
    if (first[field] != std::to_string(field))
      return std::nullopt;
  if (sample.separator == kBlanks || first.size() == 1)
    return Verdict::Row;
  constexpr size_t kEnough = 5;
  bool differs = others.size() >= kEnough && sample.isWholeFile &&
                 below[0].range.least > 2 && below[1].range.least > 2;
  for (const Profile &column : below) {
    auto hasPoint = [](auto text) { return text.find('.') < text.size(); };
    auto isWholeReal = [](auto text) { return text.ends_with(".0"); };
    differs |= column.count != 0 && !column.isNumeric() &&
               !column.values.contains("0") && !column.values.contains("1");
    differs |= std::ranges::all_of(column.values, hasPoint) &&
               (column.count >= kEnough ||
                std::ranges::any_of(column.values, isWholeReal));
  }
  return differs ? Verdict::Unsure : Verdict::Row;
}

/// A column of values has a word at its top if there is a header.
std::optional<Verdict> HeaderJudge::judgeByValues() const {
  std::optional<Verdict> verdict;
  for (size_t field = hints.idFields; field < below.size(); ++field) {
    const Profile &column = below[field];
    bool holdsValues =
        column.isNumeric() ||
        (column.count != 0 && std::ranges::all_of(column.values, isValue));
    if (!holdsValues || isMissingNumber(first[field]))
      continue;
    if (!isValue(first[field]))
      return Verdict::Header;
    verdict = Verdict::Row;
  }
  return verdict;
}

std::optional<Verdict> HeaderJudge::judgeByNames() const {
  bool looksLikeIds =
      recurs() || countIds([&](size_t field) {
                    return below[field].matchesPattern(first[field]);
                  }) == hints.idFields;
  bool isBetweenBlanks = sample.separator == kBlanks;
  if (!pairs.empty() && pairs[0].strength > NamedEnds::Numbered) {
    if (!looksLikeIds ||
        (!isBetweenBlanks && pairs[0].strength > NamedEnds::Sure))
      return Verdict::Header;
    bool areWords = first[0].size() > 1 && !isDigit(first[0].back());
    return isBetweenBlanks && !areWords ? Verdict::Row : Verdict::Unsure;
  }
  if (looksLikeIds)
    return Verdict::Row;
  auto namesNodes = [&](size_t field) {
    Meaning meaning = meaningOf(first[field]);
    return (meaning >= Meaning::NodeId && meaning <= Meaning::Entity) ||
           (meaning == Meaning::Label && field != 0);
  };
  auto isLikely = [&](const std::string &name) {
    return std::ranges::count(hints.likelyNames, lowerCase(name)) != 0;
  };
  if (countIds(namesNodes) == hints.idFields ||
      std::ranges::any_of(first, isLikely))
    return Verdict::Header;
  return std::nullopt;
}

/// Whether it is the only edge that touches no other.
bool HeaderJudge::standsAlone() const {
  constexpr size_t kEnough = 3;
  if (hints.idFields == 1 || !sample.isWholeFile || others.size() < kEnough)
    return false;
  std::unordered_multiset<std::string_view> ids;
  for (const Record &row : others)
    for (size_t field = 0; field < std::min<size_t>(2, row.width()); ++field)
      ids.insert(row.fields[field]);
  return std::ranges::all_of(others, [&](const Record &row) {
    return row.width() < 2 ||
           ids.count(row.fields[0]) + ids.count(row.fields[1]) > 2;
  });
}

Verdict HeaderJudge::judge() const {
  if (first.size() < hints.idFields || sample.hasDicts)
    return Verdict::Row;
  if (std::optional<Verdict> verdict = judgeNumbering())
    return *verdict;
  bool isNamed = !pairs.empty() && pairs[0].strength >= NamedEnds::Mixed;
  if (!isNamed && countIds([&](size_t f) { return looksNumeric(first[f]); }))
    return Verdict::Row;
  // "from,to,2019" is a header, unless its words are nodes.
  std::optional<Verdict> byValues = judgeByValues();
  bool mayBeYear = (isNamed || (hints.idFields == 1 && sample.knownHeader)) &&
                   sample.separator != kBlanks && !recurs();
  if (byValues == Verdict::Header || (byValues && !mayBeYear))
    return *byValues;
  if (std::optional<Verdict> verdict = judgeByNames())
    return *verdict;
  if (countIds([&](size_t field) { return below[field].isNumeric(); }))
    return Verdict::Header;
  if (others.empty() || first.size() == 1 ||
      std::ranges::any_of(first, isValue))
    return Verdict::Row;
  return sample.separator == kBlanks && !standsAlone() ? Verdict::Row
                                                       : Verdict::Unsure;
}

/// R's `write.table` and a printed data frame leave out the index's name.
static bool lacksIndexName(const Sample &sample, size_t at) {
  std::span<const Record> rows = std::span(sample.records).subspan(at + 1);
  const Record &header = sample.records[at];
  auto isWider = [&](const Record &row) {
    return row.fields.size() == header.fields.size() + 1;
  };
  if (rows.empty() || header.fields.size() < 2 || header.hasNumber() ||
      !std::ranges::all_of(rows, isWider))
    return false;
  Profile index(rows, 0);
  std::vector<NamedEnds> pairs = namedEnds(header.fields);
  return (header.quoted[0] && rows[0].quoted[0] &&
          index.kind == Profile::Kind::Integer) ||
         (index.isCounter && !pairs.empty());
}

/// The records at the top that are not shaped like those below.
static size_t countTitles(const Sample &sample, size_t idFields) {
  const std::vector<Record> &records = sample.records;
  size_t count = 0;
  while (count + 1 < records.size() && !sample.hasDicts &&
         !looksNumeric(records[count].fields[0]) &&
         (records[count].fields.size() != sample.fieldCount ||
          records[count].width() < idFields))
    ++count;
  return count;
}

/// Without a header below it, a line is a title only if it cannot be a row that
/// went wrong: it is made of words, and the rows are not.
static void checkTitles(const TextFile &file, const TableHints &hints,
                        const Sample &sample, size_t titles) {
  for (const Record &title : std::span(sample.records).first(titles)) {
    bool hasValue =
        title.width() > 1 && (looksNumeric(title.fields[1]) ||
                              looksNumeric(title.fields[title.width() - 1]));
    if (hasValue || !sample.records[titles].startsWithIntegers(hints.idFields))
      throw InputError(
          concat("expected ", countOf(sample.fieldCount, "column"), ", found ",
                 title.width(), " in ", quote(title.text(sample.separator)),
                 hints.idFields == 1
                     ? "; if this is a title, start it with '# '"
                     : concat("; if this is a title, say --skip-lines ",
                              sample.records[titles].start.linesBefore)),
          file.at(title.line()));
  }
}

Body findBody(const TextFile &file, const TableHints &hints,
              const Sample &sample) {
  Body body;
  if (sample.records.empty())
    return body;
  if (hints.header != false && lacksIndexName(sample, 0)) {
    body.hasHeader = true;
    body.names = sample.records[0].fields;
    body.names.emplace(body.names.begin());
    return body;
  }
  body.titles =
      sample.knownHeader.value_or(countTitles(sample, hints.idFields));
  const Record &first = sample.records[body.titles];
  HeaderJudge judge(hints, sample, body.titles);
  body.isNamedInComment = hints.header != true && !sample.knownHeader &&
                          !sample.comment.empty() &&
                          sample.comment.size() == sample.fieldCount;
  Verdict verdict = hints.header == true ? Verdict::Header : Verdict::Row;
  if (!hints.header && !body.isNamedInComment)
    verdict = judge.judge();
  if (verdict == Verdict::Unsure) {
    const char *option = hints.idFields == 2 ? "--header" : "--nodes-header";
    throw InputError(concat("cannot tell whether the row that starts with ",
                            quote(first.fields[0]), " is a header; say ",
                            option, " yes or ", option, " no"),
                     file.at(first.line()));
  }

  body.hasHeader = verdict == Verdict::Header;
  if (body.hasHeader) {
    body.names = first.fields;
    body.namesRecur = first.fields.size() >= hints.idFields && judge.recurs();
    return body;
  }
  checkTitles(file, hints, sample, body.titles);
  body.names = sample.comment;
  if (!body.isNamedInComment)
    body.names.assign(sample.fieldCount, "");
  return body;
}

} // namespace gm::rt
