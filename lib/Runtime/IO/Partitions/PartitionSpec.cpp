//===- PartitionSpec.cpp - The values of --partition ----------------------===//

#include "gm/Runtime/IO/PartitionSpec.h"

#include "Formats/Reader.h"
#include "PartitionFile.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Partition.h"

namespace gm::rt {

static bool isMethod(std::string_view spec) {
  return isOneOf(spec, {"auto", "block", "cyclic", "random", "metis", "scotch",
                        "hilbert"});
}

PartitionSpec::PartitionSpec(std::string given, std::string encoding)
    : spec(std::move(given)), encoding(std::move(encoding)) {
  if (isMethod(spec))
    return;
  if (!onAnyRank(fileExists(spec)))
    throw SharedError(concat("--partition: ", quote(spec),
                             " is neither a file nor auto, block, cyclic, "
                             "random, metis, scotch or hilbert"));
  requireEverywhere(spec);
}

Homes PartitionSpec::homes() const {
  return spec == "block" ? Homes::EvenNodes : Homes::EvenWork;
}

void PartitionSpec::addRequests(ColumnRequests &requests,
                                bool sweepsAlongCurve) {
  wantsCurve = sweepsAlongCurve;
  firstRequest = static_cast<int>(requests.list.size());
  if (spec != "hilbert" && !wantsCurve)
    return;
  for (const char *axis : {"x", "y", "z"}) {
    ColumnRequest &request = requests.list.emplace_back();
    request.name = axis;
    request.isRequired = spec == "hilbert" && request.name != "z";
    request.option =
        spec == "hilbert" ? "--partition hilbert" : "--sweep=laika";
  }
}

Placement PartitionSpec::place(const SortedGraph &graph, int parts) const {
  const Ranges &homes = graph.homes();
  Placement placement;
  placement.order = Placement::Order::HubsFirstIfSkewed;
  std::vector<const Column *> axes;
  for (int axis = 0; axis < 3; ++axis)
    for (const Column &column : graph.nodeColumns)
      if (column.request == firstRequest + axis)
        axes.push_back(&column);
  bool hasCoordinates = axes.size() >= 2 && (wantsCurve || spec == "hilbert");
  if (hasCoordinates)
    placement.keys = hilbertKeys(axes);
  if (hasCoordinates && wantsCurve)
    placement.curve = placesByKeys(placement.keys, graph.out);

  if (spec == "hilbert" || (spec == "auto" && hasCoordinates)) {
    placement.order = Placement::Order::ByKey;
    placement.owners = partitionByKeys(placement.keys, graph.out, parts);
  } else if (spec == "auto" || spec == "block") {
    if (parts != world.size)
      placement.owners = partitionByRanges(
          homes, spec == "block"
                     ? Ranges::even(homes.total(), parts)
                     : balanceWork(homes, graph.out.degrees(), parts));
  } else if (spec == "cyclic") {
    placement.owners = partitionCyclically(homes, parts);
  } else if (spec == "random") {
    placement.owners = partitionRandomly(homes, parts);
  } else if (spec == "metis") {
    placement.owners = partitionWithMetis(graph, parts);
  } else if (spec == "scotch") {
    placement.owners = partitionWithScotch(graph, parts);
  } else {
    placement.owners = readPartitionFile(spec, encoding, graph.ids, parts);
  }
  return placement;
}

} // namespace gm::rt
