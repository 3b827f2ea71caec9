//===- Sample.cpp - The first rows of a table, and its separator ----------===//

#include "Sample.h"

#include "Names.h"
#include "Profile.h"
#include "gm/Runtime/Graph/Errors.h"

#include <map>

namespace gm::rt {

std::string Record::text(char separator) const {
  std::string joined;
  for (const std::string &field : fields)
    joined.append(&field != fields.data(), separator) += field;
  return joined;
}

size_t Record::width() const {
  size_t count = fields.size();
  while (count > 0 && fields[count - 1].empty())
    --count;
  return count;
}

bool Record::startsWithIntegers(size_t count) const {
  return fields.size() >= count &&
         std::all_of(fields.begin(), fields.begin() + static_cast<long>(count),
                     [](auto &field) { return isPlainInteger(trim(field)); });
}

bool Record::hasNumber() const {
  return std::any_of(fields.begin(), fields.end(), looksNumeric);
}

bool looksNumeric(std::string_view text) {
  return toNumber(text, DecimalMark::Point) ||
         toNumber(text, DecimalMark::Comma);
}

bool isKnownHeader(const std::vector<std::string> &names, size_t idFields) {
  if (idFields == 1) {
    // pandas writes its index first, under no name.
    size_t field = names.size() > 1 && names[0].empty();
    return (field < names.size() && lowerCase(names[field]) == "name") ||
           std::ranges::any_of(names, [](const std::string &name) {
             return meaningOf(name) == Meaning::NodeId && !isDigit(name.back());
           });
  }
  return std::ranges::any_of(namedEnds(names), [](const NamedEnds &pair) {
    return pair.strength >= NamedEnds::Mixed ||
           (pair.strength == NamedEnds::Qualified && pair.holds(0));
  });
}

void Sample::addComment(std::string_view line, TextPosition start,
                        size_t idFields) {
  std::string text(line.substr(1));
  std::erase(text, '"');
  if (std::string_view word = trim(text);
      !word.empty() && isBlank(text[0]) && std::ranges::none_of(word, isBlank))
    oneWordComments.emplace_back(word);
  ++comments;
  if (!records.empty())
    return;
  startsWithComment = true;
  claim.add(line, start.linesBefore + 1);
  FieldSplitter splitter(separator);
  Fields &fields = splitter.split(text, nullptr);
  std::vector<std::string> names(fields.begin(), fields.end());
  if (isKnownHeader(names, idFields))
    comment = std::move(names);
  else if (startsLikeTag(line) && !firstTag && fields.size() >= idFields &&
           !hasCommentMark(text))
    firstTag = start;
}

/// Below a header, "#tag,other" is a row; "#1,2" has been commented out.
bool Sample::isComment(std::string_view line,
                       const ReadOptions &options) const {
  if (!startsLikeTag(line))
    return hasCommentMark(line);
  if (options.hashIds)
    return !*options.hashIds;
  return separator == kBlanks || records.empty() || isDigit(line[1]) ||
         std::cmp_not_equal(std::ranges::count(line, separator) + 1,
                            records[0].fields.size());
}

void Sample::addDictRow(const DictRow &row, Record &record) {
  record.fields.assign(row.ids.begin(), row.ids.begin() + 2);
  for (const auto &[key, value, isString] : row.entries) {
    size_t field =
        std::find(dictKeys.begin() + 2, dictKeys.end(), key) - dictKeys.begin();
    if (field == dictKeys.size())
      dictKeys.push_back(key);
    record.fields.resize(std::max(record.fields.size(), field + 1));
    record.fields[field] = value;
  }
}

void Sample::read(const TextFile &file, const TableHints &hints) {
  constexpr size_t kRecords = 500;
  constexpr int64_t kBytes = int64_t{1} << 20;
  TextPosition start = hints.start;
  LineReader reader(file, start);
  FieldSplitter splitter(separator);
  std::string_view line;
  while (
      records.size() < kRecords &&
      (records.size() < 3 || start.offset - records[0].start.offset < kBytes)) {
    start = reader.position();
    isWholeFile = !reader.nextPlaced(line);
    if (isWholeFile)
      return;
    Record record{{}, {}, start, {}};
    try {
      std::optional<DictRow> row;
      if (hints.idFields == 2 && (hasDicts || records.empty()) &&
          (!hasCommentMark(trim(line)) || startsLikeTag(trim(line))))
        row = DictRow::parse(line, separator);
      if (row && row->ids.size() > 2 && separator != kBlanks)
        row.reset();
      if (row) {
        hasDicts = true;
        dictKeys.resize(std::max<size_t>(dictKeys.size(), 2));
        addDictRow(*row, record);
      } else if (isComment(trim(line), file.options)) {
        addComment(trim(line), start, hints.idFields);
      } else {
        Fields &fields = splitter.split(line, &reader);
        record.fields.assign(fields.begin(), fields.end());
      }
      for (size_t field = 0; field < record.fields.size(); ++field)
        record.quoted.push_back(!row && splitter.wasQuoted(field));
    } catch (const InputError &error) {
      if (!error.where.empty())
        throw;
      brokenRecord = start;
      return;
    }
    record.end = reader.position();
    if (record.width() != 0)
      records.push_back(std::move(record));
  }
}

void Sample::count(size_t idFields) {
  size_t fewest = separator == kBlanks ? idFields : 2;
  // Rows of data outvote titles, and among equals the first wins.
  std::map<size_t, size_t> votes;
  for (const Record &record : records)
    if (record.fields.size() >= fewest)
      votes[record.fields.size()] +=
          record.startsWithIntegers(idFields) ? 3 : 2;
  for (const Record &record : records)
    if (votes[record.fields.size()] > votes[fieldCount])
      fieldCount = record.fields.size();
  for (const Record &record : records) {
    if (record.fields.size() != fieldCount)
      continue;
    ++agreeing;
    withIntegerIds += record.startsWithIntegers(idFields);
    withOnlyNumbers +=
        std::all_of(record.fields.begin(), record.fields.end(), looksNumeric);
  }
}

void Sample::findKnownHeader(size_t idFields) {
  constexpr size_t kMostTitles = 20;
  for (size_t at = 0; at < std::min(records.size(), kMostTitles); ++at) {
    const Record &header = records[at];
    if (header.startsWithIntegers(idFields) &&
        header.fields.size() == fieldCount)
      return;
    if (!isKnownHeader(header.fields, idFields))
      continue;
    // What comes before must not be rows whose ids happen to be such words.
    bool beforeNumbers = at + 1 < records.size() &&
                         (records[at + 1].startsWithIntegers(idFields) ||
                          (records[at + 1].hasNumber() && !header.hasNumber()));
    // Nor may this be a title like "Edges from the source to the target".
    bool fits =
        header.fields.size() == fieldCount ||
        (separator != kBlanks && fieldCount > 1 && header.width() > 1) ||
        (idFields == 1 && header.fields.size() == 1 && at == 0);
    if (fits && (beforeNumbers ||
                 std::none_of(&header - at, &header, [&](const Record &title) {
                   return title.width() == header.width();
                 }))) {
      knownHeader = at;
      return;
    }
  }
}

Sample::Sample(const TextFile &file, const TableHints &hints, char separator)
    : separator(separator) {
  read(file, hints);
  count(hints.idFields);
  if (hints.header != false && !hasDicts)
    findKnownHeader(hints.idFields);
}

/// Excel lets a first line such as "sep=;" name the separator.
static void readSeparatorLine(const TextFile &file, TableHints &hints) {
  LineReader reader(file, hints.start);
  std::string_view line;
  if (!reader.nextPlaced(line) || line.size() != 5 ||
      !lowerCase(line).starts_with("sep="))
    return;
  hints.separator = hints.separator.value_or(line[4]);
  hints.start = reader.position();
}

/// The separator that splits the most rows evenly, and into the most sense.
static Sample likeliestSample(const TextFile &file, const TableHints &hints) {
  Sample blanks(file, hints, kBlanks);
  // Commas come last, as they are also found in numbers and names.
  std::string extension = textExtensionOf(file.path());
  Sample best(file, hints, '\t');
  auto hasHeader = [](const Sample &sample) {
    return sample.knownHeader &&
           sample.records[*sample.knownHeader].fields.size() > 1;
  };
  auto fitOf = [&](const Sample &sample) {
    return std::tuple(sample.hasDicts, hasHeader(sample),
                      sample.agreeing + sample.withIntegerIds);
  };
  for (char separator : {';', '|', ','}) {
    Sample sample(file, hints, separator);
    if (fitOf(sample) > fitOf(best) ||
        (!best.agreeing &&
         (sample.firstTag || (separator == ',' && !best.firstTag))))
      best = std::move(sample);
  }

  if (best.hasDicts || blanks.hasDicts)
    return best.hasDicts ? best : blanks;
  if (best.records.empty() && (blanks.firstTag || best.firstTag))
    return blanks.firstTag ? blanks : best;
  auto senseOf = [&](const Sample &sample) {
    return std::tuple(hasHeader(sample),
                      hints.idFields == 2 ? sample.withIntegerIds : 0,
                      sample.withOnlyNumbers);
  };
  if (best.agreeing == 0 && hints.idFields == 1 && !hasHeader(blanks) &&
      (blanks.fieldCount == 1 || blanks.withOnlyNumbers == 0) &&
      (extension == ".csv" || extension == ".tsv" || best.knownHeader)) {
    best.fieldCount = 1; // One column of ids, which may hold spaces.
    return best;
  }
  // A file of numbers and tabs may well have spaces further on.
  bool tabsAreBlanks = best.separator == '\t' && extension != ".tsv" &&
                       blanks.withOnlyNumbers == blanks.records.size();
  bool isRare = 2 * best.agreeing < blanks.agreeing && !hasHeader(best);
  if ((best.agreeing == 0 && !best.brokenRecord) || isRare || tabsAreBlanks ||
      senseOf(blanks) > senseOf(best))
    return blanks;
  return best;
}

/// Whether ids recur between the first two columns, and the last holds numbers.
static std::pair<bool, bool> signsOf(const Sample &sample) {
  std::span<const Record> rows = sample.records;
  return {Profile(rows, 0).sharedWith(Profile(rows, 1)) != 0,
          sample.fieldCount > 2 &&
              Profile(rows, sample.fieldCount - 1).isNumeric()};
}

/// "Doe,J Roe,K" has three fields between commas, and two between blanks.
static Sample settleRivals(const TextFile &file, const TableHints &hints,
                           Sample best) {
  auto isEven = [](const Sample &sample) {
    return sample.fieldCount > 1 && sample.agreeing == sample.records.size();
  };
  if (hints.idFields == 1 || best.hasDicts || best.knownHeader ||
      !isEven(best) || best.separator == '\t' || best.separator == kBlanks ||
      best.withIntegerIds + 1 >= std::max<size_t>(best.agreeing, 2) ||
      best.records[0].startsWithIntegers(2) || best.records[0].quoted[0])
    return best;
  for (char separator : {kBlanks, ',', '|', ';'}) {
    if (separator == best.separator ||
        (separator == kBlanks && textExtensionOf(file.path()) == ".csv"))
      continue;
    Sample rival(file, hints, separator);
    // A blank beside a mark is padding.
    if (!isEven(rival) ||
        rival.records[0].fields[0].ends_with(best.separator) ||
        rival.records[0].fields[1].starts_with(best.separator))
      continue;
    auto [isLinked, hasValues] = signsOf(best);
    auto [rivalIsLinked, rivalHasValues] = signsOf(rival);
    int lead = isLinked - rivalIsLinked + hasValues - rivalHasValues;
    if (lead < 0)
      return rival;
    if (lead == 0 && !(hasValues && rivalHasValues))
      throw InputError(concat("cannot tell whether the separator is '",
                              best.separator, "' or '", separator,
                              "'; name it with --separator"),
                       file.at(best.records[0].line()));
  }
  return best;
}

Sample takeSample(const TextFile &file, TableHints hints) {
  readSeparatorLine(file, hints);
  if (hints.separator)
    return {file, hints, *hints.separator};
  return settleRivals(file, hints, likeliestSample(file, hints));
}

} // namespace gm::rt
