//===- Sample.h - The first rows of a table, and its separator --*- C++ -*-===//

#ifndef GM_RUNTIME_IO_SAMPLE_H
#define GM_RUNTIME_IO_SAMPLE_H

#include "Table.h"

namespace gm::rt {

struct Record {
  /// How many fields there are, disregarding empty ones at the end.
  size_t width() const;
  /// Whether the first `count` fields are integers.
  bool startsWithIntegers(size_t count) const;
  bool hasNumber() const;

  std::vector<std::string> fields;
  TextPosition start, end;
};

/// Whether the text is a number in any spelling.
bool looksNumeric(std::string_view text);

/// The fields that a header with these names gives to the ids, if the names are
/// well known: "source" and "target" for edges, say, or "id" for nodes.
std::optional<std::vector<size_t>>
findIdFields(const std::vector<std::string> &names, size_t idFields);

/// Whether the name is well known for an edge's source (0) or target (1).
bool namesEnd(std::string_view name, size_t end);

/// The start of a file, as it looks with one separator.
struct Sample {
  Sample(const TextFile &file, const TableHints &hints, char separator);

  char separator;
  /// Without comments and blank rows.
  std::vector<Record> records;
  /// The fields of the last comment before them.
  std::vector<std::string> comment;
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
  void read(const TextFile &file, TextPosition start);
  void count(size_t idFields);
  void findKnownHeader(size_t idFields);
};

/// The sample with the separator that makes most sense of the file.
Sample takeSample(const TextFile &file, TableHints hints);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_SAMPLE_H
