//===- PartitionFile.h - A partition that the user has made -----*- C++ -*-===//

#ifndef GM_RUNTIME_IO_PARTITIONS_PARTITIONFILE_H
#define GM_RUNTIME_IO_PARTITIONS_PARTITIONFILE_H

#include "gm/Runtime/Graph/NodeIds.h"

namespace gm::rt {

/// Collective: the owner of each node that this rank is home to.
Integers readPartitionFile(const std::string &path, const std::string &encoding,
                           const NodeIds &ids, int parts);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_PARTITIONS_PARTITIONFILE_H
