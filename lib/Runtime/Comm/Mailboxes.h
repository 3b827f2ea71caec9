//===- Mailboxes.h - Bulk exchange by one-sided access ----------*- C++ -*-===//

#ifndef GM_RUNTIME_COMM_MAILBOXES_H
#define GM_RUNTIME_COMM_MAILBOXES_H

#include "gm/Runtime/Comm/Comm.h"

namespace gm::rt {

/// Whether `openMailboxes` is in force.
bool hasMailboxes();

/// `transfer`, through the mailboxes.
void transferOneSidedly(std::span<const Transfer> sends,
                        std::span<const Transfer> receives,
                        std::span<Message *const> outgoing,
                        std::span<Message *const> incoming);

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_MAILBOXES_H
