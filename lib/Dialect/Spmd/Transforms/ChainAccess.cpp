//===- ChainAccess.cpp - Chains of pointers, in the fewest supersteps -----===//
//
// A chain is evaluated for all nodes, whatever conditions the loop reads it
// under. That is safe because NIL passes through a chain as NIL. The loop keeps
// a check for it in the place of each read.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/ChainSchedule.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_CHAINACCESS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using Step = ChainSchedule::Step;

namespace {
/// A value that is read along `chain` from `start`: the owned slot, or a
/// neighbour.
struct Read {
  Chain chain;
  Value start;
  bool startsAtNeighbor;
};

class Chains {
public:
  Chains(ParallelOp parallel, graph::ForeachOp loop, Value graph,
         Remarks remarks, size_t maxDepth)
      : parallel(parallel), loop(loop), graph(graph), footprint(parallel),
        remarks(remarks), maxDepth(maxDepth) {}
  void run();

private:
  std::optional<Read> trace(Value value);
  Value valueOf(const Chain &chain);
  Value routeTo(const Chain &chain);
  void emitRound(Writer &b, unsigned round);
  void replace(RemoteLoadOp load, const Read &read);

  ParallelOp parallel;
  graph::ForeachOp loop;
  Value graph;
  Footprint footprint;
  Remarks remarks;
  size_t maxDepth;
  Values properties;
  ChainSchedule schedule;
  std::map<Chain, Value> values, routes;
};
} // namespace

std::optional<Read> Chains::trace(Value value) {
  auto load = value.getDefiningOp<graph::AccessOpInterface>();
  if (!isa_and_nonnull<LoadOp, RemoteLoadOp>(load) ||
      !isDefinedInside(value, loop) ||
      !isa<graph::NodeType>(load.getProperty().getType().getKey()) ||
      getGraphOf(load.getProperty()) != graph)
    return std::nullopt;
  Value key = load.getAccessKey();
  std::optional<Read> read;
  if (isa<LoadOp>(load)) {
    if (key == loop.getItem())
      read = Read{{}, key, false};
  } else if (isAtNeighbor(load)) {
    read = Read{{}, key, true};
  } else {
    read = trace(key);
  }
  if (!read || read->chain.size() >= maxDepth)
    return std::nullopt;
  if (!llvm::is_contained(properties, load.getProperty()))
    properties.push_back(load.getProperty());
  read->chain.push_back(llvm::find(properties, load.getProperty()) -
                        properties.begin());
  return read;
}

Value Chains::valueOf(const Chain &chain) {
  Value last = properties[chain.back()];
  if (chain.size() == 1)
    return last;
  Value &value = values[chain];
  if (!value) {
    StringAttr name = getSourceName(last);
    value = makeScratch(graph, graph::getValueType(last.getType()),
                        "chain to " + (name ? name.getValue() : "a value"));
  }
  return value;
}

Value Chains::routeTo(const Chain &chain) {
  Value &route = routes[chain];
  if (!route)
    route = Writer::afterValue(graph).make<RouteOp>(graph);
  return route;
}

void Chains::emitRound(Writer &b, unsigned round) {
  // The properties that each route reads, and those that it fills.
  llvm::MapVector<Value, std::pair<Values, Values>> replies;
  for (const Step &step : schedule.getSteps()) {
    if (step.round != round)
      continue;
    Chain whole = step.start;
    llvm::append_range(whole, step.rest);
    if (step.kind == Step::Value) {
      auto &[columns, into] = replies[routeTo(step.start)];
      columns.push_back(valueOf(step.rest));
      into.push_back(valueOf(whole));
    } else if (step.start.empty()) {
      b.make<RequestOp>(routeTo(whole), valueOf(step.rest));
    } else {
      b.make<ForwardOp>(routeTo(whole), routeTo(step.start),
                        valueOf(step.rest));
    }
  }
  for (auto &[route, reply] : replies)
    b.make<ReplyOp>(route, reply.first, reply.second);
}

void Chains::replace(RemoteLoadOp load, const Read &read) {
  Writer b(load);
  b.assertNotNil(load.getKey());
  Value property = valueOf(read.chain);
  load.replaceAllUsesWith(
      read.startsAtNeighbor ? Value(b.make<RemoteLoadOp>(property, read.start))
                            : b.make<LoadOp>(property, read.start));
  load.erase();
}

void Chains::run() {
  SmallVector<std::pair<RemoteLoadOp, Read>> reads;
  for (RemoteLoadOp load : collect<RemoteLoadOp>(loop)) {
    std::optional<Read> read = trace(load);
    if (!read || read->chain.size() < 2)
      continue;
    auto written = llvm::find_if(read->chain, [&](unsigned link) {
      return footprint.mayWrite(properties[link]);
    });
    if (written != read->chain.end()) {
      remarks.missed(
          load.getLoc(),
          "this chain is not evaluated ahead, because the loop writes " +
              describe(properties[*written]));
      continue;
    }
    schedule.add(read->chain);
    reads.emplace_back(load, *read);
  }
  Writer b(parallel);
  for (unsigned round = 1; round <= schedule.getNumRounds(); ++round)
    makeSuperstep(b, [&] { emitRound(b, round); });
  for (auto &[load, read] : reads) {
    remarks.passed(load.getLoc(),
                   "this chain of depth " + Twine(read.chain.size()) +
                       " is evaluated ahead; the loop's chains take " +
                       Twine(schedule.getNumRounds()) + " supersteps");
    replace(load, read);
  }
}

namespace {
struct ChainAccess : spmd::impl::ChainAccessBase<ChainAccess> {
  using Base::Base;

  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (graph::ForeachOp loop = getLoop(parallel))
        if (auto owned = loop.getRange().getDefiningOp<OwnedOp>())
          Chains(parallel, loop, owned.getGraph(), Remarks(*this), maxDepth)
              .run();
  }
};
} // namespace
