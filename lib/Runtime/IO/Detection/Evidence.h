//===- Evidence.h - The steps of detectLayout -------------------*- C++ -*-===//
//
// A table does not say what it means, so each choice rests on evidence: the
// words of its first row (Names.h), and the values below them (Profile.h). The
// usual reading is taken unless some evidence speaks against it. If another
// reading is then named by the header, that is taken. Otherwise the step throws
// an `InputError` that gives the doubt, and the option that settles it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_DETECTION_EVIDENCE_H
#define GM_RUNTIME_IO_DETECTION_EVIDENCE_H

#include "Names.h"
#include "Profile.h"

namespace gm::rt {

/// Where a table's rows begin.
struct Body {
  /// How many records of the sample are titles.
  size_t titles = 0;
  /// The record after them is a header.
  bool hasHeader = false;
  /// The header's words are the ids of some nodes too.
  bool namesRecur = false;
  /// A comment above the rows is a header.
  bool isNamedInComment = false;
  /// One for each field; empty where the file names none.
  std::vector<std::string> names;
};
Body findBody(const TextFile &file, const TableHints &hints,
              const Sample &sample);

/// The names and the first values of a table's columns.
struct Columns {
  Columns(std::vector<std::string> names, std::span<const Record> rows);

  bool isAmount(size_t field) const;
  bool isTime(size_t field) const;
  /// "column 3 (weight)".
  std::string describe(size_t field) const;

  std::vector<std::string> names;
  std::vector<Meaning> meanings;
  std::vector<Profile> profiles;
  std::span<const Record> rows;
  bool hasNames;
  /// The first column is the index of a data frame, which has no name.
  bool startsWithIndex;
};

/// The fields of an edge's source and target.
std::vector<size_t> findEnds(const Input &file, const Sample &sample,
                             const Columns &columns);
/// The field of a node's id.
size_t findNodeId(const Input &file, const TableHints &hints,
                  const Sample &sample, const Columns &columns);

/// Throws if the separator has cut an id such as "(0, 1)".
void refuseCutIds(const TextFile &file, const Sample &sample);
/// Throws if the rows are those of another form of graph than a list of edges.
void refuseOtherForms(const TextFile &file, const Sample &sample,
                      const Columns &columns);

/// The field that an option such as `--source` names.
size_t chosenField(const Input &file, const Columns &columns,
                   std::string_view option, std::string_view choice);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_DETECTION_EVIDENCE_H
