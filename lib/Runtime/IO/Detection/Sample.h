//===- Sample.h - The first rows of a table, and its separator --*- C++ -*-===//

#ifndef GM_RUNTIME_IO_SAMPLE_H
#define GM_RUNTIME_IO_SAMPLE_H

#include "Tables/Table.h"
#include "Text/PythonDict.h"

namespace gm::rt {

/// Columns further right than this are judged by their names alone.
constexpr size_t kMostWeighed = 64;

struct Record {
  int64_t line() const { return start.linesBefore + 1; }
  /// The fields joined again, for a message.
  std::string text(char separator) const;
  /// How many fields there are, disregarding empty ones at the end.
  size_t width() const;
  /// Whether the first `count` fields are integers.
  bool startsWithIntegers(size_t count) const;
  bool hasNumber() const;

  std::vector<std::string> fields;
  std::vector<bool> quoted;
  TextPosition start, end;
};

/// Whether the text is a number in any spelling.
bool looksNumeric(std::string_view text);

/// Whether these names are well known: "source" and "target" for edges, say, or
/// "id" for nodes.
bool isKnownHeader(const std::vector<std::string> &names, size_t idFields);

/// The start of a file, as it looks with one separator.
struct Sample {
  Sample(const TextFile &file, const TableHints &hints, char separator);
  /// Of a file that is no text.
  Sample(std::vector<Record> records, bool isWholeFile)
      : separator(','), records(std::move(records)), isWholeFile(isWholeFile) {}

  char separator;
  /// Without comments and blank rows.
  std::vector<Record> records;
  bool isWholeFile = false;
  /// The rows are NetworkX's. Their dictionaries have become fields, and these
  /// are the names of all fields.
  bool hasDicts = false;
  std::vector<std::string> dictKeys;

  /// The fields of a comment above the records that is a well-known header.
  std::vector<std::string> comment;
  /// What those before the records say about direction.
  DirectionClaim claim;
  /// How many comments there are, and those that are one word.
  size_t comments = 0;
  std::vector<std::string> oneWordComments;
  bool startsWithComment = false;
  /// The first that could be a row, as "#tag other" could.
  std::optional<TextPosition> firstTag;

  /// The commonest number of fields, and how many records have it.
  size_t fieldCount = 0;
  size_t agreeing = 0;
  /// How many of those have integer ids, and how many only numbers.
  size_t withIntegerIds = 0;
  size_t withOnlyNumbers = 0;
  /// The record that is a header with well-known names.
  std::optional<size_t> knownHeader;
  /// Where a record starts that could not be split, and ended the sample.
  std::optional<TextPosition> brokenRecord;

private:
  void read(const TextFile &file, const TableHints &hints);
  bool isComment(std::string_view line, const ReadOptions &options) const;
  void addComment(std::string_view line, TextPosition start, size_t idFields);
  void addDictRow(const DictRow &row, Record &record);
  void count(size_t idFields);
  void findKnownHeader(size_t idFields);
};

/// The sample with the separator that makes most sense of the file.
Sample takeSample(const TextFile &file, TableHints hints);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_SAMPLE_H
