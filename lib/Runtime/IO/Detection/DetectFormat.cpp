//===- DetectFormat.cpp - Telling the formats apart -----------------------===//
//
// What a file says about itself counts first, then its name, and then the shape
// of its rows. Anything else is an edge list.
//
//===----------------------------------------------------------------------===//

#include "Formats/Gmg.h"
#include "Formats/Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Load.h"
#include "gm/Runtime/IO/Text.h"

#include <array>
#include <map>

namespace gm::rt {

// What spreadsheets call CSV has commas in some countries and semicolons in
// others, so its separator is still detected.
constexpr std::array kFormats{
    Format{"edges", nullptr, openTextTable},
    Format{"snap", nullptr, openSnap},
    Format{"csv", nullptr, openTextTable},
    Format{"tsv", nullptr, openTsv},
    Format{"parquet", nullptr, openParquet},
    Format{"jsonl", nullptr, openJsonLines},
    Format{"graphml", openGraphML},
    Format{"konect", openKonect},
    Format{"mtx", openMatrixMarket},
    Format{"dimacs", openDimacs},
    Format{"metis", openMetis, nullptr, /*isGuess=*/true},
    Format{"graphalytics", openGraphalytics},
    Format{"tetgen", openTetGen},
    Format{"adj", openAdjacency},
    Format{"matrix", openMatrix},
    Format{"bin", openGreenMarlBinary},
    Format{"gmg", openGmg}};

std::vector<std::string> formatNames() {
  std::vector<std::string> names;
  names.reserve(kFormats.size());
  for (const Format &format : kFormats)
    names.emplace_back(format.name);
  return names;
}

static const Format &formatNamed(const std::string &given) {
  static const std::map<std::string, std::string> kOtherNames{
      {"edgelist", "edges"}, {"edge-list", "edges"},  {"el", "edges"},
      {"txt", "edges"},      {"matrixmarket", "mtx"}, {"matrix-market", "mtx"},
      {"gr", "dimacs"},      {"adjacency", "adj"},    {"gephi", "csv"},
      {"ndjson", "jsonl"}};
  std::string name = lowerCase(given);
  if (auto other = kOtherNames.find(name); other != kOtherNames.end())
    name = other->second;
  for (const Format &format : kFormats)
    if (format.name == name)
      return format;
  throw SharedError(concat("unknown --format ", quote(given), "; choose ",
                           listOf(formatNames(), " or ")));
}

/// Whether the line opens XML, JSON, GML, DOT, Pajek, LEDA or a typeset table.
static bool isForeign(const HeaderReader &header) {
  std::string line = lowerCase(header.line);
  for (std::string_view start :
       {"<?xml", "<gexf", "<!doctype", "<html", "<table", "<svg", "{\"", "[{",
        "[[", "creator \"", "/* ", "*vertices", "*network", "leda.graph",
        ">>graph6<<", ">>sparse6<<", "\\begin{", "version https://git-lfs"})
    if (line.starts_with(start))
      return true;
  return isOneOf(line, {"{", "[", "graph ["}) ||
         (isOneOf(header.words[0], {"graph", "digraph", "strict"}) &&
          line.find('{') != std::string::npos && !line.ends_with("{}") &&
          line.find("{'") == std::string::npos);
}

/// The format that the first lines name, or nothing.
static std::string_view declaredFormat(const TextFile &file) {
  HeaderReader header(file);
  if (!header.next())
    return "";
  std::string first = lowerCase(header.line);
  if (first.starts_with("%%matrixmarket") || first.starts_with("%matrixmarket"))
    return "mtx";
  std::vector<std::string_view> words =
      wordsOf(std::string_view(first).substr(1));
  if (first[0] == '%' && !words.empty() && words.size() <= 3 &&
      isOneOf(words[0], {"sym", "asym", "bip"}))
    return "konect";
  if (isForeign(header))
    header.fail(concat("a file that starts with ", quote(header.line),
                       " is in no format that is read; export the edges as "
                       "CSV"));
  if (first[0] == 'c' && !header.next("cC"))
    return "";
  bool isProblem = header.words.size() == 4 && header.words[0] == "p" &&
                   !isDigit(header.words[1][0]) && isDigit(header.words[2][0]);
  bool isKnown = isProblem && isOneOf(header.words[1],
                                      {"sp", "max", "edge", "edges", "col"});
  return isKnown ? "dimacs" : "";
}

/// Whether the rows are of nodes that the first declares, and too unlike in
/// length to be edges.
static bool isShapedLikeMetis(const TextFile &file) {
  constexpr size_t kRows = 200;
  HeaderReader rows(file);
  if (!rows.next("%") || rows.words.size() < 2 || rows.words.size() > 4)
    return false;
  std::optional<int64_t> nodes = toInteger(rows.words[0]);
  bool hasWeights = rows.words.size() > 2 && toInteger(rows.words[2]) != 0;
  std::map<size_t, size_t> lengths;
  size_t count = 0, commonest = 0;
  for (; nodes && count < kRows && rows.next("%"); ++count) {
    for (const std::string &word : rows.words) {
      std::optional<int64_t> value = toInteger(word);
      if (!value || (!hasWeights && (*value < 1 || *value > *nodes)))
        return false;
    }
    commonest = std::max(commonest, ++lengths[rows.words.size()]);
  }
  return nodes && std::cmp_less_equal(count, *nodes) && count > commonest + 1 &&
         10 * commonest < 9 * count;
}

/// The start of the text. XML may have no line ends, or be in another encoding.
static std::string startOf(const TextFile &file) {
  std::string head(4096, 0);
  head.resize(file.open(file.start.offset)->read(head.data(), head.size()));
  return head.erase(0, head.find_first_not_of(" \t\r\n"));
}

/// A table with types, or nothing.
static std::string_view detectRecords(const Parts &parts,
                                      const ReadOptions &options) {
  std::string extension = textExtensionOf(parts[0]);
  if (InputFile(parts[0]).head(5) == "PAR1\x15" ||
      isOneOf(extensionOf(parts[0]), {".parquet", ".pq"}))
    return "parquet";
  if (isOneOf(extension, {".jsonl", ".ndjson"}))
    return "jsonl";
  TextFile file(parts[0], options);
  if (!startOf(file).starts_with('{'))
    return "";
  // One line alone is more likely a whole graph in JSON.
  LineReader reader(file, file.start);
  size_t objects = parts.size() > 1;
  for (std::string_view line; objects < 2 && reader.nextPlaced(line);) {
    line = trim(line);
    if (!line.empty() && (!line.starts_with('{') || !line.ends_with('}')))
      return "";
    objects += !line.empty();
  }
  return objects == 2 ? "jsonl" : "";
}

static std::string_view detectFormat(const Parts &parts,
                                     const ReadOptions &options) {
  const std::string &path = parts[0];
  std::string head = InputFile(path).head(kGmgMagic.size());
  if (head == kGmgMagic || extensionOf(path) == ".gmg")
    return "gmg";
  if (head.starts_with("\x03\x93\x99\x99") ||
      head.starts_with("\x99\x99\x93\x03"))
    return "bin";
  if (std::string_view name = detectRecords(parts, options); !name.empty())
    return name;

  TextFile file(path, options);
  if (std::string start = startOf(file);
      textExtensionOf(path) == ".graphml" ||
      (start.starts_with('<') && start.find("<graphml") != std::string::npos))
    return "graphml";
  static const std::map<std::string, std::string_view> kByName{
      {".gr", "dimacs"},      {".dimacs", "dimacs"}, {".mtx", "mtx"},
      {".graph", "metis"},    {".metis", "metis"},   {".node", "tetgen"},
      {".ele", "tetgen"},     {".adj", "adj"},       {".adjlist", "adj"},
      {".v", "graphalytics"}, {".e", "graphalytics"}};
  auto named = kByName.find(textExtensionOf(path));
  if (named != kByName.end())
    file.longestLine = kLongestAdjacency;
  if (std::string_view declared = declaredFormat(file); !declared.empty())
    return declared;
  if (named != kByName.end())
    return named->second;
  if (afterNetworkXBanner(file))
    return "adj";
  if (isShapedLikeMetis(file))
    return "metis";
  return snapEdgeCount(file) ? "snap" : "edges";
}

const Format &chooseFormat(const Parts &parts, const ReadOptions &options) {
  std::string name = options.format;
  if (name.empty() || name == "auto") {
    requireEverywhere(parts[0]);
    together([&] { name = detectFormat(parts, options); });
  }
  const Format &format = formatNamed(name);
  if (parts.size() > 1 && !format.openTable)
    throw SharedError(concat("only a table can be in parts, and '", parts[0],
                             "' has the format ", format.name),
                      parts.name);
  return format;
}

const Format &chooseNodeTableFormat(const Parts &parts,
                                    const ReadOptions &options) {
  requireEverywhere(parts[0]);
  std::string name;
  together([&] { name = detectRecords(parts, options); });
  return formatNamed(name.empty() ? "csv" : name);
}

} // namespace gm::rt
