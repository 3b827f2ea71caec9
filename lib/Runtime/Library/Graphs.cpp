//===- Graphs.cpp - An application's graphs -------------------------------===//

#include "State.h"

#include "gm/Runtime/Main/CommandLine.h"

namespace gm::rt {

Graph &GraphState::provide(const GraphNeeds &needs) {
  return resident->provide(needs, [&](Graph &larger) {
    for (PropertyState *property : properties)
      property->moveTo(larger);
  });
}

std::optional<InputRows>
GraphState::inputRowsOf(const ResidentGraph &graph) const {
  const Column *numbers =
      findRequested(graph.sorted.out.columns, Column::kRowNumbers);
  if (!numbers)
    return std::nullopt;
  InputRows rows =
      InputRows::sharedEvenly(graph.arrange(numbers->clone(), GM_EDGE));
  rows.shares = givenRows.value_or(rows.shares);
  return rows;
}

void GraphState::findEdges() {
  if (edges)
    return;
  std::optional<InputRows> rows = inputRowsOf(*resident);
  if (!rows)
    throw SharedError("the edges did not come from the rows of a table");
  const Integers &numbers = rows->numbers->values;
  Routing routing(numbers.size(), [&](size_t i) {
    return rows->shares.partOf(numbers[i] / 2);
  });
  std::vector<int64_t> addresses(numbers.size());
  for (int64_t i = 0; i < std::ssize(addresses); ++i)
    addresses[i] = Address::make(world.rank, i);
  addresses = routing.send(addresses);
  Integers arrived = routing.send(numbers);
  edges.emplace(rows->shares.count(), GM_NIL);
  for (size_t i = 0; i < addresses.size(); ++i) {
    std::vector<int64_t> &list = arrived[i] % 2 ? reverseEdges : *edges;
    list.resize(edges->size(), GM_NIL);
    list[arrived[i] / 2 - rows->shares.first()] = addresses[i];
  }
}

/// All that decides which columns a run gets, and in what types.
static std::string spell(const Wishes &wishes, bool undirected) {
  std::string text = concat(undirected, wishes.writesEdges);
  for (const ColumnRequest &each : wishes.requests.list)
    text += concat(each.name, '\0', each.choice, '\0', int{each.key},
                   int{each.type}, each.isRequired, each.isUnread,
                   each.takesEmpty, each.takesWeight, each.takesIds);
  return text;
}

const BoundColumns &GraphState::bind(const Wishes &wishes,
                                     const ExtraColumns &extras,
                                     bool undirected) {
  const SortedGraph &whole = resident->sorted;
  undirected &= !whole.undirected;
  bool hasExtras = !extras.ofNodes.empty() || !extras.ofEdges.empty();
  std::string spelled = hasExtras ? "" : spell(wishes, undirected);
  auto provideFor = [&](BoundColumns &bound) {
    bound.graph = bound.variant ? &bound.variant->provide(wishes.needs)
                                : &provide(wishes.needs);
  };
  if (lastBound && !hasExtras && spelled == lastWishes) {
    provideFor(*lastBound);
    return *lastBound;
  }
  lastBound.reset();

  BoundColumns bound;
  std::vector<Column> ofNodes, ofEdges;
  if (undirected || !wishes.requests.list.empty()) {
    ReadOptions own = options;
    own.undirected = undirected;
    own.numbersRows = wishes.writesEdges;
    SortedGraph copy =
        bindColumns(whole, extras, own, wishes.requests, partition->homes());
    ofNodes = std::exchange(copy.nodeColumns, {});
    std::vector<Column> &columns = copy.out.columns;
    while (!columns.empty() && columns.front().request >= 0) {
      ofEdges.push_back(std::move(columns.front()));
      columns.erase(columns.begin());
    }
    // Unless reverse edges were added, a graph can only have lost something.
    if (onAnyRank(undirected || copy.homes().starts != whole.homes().starts ||
                  copy.out.targets.size() != whole.out.targets.size()))
      bound.variant =
          std::make_unique<ResidentGraph>(std::move(copy), *partition);
  }
  provideFor(bound);
  const ResidentGraph &holder = bound.variant ? *bound.variant : *resident;
  bound.columns.resize(wishes.requests.list.size());
  for (auto [columns, key] :
       {std::pair(&ofNodes, GM_NODE), {&ofEdges, GM_EDGE}})
    for (Column &column : *columns)
      if (int request = column.request; request >= 0)
        bound.columns[request] = holder.arrange(std::move(column), key);
  if (wishes.writesEdges)
    bound.inputRows = inputRowsOf(holder);
  lastWishes = spelled;
  return lastBound.emplace(std::move(bound));
}

/// Collective: takes the options, and then the graph that `read` gives.
static void loadState(
    GraphState &state, const std::vector<std::string> &words,
    const std::function<SortedGraph(const ColumnRequests &, Reading *)> &read) {
  std::string partition = "auto", all;
  std::vector<char *> arguments{const_cast<char *>("")};
  for (const std::string &word : words) {
    arguments.push_back(const_cast<char *>(word.c_str()));
    (all += word) += '\0';
  }
  requireAlike(all, "the graph's options");
  CommandLine line;
  line.addReadOptions(state.options);
  line.addText("partition", "SPEC", "", partition);
  std::vector<std::string> rest =
      line.parse(static_cast<int>(arguments.size()), arguments.data());
  if (!rest.empty())
    throw SharedError(concat("expected an option, found ", quote(rest[0])));
  if (partition == "hilbert")
    throw SharedError("the library has no partition 'hilbert'");
  state.partition.emplace(partition, state.options.encoding);
  state.options.numbersRows = true;
  Reading reading;
  state.resident = std::make_unique<ResidentGraph>(
      read({.list = {}, .wantsAll = true, .staysResident = true}, &reading),
      *state.partition);
  state.description = reading.line;
  state.numEdges =
      allReduce(std::ssize(state.resident->sorted.out.targets), MPI_SUM);
  state.ownedIds =
      idsOfNodes(state.resident->sorted.ids, state.resident->ownedNodes());
}

static void loadTables(GraphState &state, const TableView &edges,
                       const TableView *nodes,
                       const std::vector<std::string> &words) {
  requireAlike(nodes ? "nodes" : "", "whether there is a node table");
  state.givenRows = Ranges::ofCounts(edges.numRows);
  loadState(state, words,
            [&](const ColumnRequests &requests, Reading *reading) {
              return readGraph(edges, nodes, state.options, requests,
                               state.partition->homes(), reading);
            });
}

} // namespace gm::rt

namespace gm {

Result<Graph> Graph::make(const Session &session,
                          const std::function<void(rt::GraphState &)> &load) {
  Graph graph;
  graph.state = std::make_shared<rt::GraphState>();
  graph.state->session = session.state;
  Status status = rt::guarded([&] { load(*graph.state); });
  if (!status)
    return status.error();
  return graph;
}

Result<Graph> Graph::build(const Session &session, std::span<const Edge> edges,
                           const std::vector<Procedure> &procedures,
                           const GraphOptions &options) {
  return make(session, [&](rt::GraphState &state) {
    std::vector<Id> sources(edges.size()), targets(edges.size());
    std::ranges::transform(edges, sources.begin(), &Edge::source);
    std::ranges::transform(edges, targets.begin(), &Edge::target);
    constexpr auto kIds = ColumnView::Type::Int64;
    TableView table{
        std::ssize(edges),
        {{"source", kIds, sources.data()}, {"target", kIds, targets.data()}}};
    TableView nodes{std::ssize(options.nodes),
                    {{"id", kIds, options.nodes.data()}}};
    std::vector<std::string> words{"--partition", options.partition};
    if (options.undirected)
      words.emplace_back("--undirected");
    rt::loadTables(state, table, &nodes, words);

    // Edges are named by their ends, so the out-rows are always built.
    rt::GraphNeeds needs{.outRows = true};
    for (const Procedure &procedure : procedures)
      for (const rt::Parameter &each :
           rt::Signature::parse(procedure.signature).parameters)
        needs |= each.needs;
    rt::requireAlike({reinterpret_cast<const char *>(&needs), sizeof(needs)},
                     "the graph's procedures");
    state.provide(needs);
  });
}

Result<Graph> Graph::buildNamed(const Session &session,
                                std::span<const NamedEdge> edges,
                                const std::vector<std::string> &options) {
  TableView table{std::ssize(edges), {}};
  std::array<rt::Strings, 2> ends;
  for (rt::Strings &names : ends) {
    bool isSource = &names == ends.data();
    names.endString(); // So the list of ends says where each starts too.
    for (const NamedEdge &edge : edges)
      names.push_back(isSource ? edge.source : edge.target);
    table.columns.push_back({isSource ? "source" : "target",
                             ColumnView::Type::Text, names.ends.data(),
                             names.bytes.data()});
  }
  return fromTables(session, table, nullptr, options);
}

Result<Graph> Graph::read(const Session &session, const std::string &path,
                          const std::vector<std::string> &options) {
  return make(session, [&](rt::GraphState &state) {
    rt::requireAlike(path, "the graph's file");
    rt::loadState(
        state, options,
        [&](const rt::ColumnRequests &requests, rt::Reading *reading) {
          return rt::readGraph(path, state.options, requests,
                               state.partition->homes(), reading);
        });
  });
}

Result<Graph> Graph::fromTables(const Session &session, const TableView &edges,
                                const TableView *nodes,
                                const std::vector<std::string> &options) {
  return make(session, [&](rt::GraphState &state) {
    rt::loadTables(state, edges, nodes, options);
  });
}

int64_t Graph::numNodes() const {
  return state->resident->sorted.homes().total();
}
int64_t Graph::numEdges() const { return state->numEdges; }
const std::vector<Id> &Graph::ownedNodes() const { return state->ownedIds; }
const std::string &Graph::description() const { return state->description; }

Result<std::vector<Id>>
Graph::idsOf(const std::vector<std::string> &names) const {
  std::vector<Id> ids;
  Status status = rt::guarded([&] {
    const rt::NodeIds &all = rt::created(state)->resident->sorted.ids;
    rt::Strings texts;
    for (const std::string &name : names)
      texts.push_back(name);
    ids = rt::idsOfNodes(all, all.require(texts));
  });
  if (!status)
    return status.error();
  return ids;
}

Result<std::vector<std::string>>
Graph::namesOf(const std::vector<Id> &ids) const {
  std::vector<std::string> names;
  Status status = rt::guarded([&] {
    const rt::NodeIds &all = rt::created(state)->resident->sorted.ids;
    rt::Strings texts = all.textsOf(rt::nodesWithIds(all, ids));
    while (names.size() < texts.size())
      names.emplace_back(texts[names.size()]);
  });
  if (!status)
    return status.error();
  return names;
}

} // namespace gm
