//===- AdjacencyLists.cpp - METIS files and adjacency lists ---------------===//
//
// Both have a line for each node: its values, and then each neighbour with the
// values of the edge. An adjacency list starts the line with the node's id; in
// a METIS file the number of the line is the id, so blank lines count.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

namespace {
class LinePerNodeReader : public GraphReader {
public:
  LinePerNodeReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {
    file->longestLine = kLongestAdjacency;
  }

  RawGraph read() override {
    DecimalMark decimal =
        file->options.decimal.value_or(DecimalMark::LikelyPoint);
    nodes.emplace(1, true, nodeColumns.picked, decimal);
    edges.emplace(2, false, edgeColumns.picked, decimal);
    int64_t linesBefore = parseInto({&*nodes, &*edges}, *file, body,
                                    [&](LineReader &reader) { parse(reader); });
    RawGraph raw;
    raw.edges = edges->finish(linesBefore);
    raw.nodeTables.push_back(nodes->finish(linesBefore));
    note(nodes->omissions);
    note(edges->omissions);
    return raw;
  }

protected:
  /// Reads a rank's share, by `addValues`.
  virtual void parse(LineReader &reader) = 0;

  /// Columns are numbered as they would be in a node table and an edge list.
  void offer(const std::vector<std::string> &ofNodes,
             const std::vector<std::string> &ofEdges) {
    for (const std::string &name : ofNodes)
      nodeColumns.offer(name, file->path(), 2 + nodeValues++);
    for (const std::string &name : ofEdges)
      edgeColumns.offer(name, file->path(), 3 + edgeValues++);
  }

  /// The fields from `first` on must be a node's values and whole edges.
  void checkLength(const Fields &fields, size_t first) const {
    size_t count = fields.size() - first;
    if (count < nodeValues || (count - nodeValues) % (1 + edgeValues) != 0)
      throw InputError(concat("expected ", countOf(nodeValues, "node value"),
                              " and then ", countOf(edgeValues, "value"),
                              " after each neighbour, found ",
                              countOf(count, "number")));
  }

  /// Completes the builder's row with values that start at field `first`.
  /// Returns false if it is left out.
  static bool addValues(TableBuilder &builder, const Fields &fields,
                        size_t first, int64_t line) {
    for (size_t i = 0; i < builder.picks.size(); ++i) {
      size_t field = first + builder.picks[i].heading.position - 1 -
                     builder.table.idFields;
      builder.cells[i] = {fields[field], false, field + 1};
    }
    if (builder.skipsRow())
      return false;
    builder.setValues(line);
    builder.append();
    return true;
  }

  std::unique_ptr<TextFile> file;
  TextPosition body;
  size_t nodeValues = 0, edgeValues = 0;
  std::optional<TableBuilder> nodes, edges;
};

class MetisReader : public LinePerNodeReader {
public:
  using LinePerNodeReader::LinePerNodeReader;

  void readHeader() override {
    HeaderReader header(*file);
    header.expect("%", "the line 'NODES EDGES'");
    nodeCount = {header.count(0, "nodes"), header.where()};
    edgeCount = {header.count(1, "edges"), header.where()};
    body = header.end();
    std::string flags = header.words.size() > 2 ? header.words[2] : "0";
    if (flags.size() > 3 || flags.find_first_not_of("01") != std::string::npos)
      header.fail(concat("column 3: expected up to three digits 0 or 1, found ",
                         quote(flags)));
    flags.insert(0, 3 - flags.size(), '0');
    constexpr int64_t kMostWeights = 1000;
    int64_t weights = header.words.size() > 3 ? header.count(3, "weights") : 1;
    if (weights > kMostWeights || header.words.size() > 4)
      header.fail(concat("expected 'NODES EDGES [FLAGS [WEIGHTS]]', found ",
                         quote(header.line)));

    std::vector<std::string> ofNodes(flags[0] == '1', "size");
    for (int64_t i = 1; flags[1] == '1' && i <= std::max<int64_t>(weights, 1);
         ++i)
      ofNodes.push_back(i == 1 ? "weight" : concat("weight", i));
    offer(ofNodes, std::vector<std::string>(flags[2] == '1', "weight"));
  }

  RawGraph read() override {
    refuseSkipping("METIS");
    RawGraph raw = LinePerNodeReader::read();
    Ranges lines = Ranges::ofCounts(linesHere);
    int64_t filled =
        allReduce(lastFilled == 0 ? 0 : lines.first() + lastFilled, MPI_MAX);
    // Blank lines at the end are nodes only as far as the header says. The last
    // may lack its line end; if it was not blank, an edge is missed later.
    if (nodeCount.count != lines.total() + 1)
      nodeCount.check(std::clamp(nodeCount.count, filled, lines.total()),
                      "node");
    auto toId = [&](int64_t line) { return lines.first() + line; };
    raw.edges.rows.transform(0, toId);
    raw.nodeTables[0].rows.transform(0, toId);
    if (nodeValues != 0)
      nodeCount.check(
          allReduce(static_cast<int64_t>(raw.nodeTables[0].rows.size()),
                    MPI_SUM),
          "node");
    declareNodes(raw, 1, nodeCount);
    return raw;
  }

  bool check(SortedGraph &graph) override {
    if (!graph.symmetric)
      reportAsymmetry(graph);
    graph.undirected = true;
    int64_t entries = 0, loops = 0;
    const Rows &out = graph.out;
    for (size_t row = 0; row < out.size(); ++row)
      for (int64_t at = out.offsets[row]; at < out.offsets[row + 1];
           ++at, ++entries)
        loops += std::cmp_equal(out.targets[at] - graph.homes().first(), row);
    entries = allReduce(entries, MPI_SUM);
    loops = allReduce(loops, MPI_SUM);
    // Writers disagree on whether a loop counts as an edge or as half of one.
    if (entries / 2 != edgeCount.count)
      edgeCount.check((entries + loops) / 2, "edge");
    return false;
  }

private:
  void parse(LineReader &reader) override {
    linesHere = lastFilled = 0;
    for (std::string_view line; reader.next(line);) {
      if (trim(line).starts_with('%'))
        continue;
      ++linesHere;
      Fields fields = wordsOf(line);
      if (fields.empty())
        continue;
      lastFilled = linesHere;
      checkLength(fields, 0);
      nodes->row[0] = edges->row[0] = linesHere;
      nodes->setIds({}, reader.line());
      addValues(*nodes, fields, 0, reader.line());
      for (size_t at = nodeValues; at < fields.size(); at += 1 + edgeValues) {
        edges->row[1] =
            parseIdInRange(fields[at], at + 1, {1, nodeCount.count});
        addValues(*edges, fields, at + 1, reader.line());
      }
    }
  }

  void reportAsymmetry(const SortedGraph &graph) const {
    Rows in = transposeRows(graph.out, graph.homes(), false);
    together([&] {
      size_t row = firstDifference(graph.out, in);
      if (row != in.size())
        throw InputError(concat("node ", graph.ids.homeText(row),
                                " does not list exactly the nodes that list "
                                "it"),
                         file->path());
    });
  }

  DeclaredCount nodeCount, edgeCount;
  /// How many nodes' lines this rank has read, and the last that is not blank.
  int64_t linesHere = 0, lastFilled = 0;
};

class AdjacencyReader : public LinePerNodeReader {
public:
  using LinePerNodeReader::LinePerNodeReader;

  void readHeader() override {
    const ReadOptions &options = file->options;
    std::optional<TextPosition> rows = afterNetworkXBanner(*file);
    body = rows.value_or(file->start);
    listsAllNodes = rows.has_value();
    isDescribed = options.nodeValues || options.edgeValues;
    offer(options.nodeValues.value_or(std::vector<std::string>()),
          options.edgeValues.value_or(std::vector<std::string>()));
    if (!isDescribed)
      nodeColumns.advice = edgeColumns.advice = kAdvice;
    mayHoldValues = !isDescribed && findsValues();
  }

  RawGraph read() override {
    RawGraph raw = LinePerNodeReader::read();
    raw.undirected = file->options.undirected;
    listed =
        allReduce(static_cast<int64_t>(raw.nodeTables[0].rows.size()), MPI_SUM);
    return raw;
  }

  bool check(SortedGraph &graph) override {
    int64_t unlisted = graph.homes().total() - listed;
    if (!file->options.nodesPath.empty() || isDescribed)
      return false;
    if (listsAllNodes && !hasOneLinePerNode(graph))
      throw SharedError("NetworkX writes one line for each node, but these "
                        "lines do not match; if ids hold the separator, write "
                        "the file with another delimiter, and name that with "
                        "--separator",
                        file->path());
    if (mayHoldValues && unlisted > 0)
      throw SharedError(concat("there is no line for ",
                               countOf(unlisted, "neighbour"), "; ", kAdvice,
                               ", and else say --edge-values 0"),
                        file->path());
    return false;
  }

private:
  static constexpr const char *kAdvice =
      "if the lines hold values, name them with --node-values and "
      "--edge-values";

  /// Collective: compares the two lists of ids by the sums of their hashes.
  bool hasOneLinePerNode(const SortedGraph &graph) const {
    int64_t difference = hashOfListed;
    for (int64_t offset = 0; offset < graph.homes().count(); ++offset)
      difference -= hashOf(graph.ids.homeText(offset));
    return allReduce(difference, MPI_SUM) == 0;
  }
  static int64_t hashOf(std::string_view id) {
    return static_cast<int32_t>(std::hash<std::string_view>()(id));
  }

  /// Whether the first lines can be read with some values among the
  /// neighbours, in a way that leaves no neighbour without a line.
  bool findsValues() const {
    constexpr size_t kLines = 500, kMostValues = 4;
    std::vector<std::vector<std::string>> lines;
    std::unordered_set<std::string> listed;
    for (HeaderReader top(*file); lines.size() < kLines && top.next("#%");) {
      listed.insert(top.words[0].substr(0, top.words[0].find(':')));
      lines.push_back(top.words);
    }
    auto fits = [&](size_t ofNode, size_t ofEdge) {
      for (const std::vector<std::string> &words : lines) {
        if (words.size() <= ofNode ||
            (words.size() - 1 - ofNode) % (1 + ofEdge) != 0)
          return false;
        for (size_t at = 1; at < words.size(); ++at)
          if (at > ofNode && (at - 1 - ofNode) % (1 + ofEdge) == 0
                  ? lines.size() < kLines && !listed.contains(words[at])
                  : !toNumber(words[at], DecimalMark::Point))
            return false;
      }
      return true;
    };
    for (size_t layout = 1; layout < kMostValues * kMostValues; ++layout)
      if (fits(layout / kMostValues, layout % kMostValues))
        return true;
    return false;
  }

  void parse(LineReader &reader) override {
    hashOfListed = 0;
    const ReadOptions &options = file->options;
    FieldSplitter splitter(options.separator.value_or(kBlanks), SIZE_MAX);
    for (std::string_view line; reader.next(line);) {
      std::string_view bare = trim(line);
      bool isRow =
          options.hashIds.value_or(listsAllNodes) && startsLikeTag(bare);
      if (bare.empty() || (hasCommentMark(bare) && !isRow))
        continue;
      Fields &fields = splitter.split(line, &reader);
      while (!fields.empty() && fields.back().empty())
        fields.pop_back();
      if (!fields.empty())
        parseNode(fields, reader.line());
    }
  }

  void parseNode(Fields &fields, int64_t line) {
    // "1: 2 3" is common outside Green-Marl.
    if (fields[0].ends_with(':') && !listsAllNodes)
      fields[0].remove_suffix(1);
    checkLength(fields, 1);
    bool isNumbered = isPlainInteger(fields[0]);
    checkId(fields, 0, false);
    nodes->setIds({fields.data(), 1}, line);
    hashOfListed += hashOf(fields[0]);
    addValues(*nodes, fields, 1, line);
    for (size_t at = 1 + nodeValues; at < fields.size(); at += 1 + edgeValues) {
      checkId(fields, at, isNumbered);
      edges->setIds(std::array{fields[0], fields[at]}, line);
      if (addValues(*edges, fields, at + 1, line) && file->options.undirected &&
          edges->row[0] != edges->row[1]) {
        edges->appendReverse();
      }
    }
  }

  void checkId(const Fields &fields, size_t at, bool isNumbered) const {
    std::string_view id = fields[at];
    if (id.starts_with('{') && listsAllNodes)
      throw InputError("NetworkX's multi-line adjacency lists are not read; "
                       "use write_adjlist or write_edgelist");
    if (hasCommentMark(id) && !listsAllNodes && !file->options.hashIds)
      throw InputError(concat("the id ", quote(id),
                              " starts like a comment; say --hash-ids yes if "
                              "such lines are nodes, and else --hash-ids no"));
    if (listsAllNodes && !id.empty())
      return;
    bool isValue = !isPlainInteger(id) &&
                   (isNumbered || (toNumber(id, DecimalMark::Point) &&
                                   id.find('.') != std::string_view::npos));
    if (id.empty() || isValue || id.find(',') != std::string_view::npos)
      throw InputError(concat(
          "column ", at + 1, ": expected a node's id, found ", quote(id), "; ",
          isValue ? kAdvice : "name the separator with --separator"));
  }

  /// The user has said what values the lines hold.
  bool isDescribed = false;
  bool mayHoldValues = false, listsAllNodes = false;
  int64_t listed = 0, hashOfListed = 0;
};
} // namespace

std::optional<TextPosition> afterNetworkXBanner(const TextFile &file) {
  HeaderReader top(file);
  bool isBanner = top.next() && top.line.starts_with('#') && top.next() &&
                  top.line.starts_with("# GMT ") && top.next() &&
                  top.line.starts_with('#');
  return isBanner ? std::optional(top.end()) : std::nullopt;
}

std::unique_ptr<GraphReader> openMetis(const std::string &path,
                                       const ReadOptions &options) {
  return std::make_unique<MetisReader>(path, options);
}

std::unique_ptr<GraphReader> openAdjacency(const std::string &path,
                                           const ReadOptions &options) {
  return std::make_unique<AdjacencyReader>(path, options);
}

} // namespace gm::rt
