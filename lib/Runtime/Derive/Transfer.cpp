//===- Transfer.cpp - Values between a graph and its derivatives ----------===//
//
// Values follow the path of their nodes or edges, a step at a time. On the way
// up a flag goes beside each, which says whether there is a value at all.
//
//===----------------------------------------------------------------------===//

#include "../Storage/Property.h"
#include "Derivation.h"

#include "gm/Runtime/Support/Reductions.h"

#include <ranges>

using namespace gm::rt;

namespace {
/// Values that are on their way. They start in the memory of a property.
template <typename T>
struct Cargo {
  /// Replaces the values by `count` that `fill(values)` writes.
  template <typename Fill>
  void replace(size_t count, Fill fill) {
    Array<T> next(count);
    fill(next.data());
    memory = std::move(next);
    values = memory.data();
  }
  void ship(const Counts &sent, const Counts &received) {
    replace(sumOf(received), [&](T *into) {
      exchangeSlices(values, sent, into, received, sizeof(T));
    });
  }

  const T *values = nullptr;
  Array<T> memory{};
};

template <typename T>
class Mover {
public:
  Mover(gm_reduction kind, bool absorbs, const Property &from)
      : kind(kind), absorbs(absorbs), key(from.key), type(from.type),
        cargo{static_cast<const T *>(from.values)} {}

  /// From a graph's parent to the graph, and back.
  void descendTo(const Graph &graph);
  void ascendFrom(const Graph &graph);
  void unload(Property &to) const;

private:
  T reduce(T current, T value) const;
  const Path &pathTo(const Graph &graph) const {
    return key == GM_NODE ? graph.derivation->nodes : graph.derivation->edges;
  }
  void gather(const Grouping &step);
  void scatter(const Grouping &step);

  gm_reduction kind;
  bool absorbs;
  gm_type key, type;
  Cargo<T> cargo;
  /// Null while every element has a value.
  Cargo<uint8_t> isPresent;
};
} // namespace

template <typename T>
T Mover<T>::reduce(T current, T value) const {
  using Limits = std::numeric_limits<T>;
  if (absorbs)
    for (T infinity : {Limits::max(), Limits::min()})
      if (current == infinity || value == infinity)
        return infinity;
  // A minimum or a maximum takes -0.0 as 0.0.
  return reduceValue<T>(kind, current, kind == GM_ANY ? value : value + T{});
}

template <typename T>
void Mover<T>::gather(const Grouping &step) {
  T identity{};
  if (kind != GM_ANY)
    storeWord(type, &identity, 0, identityOf(kind, type));
  cargo.replace(step.numOutputs(), [&](T *into) {
    parallelFor(0, step.numOutputs(), [&](size_t first, size_t end) {
      for (size_t output = first; output < end; ++output) {
        T total = identity;
        for (int64_t i = step.start(output); i < step.start(output + 1); ++i)
          total = reduce(total, cargo.values[step.sources[i]]);
        into[output] = total;
      }
    });
  });
}

template <typename T>
void Mover<T>::scatter(const Grouping &step) {
  auto spread = [&](auto *into, auto valueOf) {
    parallelFor(0, step.numOutputs(), [&](size_t first, size_t end) {
      for (size_t output = first; output < end; ++output)
        for (int64_t i = step.start(output); i < step.start(output + 1); ++i)
          if (size_t source = step.sources[i]; source < step.numInputs)
            into[source] = valueOf(output);
    });
  };
  cargo.replace(step.numInputs, [&](T *into) {
    spread(into, [&](size_t output) { return cargo.values[output]; });
  });
  isPresent.replace(step.numInputs, [&](uint8_t *into) {
    spread(into, [&](size_t output) {
      return !isPresent.values || isPresent.values[output];
    });
  });
}

template <typename T>
void Mover<T>::descendTo(const Graph &graph) {
  if (key == GM_EDGE && graph.needs.reverseSources) {
    Property both(*graph.derivation->parent, key, type, /*isFrontier=*/false);
    std::copy_n(cargo.values, both.numOwned, static_cast<T *>(both.values));
    gm_refresh(&both, nullptr);
    gm_exchange();
    cargo.replace(both.numValues, [&](T *into) {
      std::copy_n(static_cast<const T *>(both.values), both.numValues, into);
    });
  }
  for (const auto &step : pathTo(graph))
    if (const auto *shipment = std::get_if<Shipment>(&step))
      cargo.ship(shipment->sent, shipment->received);
    else
      gather(std::get<Grouping>(step));
}

template <typename T>
void Mover<T>::ascendFrom(const Graph &graph) {
  for (const auto &step : std::views::reverse(pathTo(graph))) {
    const auto *shipment = std::get_if<Shipment>(&step);
    if (!shipment) {
      scatter(std::get<Grouping>(step));
      continue;
    }
    // The grouping after a shipment has made the flags.
    cargo.ship(shipment->received, shipment->sent);
    isPresent.ship(shipment->received, shipment->sent);
  }
}

template <typename T>
void Mover<T>::unload(Property &to) const {
  auto *into = static_cast<T *>(to.values);
  parallelFor(0, to.numOwned, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      if (!isPresent.values || isPresent.values[i])
        into[i] = reduce(into[i], cargo.values[i]);
  });
}

/// `graph` and its ancestors below `ancestor`, or nothing if that is none.
static std::vector<const Graph *> lineOf(const Graph *graph,
                                         const Graph *ancestor) {
  std::vector<const Graph *> line;
  for (; graph != ancestor; graph = graph->derivation->parent) {
    if (!graph->derivation)
      return {};
    line.push_back(graph);
  }
  return line;
}

void gm_transfer(gm_reduction kind, int32_t absorbs, gm_property *target,
                 gm_property *source) {
  Property &to = unwrap(target), &from = unwrap(source);
  auto down = lineOf(&to.graph, &from.graph),
       up = lineOf(&from.graph, &to.graph);
  if (down.empty() && up.empty() && &to.graph != &from.graph)
    abortRun("error: values cannot pass between two graphs of which neither is "
             "derived from the other");
  withArrayType(to.type, [&]<typename T>(T) {
    Mover<T> mover(kind, absorbs, from);
    for (const Graph *graph : std::views::reverse(down))
      mover.descendTo(*graph);
    for (const Graph *graph : up)
      mover.ascendFrom(*graph);
    mover.unload(to);
  });
}
