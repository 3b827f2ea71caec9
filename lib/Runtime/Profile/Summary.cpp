//===- Summary.cpp - A recording as a table of source lines ---------------===//

#include "Position.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Profile/Profile.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

namespace gm::rt {

namespace {
struct Line {
  std::string name;
  /// Those of the site that ran most often.
  int64_t runs = 0;
  Cost cost;
  std::set<std::string_view> ops;
};

/// One line, over all ranks.
struct Combined {
  void add(const Cost &cost) {
    sum.add(cost);
    mostWork = std::max(mostWork, cost.seconds - cost.waiting);
    supersteps = std::max(supersteps, cost.counters.supersteps);
  }

  Cost sum;
  double mostWork = 0;
  int64_t supersteps = 0;
};

using Row = std::array<std::string, 10>;
} // namespace

/// In the order of the source, and with sequential code last.
static std::vector<Line> groupByLine(const Recording &recording) {
  std::map<std::tuple<bool, std::string_view, int64_t>, Line> byPosition;
  for (const auto &[site, total] : recording.totals) {
    std::string_view name = fileAndLine(site.where);
    size_t colon = name.rfind(':');
    Line &line = byPosition[{name.empty(), name.substr(0, colon),
                             toInteger(name.substr(colon + 1)).value_or(0)}];
    line.name = name.empty() ? "elsewhere" : name;
    line.runs = std::max(line.runs, total.runs);
    line.cost.add(total.cost);
    line.ops.insert(site.what);
  }
  std::vector<Line> lines;
  lines.reserve(byPosition.size());
  for (auto &[position, line] : byPosition)
    lines.push_back(std::move(line));
  return lines;
}

/// Collective: gives rank 0 each rank's cost for each of rank 0's lines. In an
/// asynchronous loop ranks may pass different ones; the last takes the rest.
static std::vector<Cost> gatherCosts(const std::vector<Line> &lines) {
  std::string names;
  for (const Line &line : lines)
    names += line.name + '\0';
  broadcastItems(names, 0);
  std::map<std::string, size_t> places;
  for (size_t at = 0; at < names.size(); at = names.find('\0', at) + 1)
    places.emplace(&names[at], places.size());
  std::vector<std::vector<Cost>> outgoing(world.size);
  outgoing[0].resize(places.size());
  for (const Line &line : lines) {
    auto place = places.find(line.name);
    (place == places.end() ? outgoing[0].back() : outgoing[0][place->second])
        .add(line.cost);
  }
  return allToAll(outgoing);
}

static std::string fixed(double value, int digits) {
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(),
                                     value, std::chars_format::fixed, digits)
                           .ptr};
}

static Row makeRow(const Line &line, const Combined &combined,
                   double allSeconds) {
  const Cost &sum = combined.sum;
  double meanWork = (sum.seconds - sum.waiting) / world.size;
  return {line.name,
          line.runs != 0 ? concat(line.runs) : "",
          fixed(sum.seconds / world.size, 6),
          fixed(allSeconds > 0 ? 100 * sum.seconds / allSeconds : 0, 1) + '%',
          fixed(sum.waiting / world.size, 6),
          fixed(meanWork > 0 ? combined.mostWork / meanWork : 1, 2),
          concat(combined.supersteps),
          concat(sum.counters.bytes),
          concat(sum.counters.rmaOps),
          listOf({line.ops.begin(), line.ops.end()}, ", ")};
}

/// Texts stand to the left, and numbers to the right.
static std::string align(const std::vector<Row> &rows) {
  std::array<size_t, std::tuple_size_v<Row>> widths{};
  for (const Row &row : rows)
    for (size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], row[i].size());
  std::string text;
  for (const Row &row : rows) {
    text += row.front() + std::string(widths[0] - row.front().size(), ' ');
    for (size_t i = 1; i + 1 < row.size(); ++i)
      text += std::string(2 + widths[i] - row[i].size(), ' ') + row[i];
    text += concat(row.back().empty() ? "" : "  ", row.back(), '\n');
  }
  return text;
}

std::string formatProfile(const Recording &recording) {
  std::vector<Line> lines = groupByLine(recording);
  std::vector<Cost> costs = gatherCosts(lines);
  if (world.rank != 0)
    return {};

  std::vector<Combined> combined(lines.size());
  Combined all;
  for (int rank = 0; rank < world.size; ++rank) {
    Cost ofRank;
    for (size_t i = 0; i < lines.size(); ++i) {
      combined[i].add(costs.at(rank * lines.size() + i));
      ofRank.add(costs.at(rank * lines.size() + i));
    }
    all.add(ofRank);
  }
  std::vector<Row> rows{{"source", "runs", "seconds", "share", "waiting",
                         "imbalance", "supersteps", "bytes", "rma_ops", "ops"}};
  // How often sequential code was interrupted says nothing.
  lines.back().runs = 0;
  for (size_t i = 0; i < lines.size(); ++i)
    rows.push_back(makeRow(lines[i], combined[i], all.sum.seconds));
  rows.push_back(makeRow({"total", 0, {}, {}}, all, all.sum.seconds));
  return align(rows);
}

} // namespace gm::rt
