//===- Frame.h - The parameters of a run, as words --------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_FRAME_H
#define GM_RUNTIME_MAIN_FRAME_H

#include "Invocation.h"
#include "RelationOutput.h"

namespace gm::rt {

/// Owns the graphs, properties and collections that a procedure is called with.
/// All members are collective.
class Frame {
public:
  /// Loads the graphs.
  Frame(const Signature &signature, const Invocation &invocation);
  Frame(const Frame &) = delete;
  ~Frame();

  /// Gives every parameter that needs it its starting value. The last time, it
  /// frees the columns that those come from.
  void reset(bool isLastTime);

  /// Takes over the graphs, properties and rows that the run has made.
  void takeResults();

  /// The written properties of a graph's nodes or edges.
  OutputTable tableOf(size_t graph, gm_type key) const;
  /// The rows of a parameter that is a relation.
  RelationOutput rowsOf(size_t index) const;

  const Signature &signature;
  Graphs graphs;
  std::vector<gm_word> parameters, results;
  /// One line, without its end, for all graphs.
  std::string whatWasRead;

private:
  ColumnRequests requestsOf(size_t graph, std::vector<size_t> &askers) const;
  void load(size_t graph, const GraphFiles &files, PartitionSpec &partition);
  gm_word makeProperty(size_t index);
  int64_t lengthOf(const Parameter &parameter) const;
  void release(size_t index);
  void releaseResults();

  const Invocation &invocation;
  std::vector<std::unique_ptr<Graph>> ownedGraphs;
  /// What each property starts as.
  std::vector<std::optional<Column>> columns;
  bool isFirstTime = true, hasResults = false;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_FRAME_H
