//===- Tags.h - The tags of all point-to-point messages ---------*- C++ -*-===//
//
// Protocols that can be under way at the same time must not match each other's
// messages. So each has a tag of its own, and takes it from this list.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_TAGS_H
#define GM_RUNTIME_COMM_TAGS_H

namespace gm::rt {

enum Tag : int {
  /// In a superstep, a block whose size both sides know.
  kBlockTag = 1,
  /// In a superstep, a message whose size only the sender knows.
  kMessageTag,
  /// A block that stays in flight while its ranks compute.
  kOverlappedTag,
  /// The updates of an asynchronous loop. A rank may start the next loop before
  /// another has seen this one end, so loops take these two in turn.
  kEvenAsyncTag,
  kOddAsyncTag,
  /// A piece of a file, on its way to rank 0.
  kFunnelTag,
  /// A rank announces that it has failed.
  kFailureTag,
  /// The all-reduce of `SimGrid.cpp`.
  kSimulatedWaveTag,
};

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_TAGS_H
