//===- Route.cpp - Requests that wait at other nodes for a reply ----------===//

#include "ExchangeState.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>
#include <ranges>

using namespace gm::rt;

void Route::open() {
  first = this;
  asked.clear();
  numDirect = 0;
  plainBlocks.clear();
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

void Route::request(const Property *property) {
  targets = property;
  if (targets) {
    open();
    // Direct numbers and those of requests must fit 32 bits together.
    bool isDirect = graph.directory.inOrder && targets->numOwned <= INT32_MAX;
    numDirect = isDirect ? targets->numOwned : 0;
    if (numbers.size() != targets->numOwned)
      numbers = Array<uint32_t>(targets->numOwned);
    if (askers.size() <= targets->numOwned)
      askers = Array<uint32_t>(targets->numOwned + 1);
    numberTargets();
  } else {
    asked.seal();
  }

  const std::vector<int64_t> &starts = graph.directory.starts;
  firstNumbers.clear();
  for (int64_t start : starts)
    firstNumbers.push_back(numDirect + asked.countBelow(start));
  for (int home = 0; home < world.size; ++home) {
    size_t count = firstNumbers[home + 1] - firstNumbers[home];
    auto *next = nextSuperstep.addItems<uint32_t>(home, count + (count != 0));
    if (count == 0)
      continue;
    *next++ = firstNumbers[home];
    asked.forEach(
        starts[home], starts[home + 1],
        [&, start = starts[home]](int64_t node) { *next++ = node - start; });
  }
  nextSuperstep.expectAll();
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
    slotsByOrigin[origin].clear();
    if (offsets.empty())
      continue;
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
  numberPlainBlocks();
  entries.clear();
  std::vector<uint8_t> isAsked(numDirect + 1);
  for (uint32_t number : std::span(numbers).first(numDirect))
    isAsked[std::min(number, numDirect)] = 1;
  for (uint32_t slot = 0; slot < numDirect; ++slot)
    if (isAsked[slot])
      entries.push_back({world.rank, slot, slot});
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
  step.expectAll();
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
    int64_t node = loadWord(GM_NODE, next.values, entry.place);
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

Route::Records::Records(std::vector<Property *> columns)
    : properties(std::move(columns)) {
  for (const Property *property : properties) {
    offsets.push_back(width);
    width += sizeOf(property->type);
  }
}

template <typename Slots>
void Route::Records::gather(const Slots &slots, char *into) const {
  for (size_t done = 0, count = slots.size(); done < count; done += kBlock)
    for (size_t column = 0; column < properties.size(); ++column)
      withWidthOf(properties[column]->type, [&]<typename T>(T *) {
        const auto *values = static_cast<const T *>(properties[column]->values);
        char *next = into + done * width + offsets[column];
        size_t stride = width;
        for (uint32_t slot : std::views::counted(
                 slots.begin() + done, std::min(kBlock, count - done)))
          std::memcpy(std::exchange(next, next + stride), values + slot,
                      sizeof(T));
      });
}

void Route::replyInOrder(const Records &records, char *answers) {
  size_t width = records.width, total = 0;
  for (int rank = 0; rank < world.size; ++rank)
    total += rank == world.rank ? 0 : slotsByOrigin[rank].size();
  char *next = takeBuffer(total * width);
  nextSuperstep.reachAll();
  for (int rank = 0; rank < world.size; ++rank) {
    char *from = answers + firstNumbers[rank] * width;
    if (rank == world.rank) {
      records.gather(slotsByOrigin[rank], from);
      continue;
    }
    size_t bytes = slotsByOrigin[rank].size() * width;
    records.gather(slotsByOrigin[rank],
                   nextSuperstep.reserve(
                       {rank, std::exchange(next, next + bytes), bytes}));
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
  step.expectAll();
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

void Route::reply(std::vector<Property *> properties,
                  std::vector<Property *> results) {
  Records records(std::move(properties));
  size_t count = first->numDirect + first->asked.size;
  char *answers = takeBuffer((count + 1) * records.width);
  // A request that meets NIL gets no reply.
  char *nil = answers + count * records.width;
  for (size_t column = 0; column < records.properties.size(); ++column) {
    gm_type type = records.properties[column]->type;
    std::memset(nil + records.offsets[column],
                static_cast<int>(defaultWord(type)), sizeOf(type));
  }
  bool isAlone = isInOrder && numDirect != 0 && results.size() == 1 &&
                 results[0] != records.properties[0] && results[0] != targets;
  if (!isAlone)
    first->numberPlainBlocks();
  if (isInOrder) {
    if (!isAlone)
      records.gather(std::views::iota(uint32_t{0}, numDirect), answers);
    replyInOrder(records, answers);
  } else {
    for (size_t number = 0; number < count; ++number)
      std::memcpy(answers + number * records.width, nil, records.width);
    replyToEntries(records, answers);
  }
  nextSuperstep.markBulk();
  kept = records;
  keptAnswers = answers;
  nextSuperstep.onArrival([this, records = std::move(records), answers, isAlone,
                           results = std::move(results)] {
    if (isAlone)
      distributeAlone(*records.properties[0], answers, *results[0]);
    else
      distribute(records, answers, results);
  });
}

GM_CLONED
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
  Route *route = takeSpare(graph.attached.exchange->spareRoutes,
                           [](Route &) { return true; });
  if (!route)
    route = new Route(graph);
  route->open();
  return reinterpret_cast<gm_route *>(route);
}

void gm_route_free(gm_route *route) {
  unwrap(route).graph.attached.exchange->spareRoutes.emplace_back(
      &unwrap(route));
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
