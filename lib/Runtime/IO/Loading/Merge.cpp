//===- Merge.cpp - One edge for all that are parallel ---------------------===//
//
// Parallel edges lie side by side in a sorted row, in the order of the input,
// so the result does not depend on the ranks.
//
//===----------------------------------------------------------------------===//

#include "Steps.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

using How = MergeRule::How;

namespace {
/// Merges the values of one column.
struct Merger {
  gm_word merge(int64_t first, int64_t end) const;
  gm_word add(gm_word a, gm_word b) const;

  Column &column;
  How how = How::First;
  /// Such rows count as not there. Otherwise a gap among them stays one.
  bool skipsGaps = false;
};
} // namespace

gm_word Merger::add(gm_word a, gm_word b) const {
  if (column.type == GM_DOUBLE)
    return toWord(toReal(a) + toReal(b));
  gm_word sum = 0;
  if (__builtin_add_overflow(a, b, &sum) ||
      (column.type == GM_INT && !std::in_range<int32_t>(sum)))
    throw InputError(concat(column.describe(),
                            ": the sum of parallel edges is "
                            "too large for its type; --merge has other ways"),
                     column.file);
  return sum;
}

gm_word Merger::merge(int64_t first, int64_t end) const {
  gm_word merged = column.values[first];
  int64_t count = 0;
  for (int64_t at = first; at < end; ++at) {
    gm_word word = column.values[at];
    if (column.isGap(word) && !skipsGaps)
      return word;
    if (column.isGap(word))
      continue;
    if (count++ == 0)
      merged = word;
    else if (how == How::Sum || how == How::Mean)
      merged = add(merged, word);
    else if (how != How::First)
      merged = reduceWord(how == How::Min ? GM_MIN : GM_MAX, column.type,
                          merged, word);
  }
  return how == How::Mean && count > 1
             ? toWord(toReal(merged) / static_cast<double>(count))
             : merged;
}

/// Collective.
static Merger mergerOf(Column &column, const ReadOptions &options,
                       const ColumnRequests &requests) {
  Merger merger{column, How::Min};
  if (column.request == Column::kRowNumbers)
    return merger;
  const ColumnRequest *request =
      column.request >= 0 ? &requests.list[column.request] : nullptr;
  bool isAmount = !column.texts && column.type != GM_BOOL && !column.holdsTimes;
  std::optional<How> own;
  merger.how = isAmount ? How::Sum : How::First;
  for (const MergeRule &rule : options.merges) {
    if (namesColumn(rule.column, column) ||
        (request && rule.column == request->name))
      own = rule.how;
    else if (rule.column.empty() && isAmount)
      merger.how = rule.how;
  }
  merger.how = own.value_or(merger.how);
  bool adds = merger.how == How::Sum || merger.how == How::Mean;
  if ((column.texts && merger.how != How::First) ||
      (column.type == GM_BOOL && adds) ||
      (merger.how == How::Mean && request && !isReal(request->type)))
    throw SharedError(concat("--merge: ", column.describe(), " is read as a ",
                             typeName(column.type),
                             ", which cannot be merged so"));
  if (merger.how == How::Mean && column.type == GM_LONG) {
    for (size_t at = 0; at < column.values.size(); ++at)
      column.values.set(at, toWord(static_cast<double>(column.values[at])));
    column.type = GM_DOUBLE;
  }
  column.lostTerms = column.texts && !own;
  merger.skipsGaps = ruleFor(options, column).value_or(MissingRule()).action ==
                     MissingRule::Action::Skip;
  return merger;
}

std::string mergeParallelEdges(SortedGraph &graph, const ReadOptions &options,
                               const ColumnRequests &requests) {
  Rows &out = graph.out;
  std::vector<Merger> mergers;
  mergers.reserve(out.columns.size());
  for (Column &column : out.columns)
    mergers.push_back(mergerOf(column, options, requests));
  int64_t kept = 0, loops = 0, first = 0;
  together([&] {
    for (size_t row = 0; row < out.size(); ++row) {
      for (int64_t end = first; first < out.offsets[row + 1]; first = end) {
        int64_t target = out.targets[first];
        while (end < out.offsets[row + 1] && out.targets[end] == target)
          ++end;
        if (std::cmp_equal(target - graph.homes().first(), row)) {
          loops += end - first;
          continue;
        }
        for (const Merger &merger : mergers)
          merger.column.values.set(kept, merger.merge(first, end));
        out.targets.put(kept++, target);
      }
      out.offsets[row + 1] = kept;
    }
  });
  for (Integers *array : out.arrays())
    array->truncate(kept);
  graph.symmetric = graph.symmetric || isSymmetric(out, graph.homes());
  int64_t merged = allReduce(first - kept - loops, MPI_SUM);
  return concat("merged ", countOf(merged, "edge"), " into others and dropped ",
                countOf(allReduce(loops, MPI_SUM), "self-loop"));
}

} // namespace gm::rt
