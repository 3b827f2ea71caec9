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

def BroadcastReads : SpmdPass<"broadcast-reads"> {
  let summary = "Let the owner broadcast an element that all ranks read";
  let description = [{
    Applies to reads in replicated code, and to reads in a parallel loop whose
    key is the same everywhere and whose property the loop does not write.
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

def PlaceBarriers : SpmdPass<"place-barriers"> {
  let summary = "Order one-sided accesses against conflicting ones";
  let description = [{
    A forward data-flow analysis tracks, per property, what has happened since
    all ranks last met, and puts a barrier only before an op that conflicts with
    that (DisGCo, section 4.3). An all-reduce counts as a barrier.
  }];
}
