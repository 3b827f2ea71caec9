//===- OtherForms.cpp - Files that only look like edge lists --------------===//

#include "Evidence.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

/// Three rows of three numbers are as often a triangle with weights, so a small
/// square needs the zeros that a matrix has and an edge list rarely does.
static bool isMatrix(const Sample &sample, const Columns &columns) {
  std::span<const Record> rows = columns.rows;
  size_t width = columns.names.size(), zeros = 0, ones = 0, onDiagonal = 0;
  auto labelsRow = [&](const Record &row) {
    size_t field = &row - rows.data() + 1;
    return field < width && row.fields[0] == columns.names[field];
  };
  bool isSquare = sample.isWholeFile ? rows.size() + columns.hasNames == width
                                     : rows.size() < width;
  if (width < 3 || rows.size() < 2)
    return false;
  if (columns.hasNames && isSquare && std::ranges::all_of(rows, labelsRow))
    return true;
  // A header may list the nodes, or pandas' numbers for them pass for a row.
  if (columns.hasNames)
    isSquare = rows.size() == width;
  else if (rows.size() == width + 1 && rows[0].fields[0] == "0")
    isSquare = rows[0].fields.back() == std::to_string(width - 1) && width > 3;
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t field = 0; field < rows[row].width(); ++field) {
      auto value = toNumber(rows[row].fields[field], DecimalMark::LikelyPoint);
      if (!value)
        return false;
      zeros += *value == 0;
      ones += *value == 1;
      onDiagonal += *value == 0 && row == field;
    }
  }
  size_t cells = rows.size() * width;
  if (rows.size() < 3 ||
      (columns.hasNames && !namedEnds(columns.names).empty()))
    return false;
  if (zeros + ones == cells)
    return true;
  return isSquare && (onDiagonal == rows.size() || 2 * zeros + 1 >= cells ||
                      (width > 4 && !columns.hasNames));
}

/// An id such as "(0, 1)", which the separator has cut.
static const Record *findCutId(const Columns &columns) {
  for (const Record &row : columns.rows) {
    for (size_t field = 0; field < std::min<size_t>(2, row.width()); ++field) {
      const std::string &id = row.fields[field];
      char close = id.starts_with('(') ? ')' : id.starts_with('[') ? ']' : 0;
      auto closes = [&](auto &text) { return text.find(close) < text.size(); };
      if (close && !row.quoted[field] && !closes(id) &&
          std::any_of(&id, row.fields.data() + row.fields.size(), closes))
        return &row;
    }
  }
  return nullptr;
}

/// In igraph's LGL, a line "# a" is followed by the neighbours of a.
static bool isLgl(const TextFile &file, const Sample &sample,
                  const Columns &columns) {
  if (!sample.startsWithComment || sample.oneWordComments.empty() ||
      sample.oneWordComments.size() != sample.comments ||
      sample.separator != kBlanks || sample.fieldCount > 2 || columns.hasNames)
    return false;
  const Profile &first = columns.profiles[0], &second = columns.profiles[1];
  auto isNode = [&](const std::string &word) {
    return first.values.contains(word) || first.matchesPattern(word);
  };
  return textExtensionOf(file.path()) == ".lgl" ||
         second.kind == Profile::Kind::Real ||
         (second.isNumeric() && !first.isNumeric() && sample.comments > 1) ||
         (second.isNumeric() &&
          std::ranges::any_of(sample.oneWordComments, isNode));
}

void refuseOtherForms(const TextFile &file, const Sample &sample,
                      const Columns &columns) {
  const ReadOptions &options = file.options;
  if (sample.hasDicts ||
      (!options.sourceColumn.empty() && !options.targetColumn.empty()))
    return;
  if (const Record *row = findCutId(columns); row && !options.separator)
    throw InputError(concat("the ids in ", quote(row->text(sample.separator)),
                            " seem to hold the separator; put each in quotes, "
                            "or name the real one with --separator"),
                     file.at(row->line()));
  if (!options.format.empty() && options.format != "auto")
    return;
  if (isMatrix(sample, columns))
    throw InputError(
        "this looks like an adjacency matrix; say --format matrix, "
        "or --format edges if each row is an edge",
        file.path());
  if (isLgl(file, sample, columns))
    throw InputError("this looks like LGL, which is not read; export the edges "
                     "as CSV, or say --format edges if each row is an edge",
                     file.path());
}

} // namespace gm::rt
