//===- Fetch.h - Fetching the rows of mirrors -------------------*- C++ -*-===//

#ifndef GM_RUNTIME_ROWS_FETCH_H
#define GM_RUNTIME_ROWS_FETCH_H

#include "NodeRows.h"

namespace gm::rt {

/// Replaces the mirrors' rows by those of `wanted`, which is ascending.
/// Collective; returns whether any rank said that it `hasWork`.
template <typename Id>
bool fetchRows(const Graph &graph, NodeRows<Id> &rows,
               std::span<const uint32_t> wanted, bool hasWork);

} // namespace gm::rt

#endif // GM_RUNTIME_ROWS_FETCH_H
