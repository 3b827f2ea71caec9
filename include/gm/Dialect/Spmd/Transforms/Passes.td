//===- Passes.td - Passes on the spmd dialect ---------------*- tablegen -*-===//

include "mlir/Pass/PassBase.td"

class SpmdPass<string name> : Pass<name, "::mlir::func::FuncOp"> {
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

def ChainAccess : SpmdPass<"chain-access"> {
  let summary = "Evaluate chains of pointers in the fewest supersteps";
  let description = [{
    Applies in a loop over all nodes, to a chain such as `D[D[u]]` that starts at
    the loop's node or at a neighbour, if the loop writes none of its properties.
    Each chain becomes a property that requests, forwards and replies fill before
    the loop (Palgol, section 3.1). A depth of 2 takes 2 supersteps, and 4 takes 3.
  }];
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

def CacheReads : SpmdPass<"cache-reads"> {
  let summary = "Read through a cache what a parallel loop cannot change";
  let description = [{
    A remote read of a property that the loop does not write fetches a whole
    line, and keeps it until the loop ends. This is StarDist's cache of values
    that cannot change during a pulse.
  }];
}

def RemoteToRma : SpmdPass<"remote-to-rma"> {
  let summary = "Turn the remaining remote accesses into one-sided ones";
  let description = [{
    This is DisGCo's general translation (section 4.3), and takes any access. A
    write in replicated code is done by the owner alone. Where a loop reduces
    into remote elements, its local reductions become atomic too. Each access
    goes through `spmd.locate`, which is shared where it repeats (section 5.2).
  }];
  }

def MergeSupersteps : SpmdPass<"merge-supersteps"> {
  let summary = "Let independent exchanges share a superstep";
  let description = [{
    Drops a refresh of mirrors that are up to date, and moves exchanges and
    all-reduces together where no dependence is in the way. A round that ends in an
    all-reduce takes over the first exchange of the next one, if that changes only
    what the rounds alone use, so the test for the end rides on it (Palgol, section
    3.3).
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def ThreadLoops : SpmdPass<"thread-loops"> {
  let summary = "Give a parallel loop a second version, for several threads";
  let description = [{
    Applies unless the loop makes one-sided accesses, fills a hashed outbox or a
    route, uses a collection from outside, prints or runs foreign code. Updates are
    atomic only for properties that are written elsewhere than at the loop's node.
  }];
}

def TileGathers : SpmdPass<"tile-gathers"> {
  let summary = "Reduce over all rows tile by tile, for the cache";
  let description = [{
    Applies to a loop over all nodes that is repeated, in which each node reduces
    numbers over its row. The terms must depend on the neighbour alone, and on no
    property that the loop writes. A loop over the tiles then goes first, and leaves
    each node's result in a property. The rows are used where the runtime has built
    no tiles.
  }];
}

def OverlapExchanges : SpmdPass<"overlap-exchanges"> {
  let summary = "Work on owned neighbours while the mirrors are on their way";
  let description = [{
    Applies to a node property of numbers whose mirrors are all refreshed in every
    round, and take no updates. A loop over all nodes that reads them in each node's
    own rows starts with the nodes that have no remote neighbour. Its order must not
    show, in what it prints or collects. A loop over tiles starts with those of owned
    neighbours. Anything else that may touch the mirrors waits for them first.
  }];
}

def QueueLazily : SpmdPass<"queue-lazily"> {
  let summary = "Let a node join a queue only when its turn is near";
  let description = [{
    On a graph of small diameter, a value improves several times before its node
    is taken. A `lazy` post only stores an improvement that lies beyond the queue's
    *horizon*, without a branch. The queue finds those by a scan when the horizon
    moves, so a node is filed, and its mirror sent, about once.

    Applies to a loop of steps that only posts a number to neighbours, without a
    payload, if nothing else in it touches that property or the queue. At run time,
    all nodes that have not been in the queue must hold the same, worst value, and
    checkpoints must be off. Otherwise there is no horizon.
  }];
}

def PadRows : SpmdPass<"pad-rows"> {
  let summary = "Reduce over a row four edges at a time";
  let description = [{
    The end of a short row is a branch that no processor predicts. In groups, most
    such rows take one iteration. The last group repeats the row's last edge, and
    leaves it out of a sum. Applies to a loop over a row that has no branch, and
    only takes minima, maxima and sums of integers. The groups are used on a graph
    with locality.
  }];
}

def PackFlags : SpmdPass<"pack-flags"> {
  let summary = "Read the neighbours' Booleans as bits";
  let description = [{
    Applies to a loop over all nodes that reads a Boolean property of their
    neighbours, and does not write it. A copy in bits is made before the loop, and
    takes an eighth of the cache. The property itself stays in bytes, which threads
    can write without atomic operations.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def PrefetchRows : SpmdPass<"prefetch-rows"> {
  let summary = "Ask for the rows of the next slots of a list ahead of time";
  let description = "It runs on `scf` loops, and changes no result.";
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def PrefetchNeighbors : SpmdPass<"prefetch-neighbors"> {
  let summary = "Ask for the values of later neighbours ahead of time";
  let description = [{
    Applies to an `scf` loop over a row that has no early exit, and touches a
    property of the neighbour in every iteration. The rows must come in slot
    order or from a list. The requests are made only on a graph without locality,
    or in a `laika` sweep of a large one, and change no result.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}

def PlaceBarriers : SpmdPass<"place-barriers"> {
  let summary = "Order one-sided accesses against conflicting ones";
  let description = [{
    A forward data-flow analysis tracks, per property, what has happened since
    all ranks last met, and puts a barrier only before an op that conflicts with
    that (DisGCo, section 4.3). An all-reduce counts as a barrier.
  }];
}

def PlaceCheckpoints : SpmdPass<"place-checkpoints"> {
  let summary = "Let each top-level loop be saved and resumed";
  let description = [{
    Applies to the loops of the entry function that hold a collective and are in no
    other loop. `spmd.resume` names what is live before one, and `spmd.checkpoint`
    heads each round. It runs on `scf` loops, after every optimisation, and so
    hinders none.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect",
                           "::mlir::memref::MemRefDialect"];
}
