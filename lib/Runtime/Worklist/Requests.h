//===- Requests.h - Relaxing edges in batches -------------------*- C++ -*-===//
//
// As in Meyer and Sanders' delta-stepping, a visit only makes *requests*: a
// slot, a value and its payload. The generated loop over the edges keeps a
// request if it beats the slot's value, without a branch. It writes nothing
// shared, so it serves one thread or many.
//
// A thread's requests are *relaxed* a few hundred at a time. Only they take a
// branch, a lock and a store.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_REQUESTS_H
#define GM_RUNTIME_WORKLIST_REQUESTS_H

#include "../Exchange/Outbox.h"
#include "PendingSet.h"

namespace gm::rt {

class Requests : public gm_requests {
public:
  Requests() : gm_requests{} {}

  /// Makes room for requests to the properties of `outbox`.
  void prepare(const Outbox &outbox);
  /// Applies the requests and forgets them. The slots that they improve become
  /// pending, and are lent until the next request.
  std::span<uint32_t> relax(const Outbox &outbox, PendingSet &pending);

private:
  template <typename T, typename Better>
  std::span<uint32_t> relax(const Outbox &outbox, PendingSet &pending,
                            Better better);

  std::vector<gm_word> words;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_REQUESTS_H
