//===- Harness.h - What the hand-written baselines share ------------------===//
//
// A baseline is started as `EXE KERNEL GRAPH.csr ROOT REPEAT ANSWER`. It prints
// `load SECONDS` once and `run SECONDS` for each run, and leaves its answer in
// ANSWER as native doubles. bench/inputs.py writes the graph.
//
//===----------------------------------------------------------------------===//

#ifndef GM_BENCH_HARNESS_H
#define GM_BENCH_HARNESS_H

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

namespace bench {

using Node = uint32_t;
constexpr int32_t unreached = std::numeric_limits<int32_t>::max();

[[noreturn]] inline void fail(const std::string &message) {
  std::fprintf(stderr, "error: %s\n", message.c_str());
  std::exit(1);
}

struct Options {
  Options(int argc, char **argv) {
    if (argc != 6)
      fail("expected KERNEL GRAPH.csr ROOT REPEAT ANSWER");
    kernel = argv[1];
    graph = argv[2];
    root = std::stoul(argv[3]);
    repeat = std::stoi(argv[4]);
    answer = argv[5];
  }

  std::string kernel, graph, answer;
  Node root;
  int repeat;
};

/// The rows of one of several equal blocks of nodes. Targets are global ids.
struct Graph {
  explicit Graph(const std::string &path, int part = 0, int parts = 1) {
    std::ifstream file(path, std::ios::binary);
    auto read = [&]<class T>(std::vector<T> &items, int64_t start, int64_t skip,
                             int64_t count) {
      items.resize(count);
      file.seekg(start + skip * int64_t(sizeof(T)));
      if (!file.read(reinterpret_cast<char *>(items.data()), count * sizeof(T)))
        fail("cannot read " + path);
    };
    std::vector<int64_t> counts;
    read(counts, 0, 0, 2);
    nodes = counts[0];
    block = (nodes + parts - 1) / parts;
    first = std::min(nodes, block * part);
    owned = std::min(block, nodes - first);

    read(offsets, 16, first, owned + 1);
    int64_t skipped = offsets.front(), arcs = offsets.back() - skipped;
    for (int64_t &offset : offsets)
      offset -= skipped;
    int64_t start = 16 + 8 * (counts[0] + 1);
    read(targets, start, skipped, arcs);
    read(weights, start + 4 * counts[1], skipped, arcs);
    read(ages, start + 8 * counts[1], first, owned);
  }

  int64_t degree(Node row) const { return offsets[row + 1] - offsets[row]; }

  Node nodes, block, first, owned;
  std::vector<int64_t> offsets;
  std::vector<Node> targets;
  std::vector<int32_t> weights, ages;
};

/// The weights as fractions, for a kernel that needs them.
inline std::vector<double> readLengths(const Graph &graph,
                                       const Options &options) {
  std::vector<double> lengths;
  if (options.kernel == "real_sssp")
    for (int32_t hundredths : graph.weights)
      lengths.push_back(hundredths / 100.0);
  return lengths;
}

class Stopwatch {
public:
  double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};

inline void report(const char *what, double seconds) {
  std::printf("%s %.6f\n", what, seconds);
  std::fflush(stdout);
}

/// Runs stop before `repeat` once they have taken this long together.
constexpr double enoughSeconds = 1;

template <class T>
std::vector<double> toAnswer(const std::vector<T> &values) {
  std::vector<double> answer;
  answer.reserve(values.size());
  for (T value : values)
    answer.push_back(value == T(unreached)
                         ? std::numeric_limits<double>::infinity()
                         : double(value));
  return answer;
}

/// Part of the answer; the parts must be written in order.
inline void writeAnswer(const std::string &path,
                        const std::vector<double> &values, bool append) {
  std::ofstream file(path, std::ios::binary |
                               (append ? std::ios::app : std::ios::trunc));
  file.write(reinterpret_cast<const char *>(values.data()), 8 * values.size());
  if (!file.flush())
    fail("cannot write " + path);
}

template <class Kernel>
void measure(const Options &options, const Kernel &kernel) {
  decltype(kernel()) values;
  Stopwatch total;
  for (int run = 0; run < options.repeat && total.seconds() < enoughSeconds;
       ++run) {
    Stopwatch watch;
    values = kernel();
    report("run", watch.seconds());
  }
  writeAnswer(options.answer, toAnswer(values), /*append=*/false);
}

} // namespace bench

#endif // GM_BENCH_HARNESS_H
