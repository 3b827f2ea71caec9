//===- FormatValues.cpp - Values of any type as text ----------------------===//

#include "Values.h"

#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// "3->5", or in JSON "[3, 5]".
static Strings formatEdges(const Graph &graph,
                           const std::vector<gm_word> &words, Syntax syntax) {
  bool isJson = syntax == Syntax::Json;
  std::vector<int64_t> edges = words, ends;
  std::erase(edges, GM_NIL);
  std::vector<int64_t> targets = targetsOf(graph, edges);
  for (size_t i = 0; i < edges.size(); ++i)
    ends.insert(ends.end(), {graph.sourceOf(edges[i]), targets[i]});
  Strings ids = nodeCells(*graph.ids, ends, isJson ? syntax : Syntax::Plain);
  Strings cells;
  size_t next = 0;
  for (gm_word word : words) {
    if (word == GM_NIL)
      cells.bytes += isJson ? "null" : "";
    else if (isJson)
      cells.bytes += concat('[', ids[next], ", ", ids[next + 1], ']');
    else
      appendText(cells.bytes, concat(ids[next], "->", ids[next + 1]), syntax);
    next += word == GM_NIL ? 0 : 2;
    cells.endString();
  }
  return cells;
}

/// The key of a JSON object is a string.
static void appendKey(std::string &out, std::string_view key) {
  appendText(out, key, key.starts_with('"') ? Syntax::Plain : Syntax::Json);
  out += ": ";
}

static Strings formatCollections(const Type &type,
                                 const std::vector<gm_word> &words,
                                 const Graphs &graphs, Syntax syntax) {
  auto [sizes, items, values] = contentsOf(type, words);
  Strings itemTexts = formatValues(type.key(), items, graphs, Syntax::Json);
  Strings valueTexts, cells;
  if (type.isMap())
    valueTexts = formatValues(type.value(), values, graphs, Syntax::Json);

  size_t next = 0;
  for (int64_t size : sizes) {
    std::string text = type.isMap() ? "{" : "[";
    for (size_t first = next; next < first + size; ++next) {
      text += next == first ? "" : ", ";
      if (type.isMap())
        appendKey(text, itemTexts[next]);
      text += (type.isMap() ? valueTexts : itemTexts)[next];
    }
    text += type.isMap() ? '}' : ']';
    appendText(cells.bytes, text,
               syntax == Syntax::Json ? Syntax::Plain : syntax);
    cells.endString();
  }
  return cells;
}

Strings formatValues(const Type &type, const std::vector<gm_word> &words,
                     const Graphs &graphs, Syntax syntax) {
  if (type.kind == Type::Kind::Collection)
    return formatCollections(type, words, graphs, syntax);
  if (type.word == GM_NODE)
    return nodeCells(*graphs[type.graph]->ids, words, syntax);
  if (type.word == GM_EDGE)
    return formatEdges(*graphs[type.graph], words, syntax);
  Strings cells, texts;
  if (type.word == GM_STRING)
    texts = textsOfWords(words);
  for (size_t i = 0; i < words.size(); ++i) {
    if (type.word == GM_STRING)
      appendText(cells.bytes, texts[i], syntax);
    else
      appendNumber(cells.bytes, type.word, words[i], syntax);
    cells.endString();
  }
  return cells;
}

} // namespace gm::rt
