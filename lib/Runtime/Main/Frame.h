//===- Frame.h - The parameters of a run, as words --------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_FRAME_H
#define GM_RUNTIME_MAIN_FRAME_H

#include "Invocation.h"
#include "Values.h"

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

  /// The written properties of a graph's nodes or edges.
  OutputTable tableOf(size_t graph, gm_type key) const;

  const Signature &signature;
  Graphs graphs;
  std::vector<gm_word> parameters, results;
  /// One line, without its end, for all graphs.
  std::string whatWasRead;

private:
  ColumnRequests requestsOf(size_t graph, std::vector<size_t> &askers) const;
  void load(size_t graph, const GraphFiles &files, PartitionSpec &partition);
  gm_word makeProperty(size_t index);
  void release(size_t index);

  const Invocation &invocation;
  std::vector<std::unique_ptr<Graph>> ownedGraphs;
  /// What each property starts as.
  std::vector<std::optional<Column>> columns;
  bool isFirstTime = true;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_FRAME_H
