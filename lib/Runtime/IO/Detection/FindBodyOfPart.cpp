//===- FindBodyOfPart.cpp - Where the rows start in a later part ----------===//
//
// Either each part has the header, as Spark writes them, or only the first, as
// `split` leaves them. A part is too short to be judged by itself, so its first
// row is compared with what is known of the table.
//
//===----------------------------------------------------------------------===//

#include "Sample.h"

#include "Names.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

static std::string plainName(std::string_view name) {
  return lowerCase(withoutTypeSuffix(trim(name)));
}

static bool isHeaderOf(const std::vector<std::string> &fields,
                       const TableLayout &layout) {
  for (size_t field = 0; field < std::max(fields.size(), layout.width());
       ++field) {
    std::string own = field < fields.size() ? plainName(fields[field]) : "";
    std::string name =
        field < layout.width() ? plainName(layout.names[field]) : "";
    if (own != name && !(field == 0 && own.empty() && name == "index"))
      return false;
  }
  return true;
}

static bool couldBeRow(const Record &record, const TableLayout &layout) {
  bool mayBeShort = layout.hasHeader && layout.separator != kBlanks;
  if (record.fields.size() <
          (mayBeShort ? layout.idFields.size() : layout.width()) ||
      (record.width() > layout.width() &&
       !hasCommentMark(record.fields[layout.width()])) ||
      (layout.idFields.size() == 2 && isKnownHeader(record.fields, 2)))
    return false;
  for (size_t field = 0; field < std::min(record.width(), layout.width());
       ++field) {
    const std::string &text = record.fields[field];
    if (isMissingNumber(text) || looksNumeric(text))
      continue;
    if (layout.fields[field].isNumeric ||
        std::ranges::count(layout.names, plainName(text), plainName))
      return false;
  }
  return true;
}

TextPosition findBodyOfPart(const TextFile &file, size_t index,
                            const TableLayout &layout) {
  TableHints hints;
  hints.idFields = layout.idFields.size();
  hints.start = hints.idFields == 2 ? afterSkipped(file) : file.start;
  hints.separator = layout.separator;
  Sample sample = takeSample(file, hints);
  auto refuse = [&](std::string_view what, std::vector<std::string> own) {
    auto spell = [&](std::vector<std::string> fields) {
      return quote(
          Record{std::move(fields), {}, {}, {}}.text(layout.separator));
    };
    std::vector<std::string> names = layout.names;
    names.resize(layout.width());
    layout.parts->refuseDisagreement(
        index, layout.leadPart, concat(what, ' ', spell(std::move(own))),
        layout.firstRow.empty() ? spell(names)
                                : "the row " + spell(layout.firstRow));
  };
  if (layout.isNamedInComment && !sample.comment.empty() &&
      !isHeaderOf(sample.comment, layout))
    refuse("the columns", sample.comment);
  if (sample.records.empty() || layout.hasDicts)
    return hints.start;
  for (const Record &record : sample.records) {
    if (layout.hasHeader && isHeaderOf(record.fields, layout))
      return record.end;
    if (record.width() >= layout.width() ||
        &record - sample.records.data() >= layout.titles)
      break;
  }
  if (layout.hasHeaderInAllParts || !couldBeRow(sample.records[0], layout))
    refuse("the first line", sample.records[0].fields);
  return hints.start;
}

} // namespace gm::rt
