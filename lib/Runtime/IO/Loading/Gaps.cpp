//===- Gaps.cpp - Missing values in a sorted graph ------------------------===//
//
// A text file's empty cells are dealt with as its rows are read, where their
// line is known. These are the others.
//
//===----------------------------------------------------------------------===//

#include "Steps.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

namespace {
using Action = MissingRule::Action;

/// The missing values of one column.
struct Gaps {
  Column &column;
  const Pick &pick;
  bool isOfEdges, isStored;
  /// In this rank's part of the column, ascending.
  std::vector<int64_t> places;
};
} // namespace

/// Collective.
static std::vector<int64_t> findGaps(const Column &column, const Pick &pick,
                                     bool isStored) {
  // What `convert` stores as it finds it needs no look.
  if (!isStored || pick.takesEmpty || column.type == GM_LONG ||
      (!pick.type && pick.missing.action == Action::Keep))
    return column.absentRows;
  std::unordered_set<int64_t> missingWords;
  if (column.texts) {
    std::vector<int64_t> words = distinctValues(column.values);
    Strings texts = column.textsOf(words);
    for (size_t i = 0; i < words.size(); ++i)
      if (pick.type.value_or(GM_STRING) == GM_STRING
              ? column.hasEmptyGaps && texts[i].empty()
              : isMissingNumber(texts[i]))
        missingWords.insert(words[i]);
  }
  std::vector<int64_t> places = column.absentRows;
  for (size_t i = 0; i < column.values.size(); ++i)
    if (column.texts ? missingWords.contains(column.values[i])
                     : std::isnan(toReal(column.values[i])))
      places.push_back(static_cast<int64_t>(i));
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  return places;
}

/// Collective: marks the nodes that only the marked edges had brought in, as if
/// their rows had never been read.
static void removeUnlistedNodes(const SortedGraph &graph,
                                const Integers &isListed, Removals &marks) {
  const Rows &out = graph.out;
  std::vector<bool> stays(out.size());
  Integers kept(out.targets.size(), out.targets.isWide());
  size_t count = 0;
  for (size_t row = 0; row < out.size(); ++row) {
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      if (marks.edges[at])
        continue;
      stays[row] = true;
      kept.put(count++, out.targets[at]);
    }
  }
  kept.truncate(count);
  std::vector<int64_t> targets = distinctValues(kept);
  Routing routing(targets.size(),
                  [&](size_t i) { return graph.homes().partOf(targets[i]); });
  for (int64_t node : routing.send(targets))
    stays[node - graph.homes().first()] = true;
  for (size_t row = 0; row < out.size(); ++row)
    if (!stays[row] && !isListed[row])
      marks.nodes[row] = true;
}

/// Collective: marks what `--missing skip` leaves out, with the edges at a
/// node.
static Removals findRemovals(const SortedGraph &graph,
                             const std::vector<Gaps> &all) {
  const Rows &out = graph.out;
  Removals marks{std::vector<bool>(out.size()),
                 std::vector<bool>(out.offsets[out.size()])};
  for (const Gaps &gaps : all)
    if (gaps.pick.missing.action == Action::Skip)
      for (int64_t place : gaps.places)
        (gaps.isOfEdges ? marks.edges : marks.nodes)[place] = true;
  if (auto *isListed = findRequested(graph.nodeColumns, Column::kIsListed))
    removeUnlistedNodes(graph, isListed->values, marks);
  std::vector<int64_t> targets = distinctValues(out.targets);
  auto isGone = fetch<std::vector<int64_t>>(
      graph.homes(), targets,
      [&](int64_t offset) -> int64_t { return marks.nodes[offset]; });
  WordIndex index(targets);
  for (size_t row = 0; row < out.size(); ++row)
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at)
      if (marks.nodes[row] || isGone[index[out.targets[at]]] != 0)
        marks.edges[at] = true;
  return marks;
}

/// Collective: names the first gap, of which some rank has one.
[[noreturn]] static void refuseGaps(const SortedGraph &graph,
                                    const Gaps &gaps) {
  const Rows &out = graph.out;
  int64_t place = gaps.places.empty() ? 0 : gaps.places[0];
  std::vector<int64_t> nodes;
  if (!gaps.places.empty() && gaps.isOfEdges)
    nodes = {graph.homes().first() +
                 (std::ranges::upper_bound(out.offsets, place) -
                  out.offsets.begin() - 1),
             out.targets[place]};
  else if (!gaps.places.empty())
    nodes = {graph.homes().first() + place};
  Strings ids = graph.ids.textsOf(nodes);
  int64_t others = allReduce(std::ssize(gaps.places), MPI_SUM) - 1;
  std::optional<InputError> failure;
  if (!nodes.empty()) {
    bool hasRow = !std::ranges::binary_search(gaps.column.absentRows, place);
    std::string what = gaps.isOfEdges ? concat("the edge from ", quote(ids[0]),
                                               " to ", quote(ids[1]))
                                      : concat("node ", quote(ids[0]));
    failure = InputError(
        concat(gaps.column.describe(), ": the value is missing for ", what,
               hasRow ? "" : ", which has no row",
               others == 0 ? "" : concat(", and for ", others, " more"),
               adviceOnMissing(gaps.isOfEdges ? "such edges"
                                              : "such nodes and their edges")),
        gaps.column.file);
  }
  agreeOn(failure);
  std::abort();
}

/// Collective.
static void fillGaps(Gaps &gaps) {
  Column &column = gaps.column;
  const Pick &pick = gaps.pick;
  bool isFilled = pick.missing.action == Action::Fill;
  if (!isFilled && pick.type)
    return;
  std::string text = isFilled ? pick.missing.value : column.texts ? "" : "nan";
  gm_type type = pick.type.value_or(column.type);
  if (column.type == GM_LONG && (!pick.type || isReal(type))) {
    Extent extent{0, 0};
    extent.add(column.values);
    bool isExact =
        isExactAsReal(extent.least) && isExactAsReal(extent.greatest);
    if (toPlainInteger(text))
      type = GM_LONG;
    else if (!pick.type)
      type = onAnyRank(!isExact) ? GM_STRING : GM_DOUBLE;
    if (isReal(type)) {
      for (size_t i = 0; i < column.values.size(); ++i)
        column.values.set(i, toWord(static_cast<double>(column.values[i])));
      column.type = GM_DOUBLE;
    }
    convertColumn(column, {column, type, column.request});
  }
  column.hasEmptyGaps |= !isFilled;
  gm_word word = 0;
  try {
    if (!column.texts)
      word = parseNumberOrDate(text, type, pick.dates);
    else if (isFilled)
      word = column.texts->add(text, 0);
  } catch (const InputError &error) {
    throw SharedError(
        concat("--missing, for ", column.describe(), ": ", error.what()));
  }
  for (int64_t place : gaps.places)
    column.values.set(place, word);
}

/// Collective.
static std::vector<Gaps> findAllGaps(SortedGraph &graph,
                                     const Readers &readers) {
  std::vector<Gaps> all;
  for (gm_type key : {GM_NODE, GM_EDGE}) {
    std::vector<Column> &columns =
        key == GM_NODE ? graph.nodeColumns : graph.out.columns;
    std::map<std::tuple<std::string, int, int>, Column *> byOrigin;
    for (Column &column : columns)
      byOrigin[{column.file, column.position, column.request}] = &column;
    for (const ColumnChoice *choice : readers.choicesOf(key)) {
      for (const Pick &pick : choice->picked) {
        Column &column = *byOrigin.at(
            {pick.heading.file, pick.heading.position, pick.request});
        auto nonWeight = choice->nonWeights.find(column.position);
        if (nonWeight != choice->nonWeights.end())
          column.nonWeight = nonWeight->second;
        all.push_back({column, pick, key == GM_EDGE, choice->isStored,
                       findGaps(column, pick, choice->isStored)});
      }
    }
  }
  return all;
}

void settleGaps(SortedGraph &graph, const Readers &readers, Homes homes) {
  std::vector<Gaps> all = findAllGaps(graph, readers);
  bool removes = onAnyRank(std::ranges::any_of(all, [](const Gaps &gaps) {
    return gaps.pick.missing.action == Action::Skip && !gaps.places.empty();
  }));
  Removals marks = removes ? findRemovals(graph, all) : Removals();

  int64_t filled = 0;
  for (Gaps &gaps : all) {
    const std::vector<bool> &isGone =
        gaps.isOfEdges ? marks.edges : marks.nodes;
    if (removes)
      std::erase_if(gaps.places, [&](int64_t place) { return isGone[place]; });
    int64_t count = allReduce(std::ssize(gaps.places), MPI_SUM);
    Action action = gaps.pick.missing.action;
    if (count != 0 && action == Action::Stop)
      refuseGaps(graph, gaps);
    if (gaps.isStored)
      convertColumn(gaps.column, gaps.pick, /*hasGaps=*/true);
    if (count != 0)
      fillGaps(gaps);
    filled += action == Action::Fill ? count : 0;
    gaps.column.absentRows = {};
  }

  std::vector<std::string> &remarks =
      (readers.nodeTable ? readers.nodeTable : readers.graph)->account.remarks;
  if (filled != 0)
    remarks.push_back(concat("filled in ", countOf(filled, "missing value")));
  if (!removes)
    return;
  auto count = [](const std::vector<bool> &gone, std::string_view noun) {
    return countOf(allReduce(std::ranges::count(gone, true), MPI_SUM), noun);
  };
  std::string nodes = count(marks.nodes, "node");
  remarks.push_back(concat("left out ", nodes, " and ",
                           count(marks.edges, "edge"), " for missing values"));
  graph = sortGraph(unsortGraph(std::move(graph), false, marks), homes);
}

} // namespace gm::rt
