//===- FindNodeId.cpp - Which column of a node table is the id ------------===//
//
// The one called "id", "node" or "vertex", and else the first, unless the ids
// in the edges are found in another.
//
//===----------------------------------------------------------------------===//

#include "Evidence.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

static size_t usualIdField(const Columns &columns) {
  const std::vector<Meaning> &meanings = columns.meanings;
  if (auto named = std::ranges::find(meanings, Meaning::NodeId);
      named != meanings.end())
    return named - meanings.begin();
  // A data frame's index holds the ids unless the next column does.
  bool isNext =
      columns.startsWithIndex &&
      (meanings[1] == Meaning::Id || meanings[1] == Meaning::Entity) &&
      columns.profiles[1].values.size() == columns.rows.size();
  return isNext && columns.profiles[0].kind != Profile::Kind::Text;
}

size_t findNodeId(const Input &file, const TableHints &hints,
                  const Sample &sample, const Columns &columns) {
  if (!hints.idColumn.empty())
    return chosenField(file, columns, "--nodes-id", hints.idColumn);
  const std::vector<Profile> &profiles = columns.profiles;
  size_t usual = usualIdField(columns);
  auto matchesOf = [&](size_t field) {
    return std::ranges::count_if(profiles[field].values, [&](auto id) {
      return hints.edgeIds.contains(std::string(id));
    });
  };
  auto refuse = [&](const std::string &reason) {
    throw InputError(concat("cannot tell which column has the nodes' ids: ",
                            reason, "; name it with --nodes-id"),
                     file.path());
  };
  bool isNamed = columns.meanings[usual] == Meaning::NodeId;
  if (columns.isAmount(usual) || columns.isTime(usual))
    refuse(concat(columns.describe(usual), " holds amounts or times"));

  int64_t matches = matchesOf(usual);
  std::vector<size_t> rivals;
  for (size_t field = 0; field < std::min(profiles.size(), kMostWeighed);
       ++field) {
    const Profile &column = profiles[field];
    if (field == usual || column.values.size() != columns.rows.size() ||
        columns.isAmount(field) || columns.isTime(field))
      continue;
    // Integers match by chance, the more so in a sample.
    bool isText = column.kind == Profile::Kind::Text;
    bool mayBeId = columns.meanings[field] == Meaning::Id ||
                   (columns.startsWithIndex && field < 2);
    bool matchesBetter =
        matchesOf(field) > (sample.isWholeFile ? 1 : 2) * matches;
    constexpr int64_t kBeyondChance = 20;
    bool matchesAlone =
        matches == 0 && (profiles[usual].kind == Profile::Kind::Text ||
                         matchesOf(field) >= kBeyondChance);
    if (matchesBetter &&
        (isText ||
         (!isNamed && (mayBeId || sample.isWholeFile || matchesAlone))))
      rivals.push_back(field);
    else if (!isNamed && !sample.isWholeFile && mayBeId &&
             (profiles[usual].isCounter || !profiles[usual].isKey()))
      refuse(concat("it could be ", columns.describe(usual), " or ",
                    columns.describe(field)));
  }
  if (rivals.empty())
    return usual;
  bool isEvident = profiles[rivals[0]].kind == Profile::Kind::Text ||
                   columns.meanings[rivals[0]] == Meaning::Id;
  if (rivals.size() > 1 || matches != 0 || !isEvident)
    refuse(concat("the edges name more nodes of ", columns.describe(rivals[0]),
                  " than of ", columns.describe(usual)));
  return rivals[0];
}

} // namespace gm::rt
