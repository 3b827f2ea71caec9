//===- Traffic.h - Cutting messages up, and counting them -------*- C++ -*-===//

#ifndef GM_RUNTIME_COMM_TRAFFIC_H
#define GM_RUNTIME_COMM_TRAFFIC_H

#include "gm/Runtime/Comm/Comm.h"

#include <algorithm>

namespace gm::rt {

/// Calls `send(data, count)` for each piece of a message.
template <typename Send>
void forEachChunk(void *data, size_t bytes, Send send) {
  for (size_t done = 0; done < bytes; done += world.chunkBytes)
    send(static_cast<char *>(data) + done,
         static_cast<int>(std::min(world.chunkBytes, bytes - done)));
}

inline void countTraffic(int64_t messages, size_t bytesEach) {
  world.counters.messages += messages;
  world.counters.bytes += messages * static_cast<int64_t>(bytesEach);
}

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_TRAFFIC_H
