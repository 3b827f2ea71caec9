//===- PartitionSpec.h - The values of --partition --------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_PARTITIONSPEC_H
#define GM_RUNTIME_IO_PARTITIONSPEC_H

#include "gm/Runtime/IO/Load.h"

namespace gm::rt {

/// A value of `--partition`: the name of a method, or else of a file.
class PartitionSpec {
public:
  /// Collective: checks what can be checked without the graph.
  explicit PartitionSpec(std::string spec, std::string encoding = "");

  Homes homes() const;
  /// Asks for the columns that `place` will use.
  void addRequests(ColumnRequests &requests, bool sweepsAlongCurve = false);
  /// Collective: `graph` was read with those requests, and with `homes()`. The
  /// result has owners unless each rank is one part, and keeps its home nodes.
  Placement place(const SortedGraph &graph, int parts) const;

private:
  std::string spec, encoding;
  int firstRequest = 0;
  /// If the nodes have coordinates, the placement has a curve, and `auto` is
  /// `hilbert`.
  bool wantsCurve = false;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_PARTITIONSPEC_H
