//===- Grid.h - Reaching all ranks through a few ----------------*- C++ -*-===//
//
// The R ranks form about sqrt(R) *groups* of consecutive ones, which mostly
// share a host. All traffic from one group to another passes one *relay*, and
// no rank is the relay of two such pairs. So a rank has about 2 sqrt(R)
// partners, and the relay can merge what several send (Kale, Kumar and
// Varadarajan, "A framework for collective personalized communication", 2003).
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_GRID_H
#define GM_RUNTIME_COMM_GRID_H

#include "gm/Runtime/Comm/Comm.h"

#include <cmath>
#include <ranges>

namespace gm::rt {

/// Which of the two groups a relay is in. It is with the senders to combine
/// their updates, and with the receivers to hand a value to several.
enum class Side : uint8_t { Senders, Receivers };

class Grid {
public:
  using Ranks = std::ranges::iota_view<int, int>;

  explicit Grid(Side side) : side(side) {}

  int groupOf(int rank) const {
    return static_cast<int>(((rank + int64_t{1}) * groups - 1) / world.size);
  }
  Ranks membersOf(int group) const {
    return {startOf(group), startOf(group + 1)};
  }
  /// The relay that this rank sends to for a group, or hears a group from.
  int relayTo(int group) const { return relay(own, group); }
  int relayFrom(int group) const { return relay(group, own); }
  /// The ranks that this one is the relay of. It may have none.
  Ranks senders() const { return served(side == Side::Senders); }
  Ranks receivers() const { return served(side == Side::Receivers); }

  const int groups = static_cast<int>(std::sqrt(world.size));

private:
  int startOf(int group) const {
    return static_cast<int>(int64_t{group} * world.size / groups);
  }
  int relay(int from, int to) const {
    return side == Side::Senders ? startOf(from) + to : startOf(to) + from;
  }
  Ranks served(bool isOwnGroup) const {
    int other = world.rank - startOf(own);
    return other < groups ? membersOf(isOwnGroup ? own : other) : Ranks();
  }

  const Side side;
  const int own = groupOf(world.rank);
};

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_GRID_H
