//===- ResultValues.cpp - From words to the values of results -------------===//

#include "Values.h"

#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

static Series listsOf(Series::Kind kind, std::vector<int64_t> sizes,
                      Series items) {
  Series lists = Series::ofNumbers(GM_LONG, std::move(sizes));
  lists.kind = kind;
  lists.parts.push_back(std::move(items));
  return lists;
}

static Series seriesOfEdges(const Graph &graph,
                            const std::vector<gm_word> &words) {
  std::vector<int64_t> edges = words, ends;
  std::erase(edges, GM_NIL);
  std::vector<int64_t> targets = targetsOf(graph, edges);
  for (size_t i = 0; i < edges.size(); ++i)
    ends.insert(ends.end(), {graph.sourceOf(edges[i]), targets[i]});
  Series series = listsOf(Series::Kind::Edge, words, idsOf(*graph.ids, ends));
  for (size_t i = 0; i < words.size(); ++i) {
    series.gaps[i] = words[i] == GM_NIL;
    series.words[i] = series.gaps[i] ? 0 : 2;
  }
  return series;
}

Series seriesOf(const Type &type, std::vector<gm_word> words,
                const Graphs &graphs) {
  if (type.word == GM_NODE)
    return idsOf(*graphs[type.graph]->ids, words);
  if (type.word == GM_EDGE)
    return seriesOfEdges(*graphs[type.graph], words);
  if (type.word == GM_STRING)
    return Series::ofTexts(textsOfWords(words));
  if (type.kind != Type::Kind::Collection)
    return Series::ofNumbers(type.word, std::move(words));
  auto [sizes, items, values] = contentsOf(type, words);
  Series lists =
      listsOf(type.isMap() ? Series::Kind::Map : Series::Kind::List,
              std::move(sizes), seriesOf(type.key(), std::move(items), graphs));
  if (type.isMap())
    lists.parts.push_back(seriesOf(type.value(), std::move(values), graphs));
  return lists;
}

Series seriesOfProperty(const Type &value, gm_word handle, const RowBatch &rows,
                        const Graphs &graphs) {
  std::vector<gm_word> words;
  if (value.kind == Type::Kind::Collection) {
    for (int64_t element : rows.elements)
      words.push_back(reinterpret_cast<gm_word>(
          gm_table_element(reinterpret_cast<gm_table *>(handle), element, "")));
    return seriesOf(value, std::move(words), graphs);
  }
  const auto &property = *reinterpret_cast<gm_property *>(handle);
  const Type &item = value.kind == Type::Kind::Vector ? value.key() : value;
  words.reserve(rows.indices.size() * property.lanes);
  for (int64_t index : rows.indices)
    for (int64_t lane = 0; lane < property.lanes; ++lane)
      words.push_back(
          loadWord(item.word, property.values, index * property.lanes + lane));
  Series items = seriesOf(item, std::move(words), graphs);
  if (value.kind != Type::Kind::Vector)
    return items;
  return listsOf(Series::Kind::Vector,
                 Counts(rows.indices.size(), property.lanes), std::move(items));
}

} // namespace gm::rt
