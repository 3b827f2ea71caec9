//===- Reader.cpp - What the readers of all formats share -----------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

void GraphReader::note(const Omissions &omissions) {
  if (omissions.skippedRows != 0)
    account.remarks.push_back(concat("left out ",
                                     countOf(omissions.skippedRows, "row"),
                                     " with a missing value"));
  if (omissions.filledValues != 0)
    account.remarks.push_back(
        concat("filled in ", countOf(omissions.filledValues, "missing value")));
}

void GraphReader::refuseSkipping(std::string_view format) const {
  for (const ColumnChoice *choice : {&nodeColumns, &edgeColumns})
    for (const Pick &pick : choice->picked)
      if (pick.missing.action == MissingRule::Action::Skip)
        throw SharedError(concat("--missing skip cannot leave out part of a ",
                                 format, " file; give a value instead"),
                          pick.heading.file);
}

/// "rank 2 on HOST".
static std::string thisRank() {
  std::string host(MPI_MAX_PROCESSOR_NAME, 0);
  int length = 0;
  MPI_Get_processor_name(host.data(), &length);
  return concat("rank ", world.rank, " on ", host.substr(0, length));
}

std::string requireEverywhere(const std::string &path) {
  constexpr size_t kCompared = 4096;
  std::optional<InputError> failure;
  size_t fingerprint = 0;
  try {
    InputFile file(path);
    std::string tail(std::min<size_t>(kCompared, file.size), 0);
    file.readAt(file.size - std::ssize(tail), tail.data(), tail.size());
    fingerprint =
        std::hash<std::string>()(concat(file.size, file.head(kCompared), tail));
  } catch (const InputError &error) {
    failure = error;
  }
  if (onAnyRank(!failure) && failure)
    failure = InputError(concat(failure->what(), ", for ", thisRank(),
                                "; every host needs the file at this path"),
                         failure->where);
  agreeOn(failure);
  if (allGather(fingerprint)[0] != fingerprint)
    failure = InputError(
        concat(thisRank(), " has another version of this file than rank 0"),
        path);
  agreeOn(failure);
  protectInputs({path});
  return path;
}

std::unique_ptr<TextFile> openText(const std::string &path,
                                   const ReadOptions &options) {
  requireEverywhere(path);
  std::unique_ptr<TextFile> file;
  together([&] { file = std::make_unique<TextFile>(path, options); });
  return file;
}

std::string siblingOf(const std::string &path, std::string_view extension) {
  std::string own = textExtensionOf(path), stem = path;
  if (own == extension)
    return path;
  if (own != extensionOf(path))
    stem.resize(stem.size() - extensionOf(path).size());
  stem.resize(stem.size() - own.size());
  for (const char *packed : {"", ".gz", ".zst", ".xz", ".bz2"})
    if (fileExists(concat(stem, extension, packed)))
      return concat(stem, extension, packed);
  return concat(stem, extension);
}

bool HeaderReader::next(std::string_view marks) {
  std::string_view text;
  do {
    start = reader.position();
    if (!reader.nextPlaced(text))
      return false;
    text = trim(text);
  } while (text.empty() || marks.find(text[0]) != std::string_view::npos);
  // No header is this long, and a hub's row need not be split to see that.
  constexpr size_t kLongest = 4096;
  line = text.substr(0, kLongest);
  words.clear();
  for (std::string_view word : wordsOf(line))
    words.push_back(lowerCase(word));
  return true;
}

void HeaderReader::expect(std::string_view marks, std::string_view what) {
  if (!next(marks))
    throw InputError(concat("the file ends before ", what), file.path());
}

int64_t HeaderReader::count(size_t index, std::string_view what) const {
  // Far more than any machine holds, and small enough to add and double.
  constexpr int64_t kMost = int64_t{1} << 60;
  std::string word = index < words.size() ? words[index] : "";
  std::optional<int64_t> value = toInteger(word);
  if (!value || *value < 0 || *value > kMost)
    fail(concat("column ", index + 1, ": expected the number of ", what,
                ", found ", word.empty() ? "nothing" : quote(word)));
  return *value;
}

void HeaderReader::fail(const std::string &message) const {
  throw InputError(message, where());
}

void DeclaredCount::check(int64_t found, std::string_view noun) const {
  if (found != count)
    throw SharedError(concat("the header declares ", countOf(count, noun),
                             ", but the file has ", found),
                      where);
}

void declareNodes(RawGraph &raw, int64_t first, const DeclaredCount &nodes) {
  try {
    raw.declareNodes(first, nodes.count);
  } catch (SharedError &error) {
    error.where = nodes.where;
    throw;
  }
}

/// Whether the values mean the same as `type`, with no change.
static bool fitsAsItIs(const Column &column, gm_type type) {
  if (column.type == type)
    return true;
  if (column.type != GM_LONG || type == GM_STRING)
    return false;
  Extent values{0, 0};
  values.add(column.values);
  Extent allowed{INT64_MIN, INT64_MAX};
  if (type == GM_INT)
    allowed = {INT32_MIN, INT32_MAX};
  if (type == GM_BOOL)
    allowed = {0, 1};
  return allowed.contains(values.least) && allowed.contains(values.greatest);
}

void convertColumn(Column &column, const Pick &pick, bool hasGaps) {
  column.request = pick.request;
  if (!pick.type || !onAnyRank(!fitsAsItIs(column, *pick.type)))
    return;
  Integers &values = column.values;
  // Each other change goes through text, so that it follows the rules of text.
  std::vector<int64_t> words = distinctValues(values);
  Strings texts = column.textsOf(words);
  std::shared_ptr<TextPool> pool;
  if (*pick.type == GM_STRING)
    pool = std::make_shared<TextPool>();
  std::vector<gm_word> converted(words.size());
  DateColumn dates(pick.dates);
  bool takesDates = !pool && *pick.type != GM_BOOL;
  int64_t numValues = 0;
  auto convert = [&](std::string_view text) {
    ++numValues;
    if (pool)
      return pool->add(text, 0);
    if (std::optional<double> seconds =
            takesDates ? dates.read(text) : std::nullopt)
      return numberAs(*seconds, *pick.type);
    if (column.lostTerms && takesDates)
      throw InputError(concat("--simple took ", quote(text),
                              " for a text, and "
                              "so did not add its parallel edges up"));
    return parseScalar(text, *pick.type);
  };
  do {
    dates.restart();
    numValues = 0;
    together([&] {
      try {
        for (size_t i = 0; i < words.size(); ++i)
          if (!hasGaps || !(pool && column.texts ? texts[i].empty()
                                                 : isMissingNumber(texts[i])))
            converted[i] = convert(texts[i]);
      } catch (const InputError &error) {
        throw InputError(concat(column.describe(), ": ", error.what()),
                         column.file);
      }
    });
  } while (dates.settle(column, numValues));
  WordIndex index(words);
  for (size_t i = 0; i < values.size(); ++i)
    values.set(i, converted[index[values[i]]]);
  column.type = isReal(*pick.type) ? GM_DOUBLE : *pick.type;
  column.texts = pool;
}

} // namespace gm::rt
