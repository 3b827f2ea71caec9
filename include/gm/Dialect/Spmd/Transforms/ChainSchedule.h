//===- ChainSchedule.h - The fewest rounds for chains -----------*- C++ -*-===//
//
// The logic is Palgol's (Zhang, Ko and Hu, 2017, section 3.1). K(v, e) says
// that for every u, the node v(u) knows e(u). Only two forms arise from a goal
// K(u, e):
//
//   the *value* of e, K(u, e), which is a property of every node; and
//   the *route* to w, K(w, u), which is a request from u that waits at w(u).
//
// With e = w followed by r, the value of e is one reply from the route to w
// with the value of r. The route to e is one hop from the route to w along the
// value of r, where w may be empty.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_CHAINSCHEDULE_H
#define GM_DIALECT_SPMD_TRANSFORMS_CHAINSCHEDULE_H

#include <map>
#include <vector>

namespace gm::spmd {

/// Properties in the order in which they are read: {D, E} is E[D[u]].
using Chain = std::vector<unsigned>;

class ChainSchedule {
public:
  struct Step {
    enum Kind : unsigned char { Route, Value };
    Kind kind;
    /// From 1.
    unsigned round;
    /// It gives the route to, or the value of, `start` followed by `rest`.
    Chain start, rest;
  };

  /// Plans the value of `chain`, reusing steps that are planned already.
  void add(const Chain &chain) { plan(Step::Value, chain); }

  /// Each comes after those that it needs.
  const std::vector<Step> &getSteps() const { return steps; }
  unsigned getNumRounds() const;

private:
  using Goal = std::pair<Step::Kind, Chain>;

  static bool isGiven(Step::Kind kind, const Chain &chain);
  unsigned roundsFor(Step::Kind kind, const Chain &chain);
  unsigned roundsBySplit(const Chain &chain, unsigned split);
  void plan(Step::Kind kind, const Chain &chain);

  std::map<Goal, unsigned> fewestRounds;
  std::map<Goal, bool> planned;
  std::vector<Step> steps;
};

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_CHAINSCHEDULE_H
