//===- Sample.cpp - The first rows of a table, and its separator ----------===//

#include "Sample.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

#include <map>

namespace gm::rt {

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

/// "From Node_ID" and ":START_ID" become "from" and "start".
static std::string stemOf(std::string_view name) {
  std::string stem = lowerCase(name);
  std::erase_if(stem, [](char c) {
    return static_cast<unsigned char>(c) < 0x80 && !isDigit(c) &&
           (c < 'a' || c > 'z');
  });
  for (std::string_view suffix : {"id", "name", "node", "vertex"})
    if (stem.size() > suffix.size() && stem.ends_with(suffix))
      stem.resize(stem.size() - suffix.size());
  return stem;
}

/// How surely a name means an edge's source (0) or target (1): 0 for not at
/// all, 1 only in the first two columns, and more for anywhere.
static int certaintyOf(std::string_view name, size_t end) {
  std::string stem = stemOf(name);
  if (end == 0 ? isOneOf(stem, {"source", "src"})
               : isOneOf(stem, {"target", "dst", "tgt"}))
    return 3;
  if (end == 0 ? isOneOf(stem, {"from", "origin", "node1", "id1", "vertex1"})
               : isOneOf(stem, {"to", "dest", "destination", "node2", "id2",
                                "vertex2"}))
    return 2;
  return stem == (end == 0 ? "start" : "end");
}

bool namesEnd(std::string_view name, size_t end) {
  return certaintyOf(name, end) > 1;
}

std::optional<std::vector<size_t>>
findIdFields(const std::vector<std::string> &names, size_t idFields) {
  if (idFields == 1) {
    // pandas writes its index first, under no name.
    size_t field = names.size() > 1 && names[0].empty();
    if (field < names.size() &&
        isOneOf(stemOf(names[field]), {"id", "node", "vertex", "name"}))
      return std::vector{field};
    return std::nullopt;
  }
  std::vector<size_t> ends(2);
  for (size_t end = 0; end < 2; ++end) {
    int best = 0;
    for (size_t field = 0; field < names.size(); ++field) {
      int certainty = certaintyOf(names[field], end);
      if (certainty > best && (certainty > 1 || field < 2)) {
        best = certainty;
        ends[end] = field;
      }
    }
    if (best == 0)
      return std::nullopt;
  }
  return ends;
}

void Sample::read(const TextFile &file, TextPosition start) {
  constexpr size_t kRecords = 500;
  constexpr int64_t kBytes = int64_t{1} << 20;
  LineReader reader(file, start);
  FieldSplitter splitter(separator);
  std::string_view line;
  while (
      records.size() < kRecords &&
      (records.size() < 3 || start.offset - records[0].start.offset < kBytes)) {
    start = reader.position();
    if (!reader.next(line))
      return;
    std::string commentText;
    bool isComment = hasCommentMark(trim(line));
    if (isComment) {
      commentText = trim(line).substr(1);
      std::erase(commentText, '"');
      line = commentText;
    }
    Record record{{}, start, {}};
    try {
      Fields &fields = splitter.split(line, reader);
      record.fields.assign(fields.begin(), fields.end());
    } catch (const InputError &error) {
      if (!error.where.empty())
        throw;
      brokenRecord = start;
      return;
    }
    record.end = reader.position();
    if (record.width() != 0 && !isComment)
      records.push_back(std::move(record));
    else if (record.width() != 0 && records.empty())
      comment = std::move(record.fields);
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
    if (!findIdFields(header.fields, idFields))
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
  read(file, hints.start);
  count(hints.idFields);
  if (hints.header != false)
    findKnownHeader(hints.idFields);
}

/// Excel lets a first line such as "sep=;" name the separator.
static void readSeparatorLine(const TextFile &file, TableHints &hints) {
  LineReader reader(file, hints.start);
  std::string_view line;
  if (!reader.next(line) || line.size() != 5 ||
      !lowerCase(line).starts_with("sep="))
    return;
  hints.separator = hints.separator.value_or(line[4]);
  hints.start = reader.position();
}

Sample takeSample(const TextFile &file, TableHints hints) {
  readSeparatorLine(file, hints);
  if (hints.separator)
    return {file, hints, *hints.separator};

  // Commas come last, as they are also found in numbers and names.
  std::string extension = textExtensionOf(file.path());
  Sample best(file, hints, '\t');
  auto hasHeader = [](const Sample &sample) {
    return sample.knownHeader &&
           sample.records[*sample.knownHeader].fields.size() > 1;
  };
  auto fitOf = [&](const Sample &sample) {
    return std::pair(hasHeader(sample),
                     sample.agreeing + sample.withIntegerIds);
  };
  for (char separator : {';', '|', ','}) {
    Sample sample(file, hints, separator);
    if (fitOf(sample) > fitOf(best) || (separator == ',' && !best.agreeing))
      best = std::move(sample);
  }

  Sample blanks(file, hints, kBlanks);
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

} // namespace gm::rt
