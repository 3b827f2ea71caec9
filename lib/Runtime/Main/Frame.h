//===- Frame.h - The parameters of a run, as words --------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_FRAME_H
#define GM_RUNTIME_MAIN_FRAME_H

#include "Inputs.h"

namespace gm::rt {

/// `--top`.
struct TopRows {
  /// Whether a result of this name and type puts its table in order.
  bool mayTake(const std::string &name, const Type &type) const;

  /// Zero for all rows.
  int64_t count = 0;
  std::string column;
  bool ascending = false;
};

/// Owns the properties and collections that a procedure is called with. All
/// members are collective.
class Frame {
public:
  Frame(const Signature &signature, const ArgumentTexts &arguments,
        Inputs inputs);
  Frame(const Frame &) = delete;
  ~Frame();

  /// Gives every parameter that needs it its starting value. The last time, it
  /// lets go of the columns that those come from.
  void reset(bool isLastTime);

  /// Takes over the graphs, properties and rows that the run has made.
  void takeResults();

  /// The written properties of a graph's nodes or edges. It has no such column
  /// unless `writes`.
  OutputTable tableOf(size_t graph, gm_type key, const TopRows &top = {}) const;
  bool writes(size_t graph, gm_type key) const;
  /// The rows of a parameter that is a relation.
  OutputTable rowsOf(size_t index, const TopRows &top = {}) const;
  /// The results that are single values, and then the written collections.
  std::vector<std::pair<const Parameter *, gm_word>> values() const;

  const Signature &signature;
  Graphs graphs;
  std::vector<gm_word> parameters, results;

private:
  std::vector<std::pair<const Parameter *, gm_word>>
  writtenProperties(size_t graph, gm_type key) const;
  gm_word makeProperty(size_t index);
  int64_t lengthOf(const Parameter &parameter) const;
  void release(size_t index);
  void releaseResults();

  const ArgumentTexts &arguments;
  Inputs inputs;
  bool isFirstTime = true, hasResults = false;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_FRAME_H
