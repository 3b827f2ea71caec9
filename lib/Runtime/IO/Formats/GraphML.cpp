//===- GraphML.cpp - GraphML, through Expat -------------------------------===//
//
// XML cannot be entered in the middle. So each rank parses from the top, keeps
// the nodes and edges that start in its share, and stops after those.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "Tables/RowSink.h"
#include "gm/Runtime/Graph/Errors.h"

#include <expat.h>
#include <unordered_map>

namespace gm::rt {

namespace {
/// The nodes or the edges, as a table: the ids, and a field for each key.
struct Elements {
  explicit Elements(std::vector<std::string> ids) : defaults(ids.size()) {
    layout.names = std::move(ids);
    layout.hasTypes = true;
    for (size_t field = 0; field < layout.names.size(); ++field)
      layout.idFields.push_back(field);
    layout.hasIntegerIds.resize(layout.names.size());
    layout.decimal = DecimalMark::LikelyPoint;
  }

  TableLayout layout;
  std::unordered_map<std::string, size_t> fieldOfKey, fieldOfName;
  std::vector<std::optional<std::string>> defaults;
  std::set<int> textual;
  std::optional<RowSink> sink;
};

/// One pass over the document, up to the end of a share of its bytes on disk.
class Document {
public:
  Document(const TextFile &file, std::array<Elements, 2> &kinds);

  /// The first pass reads the keys, and stops at the first node or edge.
  void readKeys() { parse(); }
  void readShare(Ranges given) {
    shares = std::move(given);
    parse();
  }

  bool isUndirected = false;

private:
  /// A node or an edge that has not ended.
  struct Open {
    Elements &kind;
    std::vector<std::optional<std::string>> values;
    int64_t line;
    bool isMine, isUndirected;
  };

  void parse();
  /// Expat is C, so no exception may pass through it.
  template <typename Action>
  static void handle(void *document, Action action);
  const char *attribute(std::string_view name, bool isRequired = false) const;
  void startElement(std::string_view name);
  void addKey();
  void startItem(Elements &kind);
  void endElement(std::string_view name);
  void addText(std::string_view piece);
  int64_t line() const {
    return static_cast<int64_t>(XML_GetCurrentLineNumber(parser.get()));
  }

  const TextFile &file;
  std::array<Elements, 2> &kinds;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser;
  std::optional<Ranges> shares;
  /// How much of the file had been read before this piece, and of the text
  /// since the parser last reported anything.
  int64_t position = 0;
  size_t unreported = 0;
  bool isDone = false;
  std::exception_ptr failure;

  const char **attributes = nullptr;
  int depth = 0, numGraphs = 0;
  /// For each graph that has not ended.
  std::vector<bool> areUndirected;
  std::vector<Open> open;
  /// The depth and the key of a `data`, `default` or `port` that has not ended.
  int valueDepth = 0;
  std::string key, text;
  /// The ids of all keys, even of those that are no columns, as yEd's are.
  std::unordered_set<std::string> declared;
};
} // namespace

static std::string_view trimLines(std::string_view text) {
  constexpr const char *kSpaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

template <typename Action>
void Document::handle(void *document, Action action) {
  auto &self = *static_cast<Document *>(document);
  self.unreported = 0;
  try {
    if (!self.isDone)
      action(self);
  } catch (const InputError &error) {
    self.failure = std::make_exception_ptr(
        InputError(error.what(), error.where.empty() ? self.file.at(self.line())
                                                     : error.where));
  } catch (...) {
    self.failure = std::current_exception();
  }
  self.isDone |= self.failure != nullptr;
  if (self.isDone)
    XML_StopParser(self.parser.get(), /*resumable=*/XML_FALSE);
}

static std::string_view withoutNamespace(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

Document::Document(const TextFile &file, std::array<Elements, 2> &kinds)
    : file(file), kinds(kinds),
      parser(XML_ParserCreate(file.isRecoded() ? "UTF-8" : nullptr),
             XML_ParserFree) {
  if (!parser)
    throw std::bad_alloc();
  XML_SetUserData(parser.get(), this);
  XML_SetElementHandler(
      parser.get(),
      [](void *document, const char *name, const char **attributes) {
        handle(document, [&](Document &self) {
          self.attributes = attributes;
          self.startElement(withoutNamespace(name));
        });
      },
      [](void *document, const char *name) {
        handle(document, [&](Document &self) {
          self.endElement(withoutNamespace(name));
        });
      });
  XML_SetCharacterDataHandler(
      parser.get(), [](void *document, const char *piece, int length) {
        handle(document,
               [&](Document &self) { self.addText({piece, piece + length}); });
      });
  // One could swell without bound, or stand for another file.
  XML_SetEntityDeclHandler(parser.get(), [](void *document, auto...) {
    handle(document, [](Document &) {
      throw InputError("the file declares an entity, and those are not read");
    });
  });
}

static std::string explain(XML_Error code) {
  bool isCut = code == XML_ERROR_NO_ELEMENTS ||
               code == XML_ERROR_UNCLOSED_TOKEN ||
               code == XML_ERROR_PARTIAL_CHAR ||
               code == XML_ERROR_UNCLOSED_CDATA_SECTION;
  return concat("the XML is ",
                isCut ? "cut short: " : "damaged: ", XML_ErrorString(code));
}

void Document::parse() {
  std::unique_ptr<ByteSource> source = file.open();
  // Pieces are small, since an element belongs to the share of its piece.
  std::string piece(std::min<size_t>(file.options.pieceBytes, 1 << 16), 0);
  for (size_t size = 1; size != 0 && !isDone;) {
    position = source->position();
    size = source->read(piece.data(), piece.size());
    if ((unreported += size) > kLongestRow)
      throw InputError(concat("a tag or a comment is longer than ",
                              kLongestRow >> 20, " MiB, which is the limit"),
                       file.at(line()));
    if (XML_Parse(parser.get(), piece.data(), static_cast<int>(size),
                  size == 0) != XML_STATUS_OK &&
        !isDone)
      throw InputError(explain(XML_GetErrorCode(parser.get())),
                       file.at(line()));
  }
  if (failure)
    std::rethrow_exception(failure);
}

const char *Document::attribute(std::string_view name, bool isRequired) const {
  for (const char **pair = attributes; *pair; pair += 2)
    if (name == *pair)
      return pair[1];
  if (isRequired)
    throw InputError(concat("the attribute ", quote(name), " is missing"));
  return "";
}

void Document::addKey() {
  declared.insert(key = attribute("id", /*isRequired=*/true));
  if (declared.size() > kMostColumns)
    throw InputError(concat("there are more than ", kMostColumns,
                            " keys, which is the limit"));
  if (numGraphs != 0)
    throw InputError("a key must come before the graph");
  std::string name = attribute("attr.name");
  if (shares || *attribute("yfiles.type"))
    return;
  for (Elements &kind : kinds) {
    if (!isOneOf(attribute("for"),
                 {"", "all", &kind == kinds.data() ? "node" : "edge"}))
      continue;
    // NetworkX has a key for each type that a name's values have.
    std::vector<std::string> &names = kind.layout.names;
    auto [known, isNew] =
        kind.fieldOfName.emplace(name.empty() ? key : name, names.size());
    if (isNew)
      names.push_back(known->first);
    kind.defaults.resize(names.size());
    kind.fieldOfKey[key] = known->second;
    if (isOneOf(attribute("attr.type"), {"string"}))
      kind.textual.insert(static_cast<int>(known->second + 1));
  }
}

void Document::startItem(Elements &kind) {
  if (areUndirected.empty())
    throw InputError("a node or an edge must be inside a graph");
  bool isLast = world.rank + 1 == world.size;
  bool isBeyond = !shares || (position >= shares->end() && !isLast);
  if ((isDone = isBeyond && open.empty()))
    return;
  Open &item = open.emplace_back(Open{kind, kind.defaults, line(),
                                      !isBeyond && position >= shares->first(),
                                      areUndirected.back()});
  for (size_t field : kind.layout.idFields)
    item.values[field] =
        attribute(kind.layout.names[field], /*isRequired=*/true);
  if (std::optional<bool> isDirected = toBool(attribute("directed")))
    item.isUndirected = !*isDirected;
}

void Document::startElement(std::string_view name) {
  constexpr int kDeepest = 256;
  if (++depth > kDeepest)
    throw InputError(concat("the elements nest more than ", kDeepest,
                            " deep, which is the limit"));
  if (depth == 1 && name != "graphml")
    throw InputError(concat("expected <graphml>, found <", shorten(name), '>'));
  if (valueDepth != 0)
    return;
  if (name == "node" || name == "edge") {
    startItem(kinds[name == "edge"]);
  } else if (name == "data" || name == "default" || name == "port") {
    valueDepth = depth;
    text.clear();
    if (name == "data" && !declared.contains(key = attribute("key")))
      throw InputError(concat("no key has the id ", quote(key)));
  } else if (name == "key") {
    addKey();
  } else if (name == "graph") {
    if (open.empty() && ++numGraphs > 1)
      throw InputError("this is a second graph; keep one in each file");
    std::string given = lowerCase(attribute("edgedefault"));
    if (!isOneOf(given, {"directed", "undirected", ""}))
      throw InputError(concat("expected the edgedefault directed or "
                              "undirected, found ",
                              quote(given)));
    areUndirected.push_back(given == "undirected");
    isUndirected = areUndirected[0];
  } else if (name == "hyperedge" || name == "locator") {
    throw InputError(concat("a <", name, "> is not read"));
  }
}

void Document::addText(std::string_view piece) {
  if (valueDepth == depth && (text += piece).size() > kLongestRow)
    throw InputError(concat("the value is longer than ", kLongestRow >> 20,
                            " MiB, which is the limit"));
}

void Document::endElement(std::string_view name) {
  if (depth-- > valueDepth && valueDepth != 0)
    return;
  valueDepth = 0;
  for (Elements &kind : kinds) {
    auto field = kind.fieldOfKey.find(key);
    if (field == kind.fieldOfKey.end())
      continue;
    if (name == "default" && !shares)
      kind.defaults[field->second] = text;
    if (name == "data" && !open.empty() && &open.back().kind == &kind)
      open.back().values[field->second] = text;
  }
  if (name == "graph")
    areUndirected.pop_back();
  if (name != "node" && name != "edge")
    return;
  Open item = std::move(open.back());
  open.pop_back();
  if (!item.isMine)
    return;
  RowSink &sink = *item.kind.sink;
  for (size_t field = 0; field < item.values.size(); ++field) {
    const std::optional<std::string> &value = item.values[field];
    bool isText = item.kind.layout.isIdField(field) ||
                  item.kind.textual.contains(static_cast<int>(field + 1));
    sink.cells[field] = !value   ? Cell()
                        : isText ? Cell{*value, true}
                                 : Cell{trimLines(*value)};
  }
  try {
    sink.add(item.line,
             name == "edge" && item.isUndirected && !file.options.directed);
  } catch (const InputError &error) {
    throw InputError(error.what(), file.at(item.line));
  }
}

namespace {
class GraphMLReader : public GraphReader {
public:
  GraphMLReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {}

  void readHeader() override;
  RawGraph read() override;

private:
  std::unique_ptr<TextFile> file;
  std::array<Elements, 2> kinds{Elements({"id"}),
                                Elements({"source", "target"})};
  bool isUndirected = false;
};
} // namespace

void GraphMLReader::readHeader() {
  Document document(*file, kinds);
  document.readKeys();
  isUndirected = document.isUndirected && !file->options.directed;
  kinds[1].layout.bothWays = file->options.undirected;
  for (Elements &kind : kinds) {
    ColumnChoice &choice = &kind == kinds.data() ? nodeColumns : edgeColumns;
    kind.layout.offerColumns(*file, choice);
    choice.textual = kind.textual;
    for (const ColumnHeading &column : choice.offered)
      choice.nonWeights[column.position] =
          kind.textual.contains(column.position) ? "texts"
                                                 : whyNoWeight(column.name, {});
  }
  account.form = "GraphML";
}

RawGraph GraphMLReader::read() {
  const ReadOptions &options = file->options;
  TableBuilder nodes(1, !nodeColumns.picked.empty(), nodeColumns.picked,
                     DecimalMark::LikelyPoint);
  TableBuilder edges(2, false, edgeColumns.picked, DecimalMark::LikelyPoint,
                     /*quotesTexts=*/false, options.numbersRows);
  for (bool again = true; again;) {
    for (TableBuilder *builder : {&nodes, &edges}) {
      builder->restart();
      Elements &kind = kinds[builder == &edges];
      kind.sink.emplace(options, kind.layout, *builder);
    }
    together([&] {
      Document(*file, kinds).readShare(Ranges::even(file->file.size));
    });
    again = nodes.needsAnotherPass();
    again |= edges.needsAnotherPass();
  }
  RawGraph raw;
  raw.nodeTables.push_back(nodes.finish(0));
  raw.edges = edges.finish(0);
  raw.undirected = options.undirected ||
                   (isUndirected && !onAnyRank(kinds[1].sink->sawDirectedRow));
  note(nodes.omissions);
  note(edges.omissions);
  return raw;
}

std::unique_ptr<GraphReader> openGraphML(const std::string &path,
                                         const ReadOptions &options) {
  return std::make_unique<GraphMLReader>(path, options);
}

} // namespace gm::rt
