//===- Passes.td - Passes on the spmd dialect ---------------*- tablegen -*-===//

include "gm/Support/StagePass.td"

class SpmdPass<string name, string last = "Bulk">
    : StagePass<name, "Spmd", last> {
  let dependentDialects = ["::gm::spmd::SpmdDialect"];
}

def SoloRegions : SpmdPass<"solo-regions"> {
  let summary = "Run long sequential regions once, on one rank";
  let description = [{
    A sequential loop that accesses properties and holds no collective moves
    into `spmd.solo`. It then needs no barrier per access, and rank 0 can cache
    what it reads and writes. Scalar results, and the collections that it
    changes and that are used later, are broadcast.
  }];
}

def SpreadCollections : SpmdPass<"spread-collections"> {
  let summary = "Keep each key of a large collection on one rank";
  let description = [{
    Applies to a map or a set that a parallel loop changes, and to a list that such
    loops only add to. An inspector fetches the keys that a loop will look up, and a
    loop over the items fetches those that each rank owns. Any other use gathers the
    collection on every rank. If that would happen in every round, it stays there.
  }];
}

def SpreadStrings : SpmdPass<"spread-strings", "Rma"> {
  let summary = "Leave the texts of a column with the owners";
  let description = [{
    Applies if the procedure looks into no string but its literals, its arguments,
    and its inputs at a rank's own elements. It may copy any string, test it for
    equality and use it as a key. The function gets the attribute
    `spmd.spreads_strings`, which no later pass may invalidate.
  }];
}

def ChainAccess : SpmdPass<"chain-access"> {
  let summary = "Evaluate chains of pointers in the fewest supersteps";
  let description = [{
    Applies in a loop over all nodes, to a chain such as `D[D[u]]` that starts at
    the loop's node or at a neighbour, if the loop writes none of its properties.
    Each chain becomes a property that requests, forwards and replies fill before
    the loop (Palgol, section 3.1). A depth of 2 takes 2 supersteps, and 4 takes 3.
  }];
  let options = [Option<"maxDepth", "max-depth", "unsigned", "32",
      "The deepest chain; planning takes time in the cube of the depth">];
}

def FetchRows : SpmdPass<"fetch-rows"> {
  let summary = "Fetch the rows of neighbours in bulk";
  let description = [{
    Applies to a loop over a neighbour's neighbours that does not use their edges,
    and to an edge test of which one end is owned or a neighbour. The parallel loop
    then runs in batches of bounded memory.
  }];
}

def IntersectRows : SpmdPass<"intersect-rows"> {
  let summary = "Turn a neighbour loop with an edge test into an intersection";
  let description = [{
    Applies if an iteration does nothing unless its neighbour is in a second row
    that is the same for the whole loop. Comparisons of the neighbour with such a
    node become bounds. It runs on what `fetch-rows` leaves.
  }];
}

def BatchReads : SpmdPass<"batch-reads"> {
  let summary = "Request the nodes that a loop will read, before it runs";
  let description = [{
    A copy of the loop that computes only the keys notes them, and two supersteps
    bring the values: one request for each distinct node and rank. This repeats for
    keys that depend on such values. The loop must not write the property, nor
    anything that a key depends on before reading it.
  }];
  let options = [
    Option<"maxLevels", "max-levels", "unsigned", "16",
        "The most levels of dependent reads; each repeats the work of those before">,
    Option<"maxKeys", "max-keys", "unsigned", "32",
        "The most keys of one level; each has its own copy of the loop">];
}

def AggregateWrites : SpmdPass<"aggregate-writes"> {
  let summary = "Send a loop's remote writes as combined messages";
  let description = [{
    The remote updates of a property go to an outbox that is delivered after the
    parallel loop (DisGCo, section 5.1). They must all be of one kind, with the
    same payload, and the iteration must not be able to miss its own write: it
    reads no remote element afterwards, or reads and writes only neighbours, and
    so meets its write in the mirror.

    A box stays open over a sequential loop in which the property only improves,
    so that no value is sent unless it is better than the last.
  }];
  let options = [Option<"onlyFrontiers", "only-frontiers", "bool", "false",
      "Take only the updates of frontiers, which traversals are made of">];
}

def MirrorReads : SpmdPass<"mirror-reads"> {
  let summary = "Read neighbours from mirrors, refreshed before the loop";
  let description = [{
    Applies unless the loop also writes remote elements of the property, which
    the mirrors would not show. The refresh moves out of sequential loops that
    do not write the property.
  }];
}

def MirrorVectors : SpmdPass<"mirror-vectors"> {
  let summary = "Keep the lanes of owned nodes and neighbours in local arrays";
  let description = [{
    Neighbours' vectors are read from mirrors that are refreshed whole, unless the
    loop writes remote ones. A loop that only reduces into its own node and its
    neighbours, in one way, does so in the mirrors, which then go to the owners.
  }];
}

def RefreshChanges : SpmdPass<"refresh-changes"> {
  let summary = "Refresh only the mirrors that have changed";
  let description = [{
    Applies in rounds that write the property only at the members of frontiers.
    Those writes note their nodes, and one full refresh precedes the rounds.
  }];
}

def UpdateInPlace : SpmdPass<"update-in-place"> {
  let summary = "Drop a second buffer that no other node looks past";
  let description = [{
    Applies to a property that one loop fills and that is then swapped in, once the
    loop reads the first property only at its own node.
  }];
}

def BroadcastReads : SpmdPass<"broadcast-reads"> {
  let summary = "Let the owner broadcast an element that all ranks read";
  let description = [{
    Applies to reads in replicated code, and to reads in a parallel loop whose
    key is the same everywhere and whose property the loop does not write.
  }];
}

def RunAsynchronously : SpmdPass<"run-asynchronously"> {
  let summary = "Run a monotone fixed point without rounds";
  let description = [{
    Applies to a loop that `prioritize-fixed-points` has made, if its step reads
    only what the rank has and updates other ranks through one outbox.
  }];
}

def CacheReads : SpmdPass<"cache-reads", "Rma"> {
  let summary = "Read through a cache what a parallel loop cannot change";
  let description = [{
    A remote read of a property that the loop does not write fetches a whole
    line, and keeps it until the loop ends. This is StarDist's cache of values
    that cannot change during a pulse.
  }];
}

def PageProperties : SpmdPass<"page-properties", "Rma"> {
  let summary = "Give a sequential loop node properties as arrays in node order";
  let description = [{
    Applies in `spmd.solo`, to a node property that is only read, stored and reduced
    there. Rank 0 copies it in pages of consecutive nodes, as it meets them. An access
    is then a look-up in a page table, with no call and no search for the owner.
    The numbers on a row of out-edges are fetched together, if the region only reads them.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def RemoteToRma : SpmdPass<"remote-to-rma", "Rma"> {
  let summary = "Turn the remaining remote accesses into one-sided ones";
  let description = [{
    This is DisGCo's general translation (section 4.3), and takes any access. A
    write in replicated code is done by the owner alone. Where a loop reduces
    into remote elements, its local reductions become atomic too. Each access
    goes through `spmd.locate`, which is shared where it repeats (section 5.2).
  }];
}

def MergeSupersteps : SpmdPass<"merge-supersteps", "Rma"> {
  let summary = "Let independent exchanges share a superstep";
  let description = [{
    Drops a refresh of mirrors that are up to date, and moves exchanges and
    all-reduces together where no dependence is in the way. A round that ends in an
    all-reduce takes over the first exchange of the next one, if that changes only
    what the rounds alone use, so the test for the end rides on it (Palgol, section
    3.3).
  }];
  let options = [Option<"maxDistance", "max-distance", "unsigned", "64",
      "The most ops between two exchanges that are searched for dependences">];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def PlaceBarriers : SpmdPass<"place-barriers", "Rma"> {
  let summary = "Order one-sided accesses against conflicting ones";
  let description = [{
    A dense forward dataflow analysis tracks, per property, what has happened since
    all ranks last met, and puts a barrier only before an op that conflicts with
    that (DisGCo, section 4.3). An all-reduce counts as a barrier. An op of any
    dialect is one-sided unless it is known to be local.
  }];
}
