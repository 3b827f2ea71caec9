//===- ParseValues.cpp - Values of any type from text ---------------------===//
//
// A collection is a list of items with commas between them, and a map's item is
// KEY:VALUE. Brackets, and quotes with JSON's escapes, are optional where they
// hide no comma; so all that is written as output reads back.
//
//===----------------------------------------------------------------------===//

#include "Values.h"

#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

using Pieces = std::vector<std::string_view>;

/// Splits at each `mark` that is outside quotes and brackets.
static Pieces splitAt(std::string_view text, char mark) {
  Pieces pieces;
  size_t start = 0;
  int depth = 0;
  bool isQuoted = false;
  for (size_t at = 0; at < text.size(); ++at) {
    char c = text[at];
    if (isQuoted && c == '\\')
      ++at;
    else if (c == '"')
      isQuoted = !isQuoted;
    else if (!isQuoted)
      depth += (c == '[' || c == '{') - (c == ']' || c == '}');
    if (c == mark && depth == 0 && !isQuoted) {
      pieces.push_back(trim(text.substr(start, at - start)));
      start = at + 1;
    }
  }
  if (depth != 0 || isQuoted)
    throw InputError(
        concat("a quote or a bracket is not closed in ", quote(text)));
  pieces.push_back(trim(text.substr(start)));
  return pieces;
}

static bool isBracketed(std::string_view text) {
  return (text.starts_with('[') && text.ends_with(']')) ||
         (text.starts_with('{') && text.ends_with('}'));
}

/// The items of a list, with or without brackets around it. `nestedItems` says
/// that brackets may belong to an item instead.
static Pieces itemsOf(std::string_view text, bool nestedItems) {
  Pieces items = splitAt(text, ',');
  if (items.size() == 1 && isBracketed(items[0])) {
    Pieces inner = splitAt(items[0].substr(1, items[0].size() - 2), ',');
    if (!nestedItems || inner[0].empty() || isBracketed(inner[0]) ||
        inner[0].find("->") != std::string_view::npos)
      items = inner;
  }
  std::erase(items, "");
  return items;
}

static std::string unquoted(std::string_view item) {
  if (!item.starts_with('"'))
    return std::string(item);
  std::optional<std::string> text = fromJsonString(item);
  if (!text)
    throw InputError(concat("cannot read the quoted text ", quote(item)));
  return *text;
}

/// Collective: calls `parse(index)` for each text.
static void forEachText(const Strings &texts, const Blame &blame,
                        const std::function<void(size_t)> &parse) {
  together([&] {
    for (size_t i = 0; i < texts.size(); ++i) {
      try {
        parse(i);
      } catch (const InputError &error) {
        throw blame(i, error.what());
      }
    }
  });
}

static bool meansNil(std::string_view text) {
  return isOneOf(text, {"", "NIL", "nil", "null"});
}

static std::vector<gm_word> parseNodes(const Graph &graph, const Strings &texts,
                                       const Blame &blame) {
  std::vector<gm_word> nodes = graph.ids->find(texts);
  forEachText(texts, blame, [&](size_t i) {
    if (nodes[i] == GM_NIL && !meansNil(texts[i]))
      throw InputError(concat("the graph has no node ", quote(texts[i])));
  });
  return nodes;
}

static std::vector<gm_word> parseEdges(const Graph *graph, const Strings &texts,
                                       const Blame &blame) {
  Strings ends[2];
  std::vector<size_t> owners;
  forEachText(texts, blame, [&](size_t i) {
    std::string_view text = texts[i];
    if (meansNil(text))
      return;
    size_t arrow = text.find("->");
    Pieces pair = arrow == std::string_view::npos || isBracketed(text)
                      ? itemsOf(text, false)
                      : Pieces{text.substr(0, arrow), text.substr(arrow + 2)};
    if (pair.size() != 2)
      throw InputError(concat("expected an edge as SOURCE->TARGET or "
                              "SOURCE,TARGET, found ",
                              quote(text)));
    ends[0].push_back(unquoted(trim(pair[0])));
    ends[1].push_back(unquoted(trim(pair[1])));
    owners.push_back(i);
  });
  std::vector<gm_word> words(texts.size(), GM_NIL);
  if (!graph)
    return words;
  Blame blameOwner = [&](size_t i, const std::string &message) {
    return blame(owners[i], message);
  };
  std::vector<gm_word> edges = graph->ids->find(ends[0]);
  auto requireFound = [&](size_t i) {
    if (edges[i] == GM_NIL)
      throw InputError(concat("the graph has no edge from ", quote(ends[0][i]),
                              " to ", quote(ends[1][i])));
  };
  forEachText(ends[0], blameOwner, requireFound);
  edges = findEdges(*graph, edges, graph->ids->find(ends[1]));
  forEachText(ends[0], blameOwner, requireFound);
  for (size_t i = 0; i < edges.size(); ++i)
    words[owners[i]] = edges[i];
  return words;
}

static std::vector<gm_word> parseCollections(const Type &type,
                                             const Strings &texts,
                                             const Graphs &graphs,
                                             const Blame &blame) {
  const Type &item = type.key();
  bool nestedItems = !type.isMap() && (item.kind == Type::Kind::Collection ||
                                       item.word == GM_EDGE);
  Strings itemTexts, valueTexts;
  std::vector<size_t> owners;
  forEachText(texts, blame, [&](size_t i) {
    for (std::string_view text : itemsOf(texts[i], nestedItems)) {
      Pieces pair = type.isMap() ? splitAt(text, ':') : Pieces{text, ""};
      if (pair.size() != 2)
        throw InputError(concat("expected KEY:VALUE, found ", quote(text)));
      itemTexts.push_back(unquoted(pair[0]));
      valueTexts.push_back(unquoted(pair[1]));
      owners.push_back(i);
    }
  });
  Blame blameOwner = [&](size_t i, const std::string &message) {
    return blame(owners[i], message);
  };
  Contents contents;
  contents.items = parseValues(item, itemTexts, graphs, blameOwner);
  if (type.isMap())
    contents.values = parseValues(type.value(), valueTexts, graphs, blameOwner);
  contents.sizes.resize(texts.size());
  for (size_t owner : owners)
    ++contents.sizes[owner];
  return makeCollections(type, contents);
}

std::vector<gm_word> parseValues(const Type &type, const Strings &texts,
                                 const Graphs &graphs, const Blame &blame) {
  const Graph *graph = graphs.empty() ? nullptr : graphs[type.graph];
  if (type.kind == Type::Kind::Collection)
    return parseCollections(type, texts, graphs, blame);
  if (type.word == GM_EDGE)
    return parseEdges(graph, texts, blame);
  if (type.word == GM_STRING)
    return wordsOfTexts(texts);
  if (type.word == GM_NODE && graph)
    return parseNodes(*graph, texts, blame);
  std::vector<gm_word> words(texts.size(), GM_NIL);
  if (type.word != GM_NODE)
    forEachText(texts, blame, [&](size_t i) {
      words[i] = parseScalar(texts[i], type.word, DecimalMark::LikelyPoint);
    });
  return words;
}

gm_word parseArgument(const Parameter &parameter, const std::string &text,
                      const Graphs &graphs) {
  Strings texts;
  texts.push_back(text);
  return parseValues(
      parameter.type, texts, graphs, [&](size_t, const std::string &message) {
        return InputError(
            concat("argument ", quote(parameter.name), ": ", message));
      })[0];
}

} // namespace gm::rt
