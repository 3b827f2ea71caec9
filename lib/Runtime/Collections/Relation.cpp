//===- Relation.cpp - The rows of a table of results ----------------------===//
//
// Rows are put in order by a sample sort, so a table reads the same whichever
// ranks and threads filled it.
//
//===----------------------------------------------------------------------===//

#include "Relation.h"

#include "gm/Runtime/Comm/Context.h"
#include "gm/Runtime/Graph/Routing.h"
#include "gm/Runtime/Support/Value.h"

using namespace gm::rt;

void gm_relation_add(gm_relation *relation, const gm_word *row) {
  if (!relation || (context == Context::Replicated && world.rank != 0))
    return;
  std::vector<gm_word> &words = relation->shares[thisThread.index].words;
  words.insert(words.end(), row, row + relation->types.size());
}

namespace {
struct RowOrder {
  /// A total order, in which NaN and -0.0 have places of their own.
  bool operator()(const gm_word *a, const gm_word *b) const {
    auto i =
        static_cast<size_t>(std::mismatch(a, a + types.size(), b).first - a);
    if (i == types.size())
      return false;
    return isReal(types[i]) ? std::strong_order(toReal(a[i]), toReal(b[i])) < 0
                            : lessWord(types[i], a[i], b[i]);
  }

  std::vector<const gm_word *>
  sortRows(const std::vector<gm_word> &words) const {
    std::vector<const gm_word *> rows;
    for (size_t at = 0; at < words.size(); at += types.size())
      rows.push_back(&words[at]);
    std::ranges::sort(rows, *this);
    return rows;
  }
  /// The words of each `stride`th row.
  std::vector<gm_word> join(const std::vector<const gm_word *> &rows,
                            size_t stride = 1) const {
    std::vector<gm_word> words;
    for (size_t i = 0; i < rows.size(); i += stride)
      words.insert(words.end(), rows[i], rows[i] + types.size());
    return words;
  }

  std::span<const gm_type> types;
};
} // namespace

void gm_relation::sort() {
  for (Share &share : shares) {
    std::vector<gm_word> words = std::move(share.words);
    sorted.insert(sorted.end(), words.begin(), words.end());
  }
  RowOrder order{types};
  std::vector<const gm_word *> rows = order.sortRows(sorted);
  if (world.size > 1) {
    constexpr int64_t kSamplesPerRank = 64;
    size_t stride = 1 + allReduce(std::ssize(rows), MPI_SUM) /
                            (kSamplesPerRank * world.size);
    std::vector<gm_word> sampled = allGatherList(order.join(rows, stride));
    std::vector<const gm_word *> samples = order.sortRows(sampled);
    Counts sent(world.size);
    for (size_t rank = 0; const gm_word *row : rows) {
      while (rank + 1 < sent.size() &&
             !order(row, samples[samples.size() * (rank + 1) / sent.size()]))
        ++rank;
      sent[rank] += std::ssize(types);
    }
    sorted = exchangeSlices(order.join(rows), sent, exchangeCounts(sent));
    rows = order.sortRows(sorted);
  }
  sorted = order.join(rows);
}
