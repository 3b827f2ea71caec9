//===- Generate.cpp - Seeded random graphs --------------------------------===//
//
// Every random number is a hash of the seed and of what it is for, so it does
// not matter which rank draws it.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Generate.h"

#include "gm/Runtime/Support/Value.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace gm::rt {

namespace {
class Generator {
public:
  Generator(int64_t nodes, int64_t pairs, uint64_t seed)
      : nodes(nodes), key(mixBits(seed + kStep)) {
    checkRoom(nodes, 2 * pairs);
  }

  /// The `k`-th random word of an item.
  uint64_t draw(uint64_t item, uint64_t k) const {
    return mixBits(mixBits(key + item * kStep) + k * kStep);
  }
  double drawReal(uint64_t item, uint64_t k) const {
    return static_cast<double>(draw(item, k) >> 11) * 0x1p-53;
  }

  void addArc(int64_t from, int64_t to) {
    if (from != to)
      arcs.append(std::array{from, to}.data());
  }
  void addEdge(int64_t a, int64_t b) {
    addArc(a, b);
    addArc(b, a);
  }

  /// Collective. `coordinate(node, axis)` gives the node columns.
  SortedGraph
  finish(int axes = 0,
         const std::function<double(int64_t, int)> &coordinate = {});

private:
  static constexpr uint64_t kStep = 0x9E3779B97F4A7C15;

  int64_t nodes;
  uint64_t key;
  RowBuffer arcs{2};
};
} // namespace

SortedGraph
Generator::finish(int axes,
                  const std::function<double(int64_t, int)> &coordinate) {
  SortedGraph graph;
  graph.undirected = graph.symmetric = true;
  const Ranges &homes = graph.ids.homes = Ranges::even(nodes);
  Rows &out = graph.out = gatherRows(std::move(arcs), {}, homes);
  dropParallelEdges(out);

  constexpr uint64_t kHeaviest = 255;
  Column &weights = out.columns.emplace_back();
  weights.name = "weight";
  weights.values = Integers(out.targets.size());
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t node = homes.first() + static_cast<int64_t>(row);
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      int64_t low = std::min(node, out.targets[at]);
      int64_t high = std::max(node, out.targets[at]);
      weights.values.put(at, 1 + draw(~low, high) % kHeaviest);
    }
  }
  for (int axis = 0; axis < axes; ++axis) {
    Column &column = graph.nodeColumns.emplace_back();
    column.name = "xyz"[axis];
    column.type = GM_DOUBLE;
    column.values = Integers(homes.count(), /*wide=*/true);
    for (int64_t i = 0; i < homes.count(); ++i)
      column.values.put(i, toWord(coordinate(homes.first() + i, axis)));
  }
  return graph;
}

/// A permutation of the numbers of `bits` bits that leaves 0 alone. Products
/// with odd numbers and shifted exclusive ors can each be undone.
static int64_t shuffle(uint64_t x, int bits,
                       const std::array<uint64_t, 3> &keys) {
  for (uint64_t key : keys) {
    x = x * (key | 1) & ((uint64_t{1} << bits) - 1);
    x ^= x >> (bits / 2 + 1);
  }
  return static_cast<int64_t>(x);
}

SortedGraph generateKronecker(int scale, int64_t pairs, uint64_t seed) {
  // The chances of the quadrants are 0.57, 0.19, 0.19 and 0.05.
  constexpr auto below = [](double p) {
    return static_cast<uint32_t>(p * 0x1p32);
  };
  constexpr uint32_t kA = below(0.57), kB = below(0.76), kC = below(0.95);
  Generator random(int64_t{1} << scale, pairs, seed);
  std::array keys{random.draw(pairs, 0), random.draw(pairs, 1),
                  random.draw(pairs, 2)};
  Ranges shares = Ranges::even(pairs);
  for (int64_t pair = shares.first(); pair < shares.end(); ++pair) {
    uint64_t source = 0, target = 0, bits = 0;
    for (int level = 0; level < scale; ++level, bits >>= 32) {
      if (level % 2 == 0)
        bits = random.draw(pair, level);
      auto chance = static_cast<uint32_t>(bits);
      int quadrant = (chance >= kA) + (chance >= kB) + (chance >= kC);
      source = source << 1 | quadrant >> 1;
      target = target << 1 | (quadrant & 1);
    }
    random.addEdge(shuffle(source, scale, keys), shuffle(target, scale, keys));
  }
  return random.finish();
}

SortedGraph generateUniform(int64_t nodes, int64_t pairs, uint64_t seed) {
  Generator random(nodes, pairs, seed);
  Ranges shares = Ranges::even(pairs);
  for (int64_t pair = shares.first(); pair < shares.end(); ++pair)
    random.addEdge(random.draw(pair, 0) % nodes, random.draw(pair, 1) % nodes);
  return random.finish();
}

SortedGraph generateGrid(int64_t width, int64_t height, double drop,
                         uint64_t seed) {
  Generator random(width * height, 0, seed);
  Ranges shares = Ranges::even(width * height);
  for (int64_t node = shares.first(); node < shares.end(); ++node) {
    int64_t x = node % width, y = node / width;
    if (x + 1 < width && (y == 0 || random.drawReal(node, 0) >= drop))
      random.addEdge(node, node + 1);
    if (y + 1 < height && (x == 0 || random.drawReal(node, 1) >= drop))
      random.addEdge(node, node + width);
  }
  return random.finish(2, [&](int64_t node, int axis) {
    return static_cast<double>(axis == 0 ? node % width : node / width);
  });
}

namespace {
struct Point {
  int64_t node;
  /// In a lattice of cubes at least as wide as the radius; z runs fastest.
  int64_t cell;
  std::array<double, 3> at;
};
} // namespace

/// Collective: the points in this rank's layers of cells and in the two beside
/// them, in order of their cells.
static std::vector<Point> gatherPoints(const Generator &random, int64_t nodes,
                                       const Ranges &layers) {
  int64_t side = layers.total();
  std::vector<std::vector<Point>> outgoing(world.size);
  Ranges shares = Ranges::even(nodes);
  for (int64_t node = shares.first(); node < shares.end(); ++node) {
    Point point{node, 0, {}};
    for (int axis = 0; axis < 3; ++axis) {
      point.at[axis] = random.drawReal(node, axis);
      auto step =
          static_cast<int64_t>(point.at[axis] * static_cast<double>(side));
      point.cell = point.cell * side + std::min(step, side - 1);
    }
    int64_t layer = point.cell / side / side;
    for (int rank = layers.partOf(std::max<int64_t>(layer - 1, 0)),
             last = layers.partOf(std::min(layer + 1, side - 1));
         rank <= last; ++rank)
      outgoing[rank].push_back(point);
  }
  std::vector<Point> points = allToAll(outgoing);
  std::sort(points.begin(), points.end(),
            [](const Point &a, const Point &b) { return a.cell < b.cell; });
  return points;
}

SortedGraph generateGeometric(int64_t nodes, double degree, uint64_t seed) {
  auto count = static_cast<double>(nodes);
  Generator random(nodes, std::llround(count * std::min(degree, count) / 2),
                   seed);
  double radius = std::cbrt(3 * degree / (4 * std::numbers::pi * count));
  auto side =
      static_cast<int64_t>(std::clamp(1 / radius, 1.0, std::cbrt(count)));
  Ranges layers = Ranges::even(side);
  std::vector<Point> points = gatherPoints(random, nodes, layers);

  // Where the points of each cell start, from the layer before this rank's.
  int64_t firstCell = (layers.first() - 1) * side * side;
  std::vector<int64_t> starts((layers.count() + 2) * side * side + 1);
  for (const Point &point : points)
    ++starts[point.cell - firstCell + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  for (const Point &point : points) {
    int64_t x = point.cell / side / side, y = point.cell / side % side;
    int64_t z = point.cell % side;
    if (x < layers.first() || x >= layers.end())
      continue;
    for (int64_t nearX = x - 1; nearX <= x + 1; ++nearX) {
      for (int64_t nearY = y - (y > 0); nearY < std::min(y + 2, side);
           ++nearY) {
        const int64_t *column =
            &starts[(nearX * side + nearY) * side - firstCell];
        for (int64_t i = column[z - (z > 0)]; i < column[std::min(z + 2, side)];
             ++i) {
          double square = 0;
          for (int axis = 0; axis < 3; ++axis)
            square += std::pow(point.at[axis] - points[i].at[axis], 2);
          if (square <= radius * radius)
            random.addArc(point.node, points[i].node);
        }
      }
    }
  }
  points = {};
  return random.finish(
      3, [&](int64_t node, int axis) { return random.drawReal(node, axis); });
}

} // namespace gm::rt
