//===- GraphFuzzer.cpp - A libFuzzer target for the graph formats ---------===//
//
//   gm-fuzz-graph --parser=NAME CORPUS fuzz/Graphs/seeds/NAME -close_fd_mask=2
//
// Any bytes must give one message or a graph that can be built. Each input is
// read twice, the second time in pieces so small that the fast path for plain
// rows never applies, and both must give the same. A form feed ends the first
// file of an input, and starts the second if the format has two.
//
//===----------------------------------------------------------------------===//

#include "Runtime/IO/Formats/Gmg.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Load.h"

#include <filesystem>
#include <fstream>
#include <map>
#include <unistd.h>

using namespace gm::rt;

namespace {
struct Parser {
  /// The first is named to the loader, and detection chooses the format.
  const char *first, *second = "";
};
} // namespace

static const std::map<std::string, Parser> kParsers{
    {"table", {"g.txt", "nodes.csv"}}, // SNAP, CSV, TSV and node tables.
    {"numbered", {"g.txt"}},           // DIMACS, Matrix Market and KONECT.
    {"jsonl", {"g.jsonl"}},
    {"graphml", {"g.graphml"}},
    {"metis", {"g.graph"}},
    {"adj", {"g.adj"}},
    {"graphalytics", {"g.e", "g.v"}},
    {"tetgen", {"g.node", "g.ele"}},
    {"bin", {"g.bin"}},
    {"gmg", {"g.gmg"}}};

static std::string parserName;
static std::filesystem::path folder;

extern "C" int LLVMFuzzerInitialize(int *argc, char ***argv) {
  constexpr std::string_view kOption = "--parser=";
  for (std::string_view word : std::span(*argv, *argc))
    if (word.starts_with(kOption))
      parserName = word.substr(kOption.size());
  if (!kParsers.contains(parserName)) {
    for (const auto &[name, parser] : kParsers)
      std::fprintf(stderr, "choose --parser=%s\n", name.c_str());
    std::exit(EXIT_FAILURE);
  }
  // A header may declare many nodes, which is slow but no fault.
  setenv("GM_RANK_MEMORY", "1", /*overwrite=*/1);
  // With Open MPI's signal handlers, libFuzzer would not save a crash's input.
  setenv("OMPI_MCA_opal_signal", "", /*overwrite=*/1);
  startWorld(nullptr, nullptr);
  folder = std::filesystem::temp_directory_path() / concat("gm-", getpid());
  std::filesystem::create_directory(folder);
  std::atexit([] { std::filesystem::remove_all(folder); });
  return 0;
}

// Open MPI keeps memory until the end. A small quarantine saves page faults.
extern "C" const char *__asan_default_options() {
  return "detect_leaks=0:quarantine_size_mb=8:malloc_context_size=0";
}

/// No mutation would get past the checksums, so they are added here.
static std::string sealedGmg(std::string_view directory,
                             std::string_view sections) {
  auto bytesOf = [](uint64_t word) {
    return std::string(reinterpret_cast<const char *>(&word), sizeof(word));
  };
  std::string body = concat(kGmgMagic, bytesOf(kGmgVersion), sections), rest;
  for (size_t at = 0; at < body.size(); at += kGmgBlockBytes)
    rest += bytesOf(gmgChecksum(body.substr(at, kGmgBlockBytes)));
  rest += directory;
  return concat(body, rest, bytesOf(body.size()), bytesOf(gmgChecksum(rest)),
                kGmgMagic);
}

static std::string writeFile(const char *name, std::string_view bytes) {
  std::ofstream(folder / name, std::ios::binary) << bytes;
  return folder / name;
}

static void describe(std::string &text, const Column &column) {
  std::vector<int64_t> words(column.values.size());
  for (size_t i = 0; i < words.size(); ++i)
    words[i] = column.values[i];
  Strings values = column.textsOf(words);
  for (size_t i = 0; i < values.size(); ++i)
    (text += ',') += values[i];
}

/// The whole graph as text, or the error.
static std::string outcome(const std::string &path, const ReadOptions &options,
                           const ColumnRequests &requests) {
  try {
    SortedGraph graph = readGraph(path, options, requests, Homes::EvenWork);
    std::string text;
    for (int64_t node = 0; node < graph.homes().total(); ++node)
      text +=
          concat(graph.ids.homeText(node), ':', graph.out.degree(node), ' ');
    for (size_t i = 0; i < graph.out.targets.size(); ++i)
      text += concat(graph.out.targets[i], ' ');
    for (const auto *columns : {&graph.nodeColumns, &graph.out.columns})
      for (const Column &column : *columns)
        describe(text, column);
    buildGraph(std::move(graph), {}, {.outRows = true, .inIndex = true});
    return text;
  } catch (const InputError &error) {
    return error.line();
  }
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const Parser &parser = kParsers.at(parserName);
  std::string_view first(reinterpret_cast<const char *>(data), size), second;
  bool isGmg = parserName == "gmg" && !first.starts_with(kGmgMagic);
  if (size_t cut = first.find('\f');
      cut != std::string_view::npos && (*parser.second || isGmg)) {
    second = first.substr(cut + 1);
    first = first.substr(0, cut);
  }
  std::string path =
      writeFile(parser.first, isGmg ? sealedGmg(first, second) : first);

  // The length stands in for the command line.
  ReadOptions options;
  options.pieceBytes = size + 2;
  options.undirected = size % 5 == 0;
  options.typedMesh = parserName == "tetgen" && size % 2;
  if (parserName == "adj" && size % 2)
    options.nodeValues = options.edgeValues = std::vector<std::string>{"w"};
  if (*parser.second) {
    std::string other = writeFile(parser.second, second);
    if (parserName == "table" && !second.empty())
      options.nodesPath = other;
  }
  ColumnRequests requests{{}, /*wantsAll=*/size % 3 != 0};
  if (!requests.wantsAll) {
    ColumnRequest &weight = requests.list.emplace_back();
    weight.name = "w";
    weight.key = GM_EDGE;
    weight.type = static_cast<gm_type>(size / 3 % (GM_DOUBLE + 1));
    weight.takesWeight = true;
  }

  std::string whole = outcome(path, options, requests);
  if (parserName == "gmg" || parserName == "bin")
    return 0;
  options.pieceBytes = 2;
  std::string inPieces = outcome(path, options, requests);
  // Of a bad line and a cut in the encoded bytes after it, the size of the
  // pieces decides which is met first.
  bool hasTwoFaults = whole.ends_with("it was cut short") &&
                      inPieces.find(": error: ") != std::string::npos;
  if (whole != inPieces && !hasTwoFaults) {
    std::printf("whole: %s\nin pieces: %s\n", whole.c_str(), inPieces.c_str());
    std::fflush(stdout);
    std::abort();
  }
  return 0;
}
