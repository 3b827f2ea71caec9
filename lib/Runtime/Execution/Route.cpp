//===- Route.cpp - Requests that wait at other nodes for a reply ----------===//

#include "State.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>

using namespace gm::rt;

static std::span<const int64_t> ownedNodesIn(const Property &property) {
  return {static_cast<const int64_t *>(property.values), property.numOwned};
}

void Route::open() {
  first = this;
  asked.clear();
  buffersInUse = 0;
}

char *Route::takeBuffer(size_t bytes) {
  if (buffersInUse == buffers.size())
    buffers.emplace_back();
  Array<char> &buffer = buffers[buffersInUse++];
  if (buffer.size() < bytes)
    buffer = Array<char>(bytes + bytes / 4);
  return buffer.data();
}

//===----------------------------------------------------------------------===//
// Requests
//===----------------------------------------------------------------------===//

GM_WITH_POPCOUNT
static void numberAll(const NodeSet &set, std::span<const int64_t> nodes,
                      uint32_t *numbers) {
  for (int64_t node : nodes)
    *numbers++ = node < 0 ? set.size : set.numberOf(node);
}

void Route::request(const Property *targets) {
  if (targets) {
    open();
    asked.insertAll(ownedNodesIn(*targets));
  }
  asked.seal();
  if (targets) {
    if (numbers.size() != targets->numOwned)
      numbers = Array<uint32_t>(targets->numOwned);
    numberAll(asked, ownedNodesIn(*targets), numbers.data());
  }

  const std::vector<int64_t> &starts = graph.directory.starts;
  firstNumbers.clear();
  for (int64_t start : starts)
    firstNumbers.push_back(asked.countBelow(start));
  for (int home = 0; home < world.size; ++home) {
    auto *next = nextSuperstep.addItems<uint32_t>(
        home, 1 + firstNumbers[home + 1] - firstNumbers[home]);
    *next++ = firstNumbers[home];
    asked.forEach(
        starts[home], starts[home + 1],
        [&, start = starts[home]](int64_t node) { *next++ = node - start; });
  }
  nextSuperstep.markBulk();
  nextSuperstep.onArrival([this] { acceptRequests(); });
}

void Route::acceptRequests() {
  const Directory &directory = graph.directory;
  isInOrder = true;
  slotsByOrigin.resize(world.size);
  firstNumberByOrigin.resize(world.size);
  for (int origin = 0; origin < world.size; ++origin) {
    auto offsets = nextSuperstep.takeItems<uint32_t>(origin);
    firstNumberByOrigin[origin] = offsets[0];
    slotsByOrigin[origin].assign(offsets.begin() + 1, offsets.end());
    if (directory.homeOwns && !directory.inOrder)
      for (uint32_t &place : slotsByOrigin[origin])
        place = Address::index(directory.addresses[place]);
  }
  if (!directory.homeOwns) {
    makeEntries();
    isInOrder = false;
    reachOwners();
  }
}

void Route::makeEntries() {
  entries.clear();
  for (int origin = 0; origin < world.size; ++origin) {
    uint32_t number = firstNumberByOrigin[origin];
    for (uint32_t slot : slotsByOrigin[origin])
      entries.push_back({origin, number++, slot});
  }
}

void Route::sendEntries(Superstep &step,
                        std::vector<std::vector<Entry>> &byRank) {
  for (int rank = 0; rank < world.size; ++rank)
    std::ranges::copy(byRank[rank],
                      step.addItems<Entry>(rank, byRank[rank].size()));
  step.markBulk();
}

void Route::acceptEntries(Superstep &step) {
  entries.clear();
  for (int rank = 0; rank < world.size; ++rank) {
    auto arrived = step.takeItems<Entry>(rank);
    entries.insert(entries.end(), arrived.begin(), arrived.end());
  }
}

void Route::reachOwners() {
  const Directory &directory = graph.directory;
  std::vector<std::vector<Entry>> byRank(world.size);
  for (Entry &entry : entries) {
    int64_t address = directory.addresses[entry.place];
    entry.place = Address::index(address);
    if (!directory.homeOwns)
      byRank[Address::rank(address)].push_back(entry);
  }
  if (directory.homeOwns)
    return;
  sendEntries(extraSuperstep, byRank);
  extraSuperstep.onArrival([this] { acceptEntries(extraSuperstep); });
  extraSuperstep.run();
}

void Route::forward(Route &from, const Property &next) {
  const Directory &directory = graph.directory;
  first = from.first;
  buffersInUse = 0;
  isInOrder = false;
  if (from.isInOrder)
    from.makeEntries();
  std::vector<std::vector<Entry>> byRank(world.size);
  for (Entry entry : from.entries) {
    int64_t node = ownedNodesIn(next)[entry.place];
    if (node < 0)
      continue;
    int home = directory.home(node);
    entry.place = node - directory.starts[home];
    byRank[home].push_back(entry);
  }
  sendEntries(nextSuperstep, byRank);
  nextSuperstep.onArrival([this] {
    acceptEntries(nextSuperstep);
    reachOwners();
  });
}

//===----------------------------------------------------------------------===//
// Replies
//===----------------------------------------------------------------------===//

/// Columns are handled for this many nodes at a time, so that only the first
/// misses the cache.
constexpr size_t kBlock = 512;

Route::Records::Records(std::vector<Property *> columns)
    : properties(std::move(columns)) {
  for (const Property *property : properties) {
    offsets.push_back(width);
    width += sizeOf(property->type);
  }
}

void Route::Records::gather(std::span<const uint32_t> slots, char *into) const {
  for (size_t done = 0; done < slots.size(); done += kBlock)
    for (size_t column = 0; column < properties.size(); ++column)
      withWidthOf(properties[column]->type, [&]<typename T>(T *) {
        const auto *values = static_cast<const T *>(properties[column]->values);
        char *next = into + done * width + offsets[column];
        size_t stride = width;
        for (uint32_t slot :
             slots.subspan(done, std::min(kBlock, slots.size() - done)))
          std::memcpy(std::exchange(next, next + stride), values + slot,
                      sizeof(T));
      });
}

void Route::replyInOrder(const Records &records, char *answers) {
  size_t width = records.width, total = 0;
  for (int rank = 0; rank < world.size; ++rank)
    total += rank == world.rank ? 0 : slotsByOrigin[rank].size();
  char *next = takeBuffer(total * width);
  for (int rank = 0; rank < world.size; ++rank) {
    char *from = answers + firstNumbers[rank] * width;
    if (rank == world.rank) {
      records.gather(slotsByOrigin[rank], from);
      continue;
    }
    size_t bytes = slotsByOrigin[rank].size() * width;
    records.gather(slotsByOrigin[rank], next);
    nextSuperstep.send({rank, std::exchange(next, next + bytes), bytes});
    nextSuperstep.receive(
        {rank, from, (firstNumbers[rank + 1] - firstNumbers[rank]) * width});
  }
}

void Route::replyToEntries(const Records &records, char *answers) {
  std::vector<std::vector<uint32_t>> numbersTo(world.size), slotsTo(world.size);
  for (const Entry &entry : entries) {
    numbersTo[entry.origin].push_back(entry.number);
    slotsTo[entry.origin].push_back(entry.place);
  }
  Superstep &step = nextSuperstep;
  size_t width = records.width;
  for (int rank = 0; rank < world.size; ++rank) {
    size_t count = slotsTo[rank].size();
    std::ranges::copy(numbersTo[rank], step.addItems<uint32_t>(rank, count));
    records.gather(slotsTo[rank], step.add(rank, count * width));
  }
  step.onArrival([answers, width] {
    for (int rank = 0; rank < world.size; ++rank) {
      auto arrived = nextSuperstep.takeItems<uint32_t>(rank);
      const char *record = nextSuperstep.take(rank).data();
      for (uint32_t number : arrived)
        std::memcpy(answers + number * width,
                    std::exchange(record, record + width), width);
    }
  });
}

void Route::distribute(const Records &records, const char *answers,
                       std::span<Property *const> results) const {
  std::span<const uint32_t> all(first->numbers);
  size_t width = records.width;
  for (size_t done = 0; done < all.size(); done += kBlock)
    for (size_t column = 0; column < results.size(); ++column)
      withWidthOf(results[column]->type, [&]<typename T>(T *) {
        auto *values = static_cast<T *>(results[column]->values);
        const char *from = answers + records.offsets[column];
        for (size_t i = done, end = std::min(done + kBlock, all.size());
             i < end; ++i)
          std::memcpy(values + i, from + all[i] * width, sizeof(T));
      });
}

void Route::reply(std::vector<Property *> properties,
                  std::vector<Property *> results) {
  Records records(std::move(properties));
  size_t count = first->asked.size;
  char *answers = takeBuffer((count + 1) * records.width);
  // A request that meets NIL gets no reply.
  char *nil = answers + count * records.width;
  for (size_t column = 0; column < records.properties.size(); ++column) {
    gm_type type = records.properties[column]->type;
    std::memset(nil + records.offsets[column],
                static_cast<int>(defaultWord(type)), sizeOf(type));
  }
  if (isInOrder) {
    replyInOrder(records, answers);
  } else {
    for (size_t number = 0; number < count; ++number)
      std::memcpy(answers + number * records.width, nil, records.width);
    replyToEntries(records, answers);
  }
  nextSuperstep.markBulk();
  kept = records;
  keptAnswers = answers;
  nextSuperstep.onArrival([this, records = std::move(records), answers,
                           results = std::move(results)] {
    distribute(records, answers, results);
  });
}

GM_WITH_POPCOUNT
static uint32_t numberIn(const NodeSet &set, int64_t node) {
  return set.numberOf(node);
}

gm_word Route::read(int32_t column, int64_t node) const {
  gm_type type = kept->properties[column]->type;
  const char *value =
      keptAnswers + numberIn(asked, node) * kept->width + kept->offsets[column];
  alignas(gm_word) char aligned[sizeof(gm_word)];
  withWidthOf(type,
              [&]<typename T>(T *) { std::memcpy(aligned, value, sizeof(T)); });
  return loadWord(type, aligned, 0);
}

//===----------------------------------------------------------------------===//
// The C interface
//===----------------------------------------------------------------------===//

static Route &unwrap(gm_route *route) {
  return *reinterpret_cast<Route *>(route);
}

static std::vector<Property *> unwrapAll(gm_property *const *handles,
                                         int32_t count) {
  std::vector<Property *> properties;
  for (gm_property *handle : std::span(handles, count))
    properties.push_back(&unwrap(handle));
  return properties;
}

gm_route *gm_route_new(gm_graph *handle) {
  Graph &graph = unwrap(handle);
  Route *route =
      takeSpare(graph.execution->spareRoutes, [](Route &) { return true; });
  if (!route)
    route = new Route(graph);
  route->open();
  return reinterpret_cast<gm_route *>(route);
}

void gm_route_free(gm_route *route) {
  unwrap(route).graph.execution->spareRoutes.emplace_back(&unwrap(route));
}

void gm_route_want(gm_route *route, gm_word node) {
  if (node >= 0)
    unwrap(route).want(node);
}

void gm_route_request(gm_route *route, gm_property *targets) {
  unwrap(route).request(targets ? &unwrap(targets) : nullptr);
}

void gm_route_forward(gm_route *route, gm_route *from, gm_property *next) {
  unwrap(route).forward(unwrap(from), unwrap(next));
}

void gm_route_reply(gm_route *route, gm_property *const *properties,
                    int32_t count, gm_property *const *results,
                    int32_t numResults) {
  unwrap(route).reply(unwrapAll(properties, count),
                      unwrapAll(results, numResults));
}

gm_word gm_route_read(gm_route *route, int32_t column, gm_word node,
                      const char *where) {
  requireElement(node, where);
  return unwrap(route).read(column, node);
}
