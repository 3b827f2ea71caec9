//===- NodeRows.cpp - Loops that read rows, a batch at a time -------------===//

#include "NodeRows.h"
#include "../Threads/Chunks.h"
#include "Fetch.h"
#include "SortedRows.h"

#include <cstdlib>
#include <numeric>

using namespace gm::rt;

template <typename Id>
void NodeRows<Id>::build(const Graph &graph, const gm_csr &rows) {
  numOwned = graph.num_owned;
  offsets = rows.offsets;
  owned = Array<Id>(offsets[numOwned] + kRowBlock);
  mirrors = Array<Row>(graph.num_slots - numOwned);
  parallelFor(0, offsets[numOwned], [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      owned[i] = static_cast<Id>(graph.nodes[rows.slots[i]]);
  });
}

RowState::Site &RowState::addSite(int32_t number) {
  auto &mine = sites[thisThread.index];
  while (mine.size() <= static_cast<size_t>(number))
    mine.push_back(std::make_unique<Site>());
  return *mine[number];
}

template <typename Id>
static GraphRows<Id> buildRows(Graph &graph) {
  GraphRows<Id> built;
  for (gm_direction direction : {GM_OUT, GM_IN}) {
    if (!(direction == GM_OUT ? graph.needs.outRows : graph.needs.inRows))
      continue;
    auto &rows = built.rows[direction];
    if (graph.symmetric && built.rows[GM_OUT]) {
      rows = built.rows[GM_OUT];
      continue;
    }
    rows = std::make_shared<NodeRows<Id>>();
    rows->build(graph, direction == GM_OUT ? graph.out : graph.in);
    gm_property *degrees = gm_degrees(&graph, direction);
    gm_refresh(degrees, nullptr);
    gm_exchange();
    const auto *lengths = static_cast<const int32_t *>(degrees->values);
    for (size_t i = 0; i < rows->mirrors.size(); ++i)
      rows->mirrors[i] = {rows->owned.data(),
                          static_cast<size_t>(lengths[graph.num_owned + i])};
  }
  if constexpr (std::is_same_v<Id, uint32_t>) {
    if (built.rows[GM_OUT])
      graph.out.nodes = built.rows[GM_OUT]->owned.data();
    if (built.rows[GM_IN])
      graph.in.nodes = built.rows[GM_IN]->owned.data();
  }
  return built;
}

std::unique_ptr<RowState> gm::rt::prepareRows(Graph &graph) {
  auto state = std::make_unique<RowState>();
  state->sites.resize(world.threads);
  if (graph.num_nodes <= UINT32_MAX)
    state->byWidth = buildRows<uint32_t>(graph);
  else
    state->byWidth = buildRows<int64_t>(graph);
  return state;
}

void gm_rows_begin(gm_graph *handle, gm_property *frontier) {
  RowState &state = *unwrap(handle).attached.rows;
  atTeamBarrier([&] {
    loopChunks.cutList(0);
    if (frontier) {
      state.slotsLeft = {frontier->members.slots,
                         static_cast<size_t>(frontier->members.count)};
      return;
    }
    if (state.allSlots.empty()) {
      state.allSlots.resize(handle->num_owned);
      std::iota(state.allSlots.begin(), state.allSlots.end(), 0);
    }
    state.slotsLeft = state.allSlots;
  });
}

/// How many entries of other ranks' rows a rank holds at a time.
static int64_t allowance(const Graph &graph) {
  if (const char *setting = std::getenv("GM_BATCH_EDGES"))
    return std::max(std::strtoll(setting, nullptr, 10), 1LL);
  return std::max(int64_t{1} << 22, 2 * graph.num_owned_edges);
}

/// Lists the mirrors of the first `slots` until their rows fill the allowance.
/// Returns how many slots that covers.
template <typename Id>
static size_t findMirrors(const Graph &graph, std::span<const uint32_t> slots,
                          uint32_t via, std::span<NodeRows<Id> *const> kinds,
                          std::vector<uint32_t> &wanted) {
  int64_t room = allowance(graph);
  std::vector<uint8_t> isWanted(graph.num_slots);
  std::fill_n(isWanted.begin(), graph.num_owned, 1);
  size_t taken = 0;
  for (; taken < slots.size() && room > 0; ++taken)
    for (gm_direction direction : {GM_OUT, GM_IN}) {
      if (!(via >> direction & 1))
        continue;
      // A loop may reach a subgraph's rows by any edge of the whole.
      const gm_csr &rows =
          direction == GM_OUT ? graph.whole.out : graph.whole.in;
      const int64_t *offsets = rows.offsets + slots[taken];
      for (int64_t i = offsets[0]; i < offsets[1]; ++i) {
        if (std::exchange(isWanted[rows.slots[i]], 1))
          continue;
        wanted.push_back(rows.slots[i]);
        for (const NodeRows<Id> *kind : kinds)
          room -= static_cast<int64_t>((*kind)[wanted.back()].size());
      }
    }
  std::ranges::sort(wanted);
  return taken;
}

/// Whether a loop that has yet to start meets every mirror, and all their rows
/// fit in the allowance.
template <typename Id>
static bool takesAllMirrors(const Graph &graph, const RowState &state,
                            uint32_t via,
                            std::span<NodeRows<Id> *const> kinds) {
  const GraphNeeds &needs = graph.whole.needs;
  uint32_t built =
      (needs.outRows ? 1U << GM_OUT : 0) | (needs.inRows ? 1U << GM_IN : 0);
  if (std::ssize(state.slotsLeft) != graph.num_owned ||
      (!graph.whole.symmetric && via != built))
    return false;
  int64_t room = allowance(graph);
  for (const NodeRows<Id> *kind : kinds)
    for (std::span<const Id> row : kind->mirrors)
      room -= std::ssize(row);
  return room >= 0;
}

/// Takes slots from `state.slotsLeft` while the rows of their mirrors fit in
/// the rank's allowance, and always at least one. Returns those mirrors.
template <typename Id>
static std::vector<uint32_t> chooseBatch(const Graph &graph, RowState &state,
                                         uint32_t via,
                                         std::span<NodeRows<Id> *const> kinds) {
  std::vector<uint32_t> wanted;
  size_t taken = 0;
  if (graph.num_slots == graph.num_owned ||
      takesAllMirrors(graph, state, via, kinds)) {
    taken = state.slotsLeft.size();
    wanted.resize(graph.num_slots - graph.num_owned);
    std::iota(wanted.begin(), wanted.end(), graph.num_owned);
  } else if (!state.slotsLeft.empty()) {
    taken = findMirrors(graph, state.slotsLeft, via, kinds, wanted);
  }
  state.batch = {state.slotsLeft.data(), static_cast<int64_t>(taken)};
  state.slotsLeft = state.slotsLeft.subspan(taken);
  return wanted;
}

static void fetchBatch(Graph &graph, uint32_t via, uint32_t fetch) {
  RowState &state = *graph.attached.rows;
  // A fetched row may take the address of one that is marked.
  for (const auto &ofThread : state.sites)
    for (const auto &site : ofThread)
      site->marked.row = nullptr;
  auto next = [&]<typename Id>(GraphRows<Id> &all) {
    std::vector<NodeRows<Id> *> kinds;
    for (gm_direction direction : {GM_OUT, GM_IN})
      if ((fetch >> direction & 1) &&
          (kinds.empty() || kinds[0] != all.rows[direction].get()))
        kinds.push_back(all.rows[direction].get());
    std::vector<uint32_t> wanted = chooseBatch<Id>(graph, state, via, kinds);
    return std::ranges::all_of(kinds, [&](NodeRows<Id> *kind) {
      return fetchRows(graph, *kind, wanted, state.batch.count != 0);
    });
  };
  state.hasMore = std::visit(next, state.byWidth);
  state.via = state.hasMore ? via : 0;
  loopChunks.cutList(state.batch.count);
}

int32_t gm_rows_next(gm_graph *handle, uint32_t via, uint32_t fetch,
                     gm_list *slots) {
  Graph &graph = unwrap(handle);
  RowState &state = *graph.attached.rows;
  std::optional<Chunk> chunk;
  while (!(chunk = loopChunks.take())) {
    atTeamBarrier([&] { fetchBatch(graph, via, fetch); });
    if (!state.hasMore)
      return 0;
  }
  *slots = {static_cast<const uint32_t *>(state.batch.items) + chunk->first,
            chunk->end - chunk->first};
  return 1;
}
