//===- LongRows.h - Hubs that wait for all threads --------------*- C++ -*-===//
//
// One thread would hold up the others if it got a row with a large part of a
// loop's work. So such nodes are left out of the threads' portions, and run
// afterwards, one by one and with their rows shared out.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_THREADS_LONGROWS_H
#define GM_RUNTIME_THREADS_LONGROWS_H

#include "Chunks.h"

namespace gm::rt {

/// For the loop that is about to start, whose indices are slots, or places in
/// `slots` unless that is null. Without `offsets`, it postpones nothing.
void postponeLongRows(const int64_t *offsets, const uint32_t *slots,
                      int64_t longest);

/// As `gm_next_portion`, for the chunks that `take` gives.
bool nextPortion(const std::function<std::optional<Chunk>()> &take,
                 int64_t *bounds);

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_LONGROWS_H
