//===- Convert.cpp - gm-graph convert and gm-graph generate ---------------===//

#include "Commands.h"

#include "gm/Runtime/Graph/Generate.h"
#include "gm/Runtime/Graph/Statistics.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/IO/Text.h"

#include <cmath>

namespace gm::rt {

GraphOutput::GraphOutput(Command &command) {
  command.addText("output", "FILE", "another way to give OUTPUT; also -o",
                  path);
  command.addText("nodes-output", "FILE",
                  "a table of all nodes and their columns, for --nodes",
                  nodesPath);
}

void GraphOutput::open(const std::optional<std::string> &word) {
  if (word.has_value() == !path.empty())
    throw SharedError("name one output file");
  path = word.value_or(path);
  std::string extension = textExtensionOf(path);
  if (extension == ".gmg" && extension != extensionOf(path))
    throw SharedError(
        "a .gmg file cannot be compressed, as ranks read parts of "
        "it directly");
  // Under these names, an edge list would be read back as something else.
  if (isOneOf(extension, {".gr", ".dimacs", ".mtx", ".graph", ".metis", ".node",
                          ".ele", ".adj", ".adjlist", ".bin", ".v", ".konect"}))
    throw SharedError(concat(extension,
                             " files are read but not written; write "
                             ".gmg, .csv, .tsv, .json, .parquet or .txt"));
  if (extension != ".gmg")
    checkTableName(path);
  checkTableName(nodesPath);
  file.emplace(path);
  if (!nodesPath.empty())
    nodesFile.emplace(nodesPath);
}

static OutputTable tableOf(const Graph &graph, gm_type key,
                           const std::vector<Column> &columns) {
  OutputTable table(graph, key);
  for (const Column &column : columns)
    table.add(outputColumnOf(column));
  return table;
}

void GraphOutput::write(SortedGraph graph) {
  bool isBinary = extensionOf(path) == ".gmg";
  if (!isBinary && !nodesFile) {
    std::vector<std::string> lost;
    if (int64_t isolated = measureGraph(graph).isolatedNodes)
      lost.push_back(countOf(isolated, "isolated node"));
    if (!graph.nodeColumns.empty())
      lost.push_back(countOf(std::ssize(graph.nodeColumns), "node column"));
    if (!lost.empty())
      warn(path, concat("an edge list leaves out ", listOf(lost),
                        "; add --nodes-output FILE, or write .gmg"));
  }

  std::optional<ProgressLine> progress;
  if (path != "-")
    progress.emplace("Writing " + shorten(path));
  std::vector<OutputFile *> files{&*file};
  int64_t escaped = 0;
  if (isBinary)
    writeGmg(graph, *file);
  if (!isBinary || nodesFile) {
    LoadedGraph loaded =
        buildGraph(std::move(graph), {}, {.outRows = !isBinary});
    if (!isBinary)
      escaped +=
          tableOf(*loaded.graph, GM_EDGE, loaded.edgeColumns)
              .write(*file, syntaxOf(path, path == "-" ? Syntax::Csv
                                                       : Syntax::Blanks));
    if (nodesFile) {
      escaped += tableOf(*loaded.graph, GM_NODE, loaded.nodeColumns)
                     .write(*nodesFile, syntaxOf(nodesPath));
      files.push_back(&*nodesFile);
    }
  }
  OutputFile::commit(files);
  noteEscapedTexts(escaped);
}

static std::optional<std::string>
second(const std::vector<std::string> &words) {
  return words.size() > 1 ? std::optional(words[1]) : std::nullopt;
}

void runConvert(Command &command) {
  GraphOutput output(command);
  ReadOptions options;
  command.addReadOptions(options);
  auto words = command.words(1, 2);
  if (!words)
    return;
  const std::string &path = words->front();
  output.open(second(*words));
  Reading reading;
  output.write([&] {
    ProgressLine progress("Loading " + shorten(path));
    return readGraph(path, options, {{}, /*wantsAll=*/true}, Homes::EvenWork,
                     &reading);
  }());
  printOnce(reading.line + '\n', stderr);
}

namespace {
struct Recipe {
  void addOptions(Command &command);
  /// Checks that the options suit the kind, and fills in the defaults.
  void complete(const std::string &name);
  SortedGraph generate() const;

  std::string kind;
  int64_t scale = -1, nodes = 0, width = 0, height = 0, seed = 1;
  std::optional<double> degree, drop;
};
} // namespace

void Recipe::addOptions(Command &command) {
  constexpr int64_t kMostScale = 40, kMostSide = int64_t{1} << 30;
  auto real = [](std::optional<double> &into, int64_t most) {
    return [&into, most](const std::string &given) {
      into = toNumber(given, DecimalMark::Point);
      if (!into || !(*into >= 0 && *into <= static_cast<double>(most)))
        throw InputError(concat("expected a number from 0 to ", most,
                                ", found ", quote(given)));
    };
  };
  command.addInteger("scale", "make 2^N nodes", scale, 0, kMostScale);
  command.addInteger("nodes", "make N nodes (not for kronecker or grid)", nodes,
                     1, int64_t{1} << kMostScale);
  command.addInteger("width", "a grid's width", width, 1, kMostSide);
  command.addInteger("height", "a grid's height (default: its width)", height,
                     1, kMostSide);
  command.add("degree", "D",
              "the mean degree before duplicates are dropped (default 32; for "
              "geometric 16)",
              real(degree, 1'000'000));
  command.add("drop", "P", "the share of a grid's edges to leave out",
              real(drop, 1));
  command.addInteger("seed", "the seed (default 1)", seed, INT64_MIN);
}

void Recipe::complete(const std::string &name) {
  kind = name == "kron" ? "kronecker" : name == "urand" ? "uniform" : name;
  if (!isOneOf(kind, {"kronecker", "uniform", "grid", "geometric"}))
    throw SharedError(concat("expected kronecker, uniform, grid or geometric, "
                             "found ",
                             quote(name)));
  bool isGrid = kind == "grid", takesNodes = !isGrid && kind != "kronecker";
  for (auto [option, isMisplaced] : {std::pair{"nodes", nodes && !takesNodes},
                                     {"width", width && !isGrid},
                                     {"height", height && !width},
                                     {"drop", drop && !isGrid},
                                     {"degree", degree && isGrid}})
    if (isMisplaced)
      throw SharedError(concat("--", option, " does not apply here"));
  if ((scale >= 0) == (nodes || width))
    throw SharedError(
        concat("give the size with --scale", isGrid       ? " or with --width"
                                             : takesNodes ? " or with --nodes"
                                                          : ""));
  if (scale >= 0) {
    nodes = int64_t{1} << scale;
    height = int64_t{1} << scale / 2;
    width = nodes / height;
  }
  height = height ? height : width;
  degree = degree.value_or(kind == "geometric" ? 16 : 32);
}

SortedGraph Recipe::generate() const {
  ProgressLine progress("Generating");
  int64_t pairs = std::llround(static_cast<double>(nodes) * *degree / 2);
  if (kind == "kronecker")
    return generateKronecker(static_cast<int>(scale), pairs, seed);
  if (kind == "uniform")
    return generateUniform(nodes, pairs, seed);
  if (kind == "grid")
    return generateGrid(width, height, drop.value_or(0), seed);
  return generateGeometric(nodes, *degree, seed);
}

void runGenerate(Command &command) {
  GraphOutput output(command);
  Recipe recipe;
  recipe.addOptions(command);
  auto words = command.words(1, 2);
  if (!words)
    return;
  recipe.complete(words->front());
  output.open(second(*words));
  output.write(recipe.generate());
}

} // namespace gm::rt
