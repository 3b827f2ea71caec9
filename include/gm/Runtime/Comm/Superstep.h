//===- Superstep.h - One exchange, with many parts --------------*- C++ -*-===//
//
// Independent exchanges, such as an outbox, a refresh and the test for a loop's
// end, share one superstep. Each of these *parts* joins it, in the same order
// on all ranks, and addresses ranks as in a `Round`. How that travels depends
// on how far the parts reach:
//
//   neighbours only   Straight. The reductions take one collective, which also
//                     announces the messages, so that no empty one is sent.
//   all of few ranks  Straight, and the reductions go in the same messages.
//   all of many       In two rounds, through the relays of `Grid.h`. Only long
//                     blocks go straight.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_SUPERSTEP_H
#define GM_RUNTIME_COMM_SUPERSTEP_H

#include "gm/Runtime/Comm/Grid.h"
#include "gm/Runtime/Comm/Round.h"
#include "gm/Runtime/Support/Reductions.h"

#include <optional>

namespace gm::rt {

class Superstep : public Round {
public:
  Superstep() : Round(kLongestCopy) {}

  /// For a part that may have something for any rank.
  void reachAll() { reachesAll = true; }
  /// The same, for one that adds a section for each.
  void expectAll();
  /// A block each way, which `run` may leave in flight.
  void overlap(Transfer sent, Transfer received);
  /// Reduces words over all ranks. They are ready when `run` returns.
  void reduce(gm_word *words, ReductionPlan plan);

  /// Only if `world.usesGrid`: the two rounds, for a part that has work for the
  /// relays. It joins the second in a callback of the first.
  Round &toRelays(Side side) {
    relaySide = side;
    return relayRounds[0];
  }
  Round &fromRelays() { return relayRounds[1]; }

  /// Notes that a part moves data of the graph. Without one, the superstep
  /// counts as a plain collective.
  void markBulk() { isBulk = true; }

  /// Collective.
  void run();
  /// The same, for a caller that does the counting.
  void runUncounted();

private:
  /// A shorter block is quicker to copy into a message than to send apart.
  static constexpr size_t kLongestCopy = 16384;

  void reduceAndAnnounce();
  void reduceInMessages();
  void reduceThroughRelays(const Grid &grid);
  void forwardThroughRelays(const Grid &grid);
  /// Reduces the next section from each of `ranks`, in their order.
  template <typename Ranks>
  void combineSections(Round &round, const Ranks &ranks);

  Round relayRounds[2]{Round(SIZE_MAX), Round(SIZE_MAX)};
  std::optional<Side> relaySide;
  std::vector<Transfer> lateSends, lateReceives;
  /// The words of all reductions in a row, and where each belongs.
  std::vector<gm_word> words;
  std::vector<ReductionPlan> plans;
  std::vector<gm_word *> destinations;
  bool reachesAll = false, isBulk = false;
};

/// The superstep that `gm_exchange` runs.
extern Superstep nextSuperstep;
/// For a callback that needs a further one.
extern Superstep extraSuperstep;

/// Collective: reduces words by several plans in a row. Every rank gets the
/// same bits, so that replicated code stays in step.
void allReduceWords(std::span<gm_word> words,
                    std::span<const ReductionPlan> plans);

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_SUPERSTEP_H
