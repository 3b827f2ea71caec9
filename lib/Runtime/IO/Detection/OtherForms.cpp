//===- OtherForms.cpp - Files that only look like edge lists --------------===//

#include "Evidence.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

/// The cells from column `first` on, or nothing unless all are numbers.
static std::vector<std::vector<double>> numbersOf(std::span<const Record> rows,
                                                  size_t first, size_t width) {
  std::vector<std::vector<double>> cells;
  for (const Record &row : rows) {
    if (row.width() != first + width)
      return {};
    cells.emplace_back();
    for (const std::string &text :
         std::span(row.fields).subspan(first, width)) {
      std::optional<double> value = toNumber(text, DecimalMark::LikelyPoint);
      if (!value)
        return {};
      cells.back().push_back(*value);
    }
  }
  return cells;
}

/// Three rows of three numbers are as often a triangle with weights, so a small
/// square needs the zeros or the symmetry that an edge list rarely has.
static bool isMatrix(const Sample &sample, const Columns &columns) {
  std::span<const Record> rows = columns.rows;
  const std::vector<std::string> &names = columns.names;
  auto isSquareOf = [&](size_t width) {
    return sample.isWholeFile ? rows.size() == width : rows.size() <= width;
  };
  auto labelsRow = [&](const Record &row) {
    return row.fields[0] == names[&row - rows.data() + 1];
  };
  if (names.size() < 3 || rows.size() < 2)
    return false;
  if (columns.hasNames && isSquareOf(names.size() - 1) &&
      std::ranges::all_of(rows, labelsRow))
    return true;
  size_t width = names.size() - columns.startsWithIndex;
  auto cells = numbersOf(rows, columns.startsWithIndex, width);
  if (cells.size() < 3 || width < 3 || !namedEnds(names).empty())
    return false;
  // pandas' numbers for the columns pass for a row.
  bool isSquare =
      isSquareOf(width) ||
      (rows.size() == width + 1 && width > 3 && rows[0].fields[0] == "0" &&
       rows[0].fields.back() == std::to_string(width - 1));
  size_t zeros = 0, ones = 0, onDiagonal = 0, mirrored = 0,
         all = rows.size() * width;
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t j = 0; j < width; ++j) {
      zeros += cells[i][j] == 0;
      ones += cells[i][j] == 1;
      onDiagonal += cells[i][j] == 0 && i == j;
      mirrored += i < width && j < rows.size() && cells[i][j] == cells[j][i];
    }
  }
  bool isSymmetric =
      mirrored == all &&
      (width > 3 || columns.profiles[0].kind == Profile::Kind::Real);
  return zeros + ones == all ||
         (isSquare && (onDiagonal == rows.size() || 2 * zeros + 1 >= all ||
                       isSymmetric || (width > 4 && !columns.hasNames)));
}

static bool namesBothEnds(const ReadOptions &options) {
  return !options.sourceColumn.empty() && !options.targetColumn.empty();
}

void refuseCutIds(const TextFile &file, const Sample &sample) {
  if (sample.hasDicts || file.options.separator || namesBothEnds(file.options))
    return;
  for (const Record &row :
       std::span(sample.records).subspan(sample.knownHeader.value_or(0))) {
    for (size_t field = 0; field < std::min<size_t>(2, row.width()); ++field) {
      const std::string &id = row.fields[field];
      char close = id.starts_with('(') ? ')' : id.starts_with('[') ? ']' : 0;
      auto closes = [&](auto &text) { return text.find(close) < text.size(); };
      if (close && !row.quoted[field] && !closes(id) &&
          row.fields.size() == sample.fieldCount &&
          std::any_of(&id, row.fields.data() + row.fields.size(), closes))
        throw InputError(
            concat("the ids in ", quote(row.text(sample.separator)),
                   " seem to hold the separator; put each in quotes, "
                   "or name the real one with --separator"),
            file.at(row.line()));
    }
  }
}

/// In igraph's LGL, a line "# a" is followed by the neighbours of a.
static bool isLgl(const TextFile &file, const Sample &sample,
                  const Columns &columns) {
  if (sample.startsWithComment && textExtensionOf(file.path()) == ".lgl")
    return true;
  if (!sample.startsWithComment || sample.oneWordComments.empty() ||
      sample.oneWordComments.size() != sample.comments ||
      sample.separator != kBlanks || sample.fieldCount > 2 || columns.hasNames)
    return false;
  const Profile &first = columns.profiles[0], &second = columns.profiles[1];
  auto isNode = [&](const std::string &word) {
    return first.values.contains(word) || first.matchesPattern(word);
  };
  return second.kind == Profile::Kind::Real ||
         (second.isNumeric() && !first.isNumeric() && sample.comments > 1) ||
         (second.isNumeric() &&
          std::ranges::any_of(sample.oneWordComments, isNode));
}

void refuseOtherForms(const TextFile &file, const Sample &sample,
                      const Columns &columns) {
  const ReadOptions &options = file.options;
  if (sample.hasDicts || namesBothEnds(options) ||
      !isOneOf(options.format, {"", "auto"}))
    return;
  if (!columns.rows.empty() &&
      std::ranges::all_of(columns.rows, [](const Record &row) {
        return row.fields[0].ends_with(':');
      }))
    throw InputError("this looks like an adjacency list; say --format adj, or "
                     "--format edges if each row is an edge",
                     file.path());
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
