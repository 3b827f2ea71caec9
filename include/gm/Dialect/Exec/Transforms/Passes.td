//===- Passes.td - Passes that make the exec dialect -------*- tablegen -*-===//

include "gm/Support/StagePass.td"

class ExecPass<string name, string last = "Rma", string first = "Spmd">
    : StagePass<name, first, last> {
  let dependentDialects = ["::gm::exec::ExecDialect",
                           "::mlir::memref::MemRefDialect"];
}

def TileGathers : ExecPass<"tile-gathers", "Bulk"> {
  let summary = "Reduce over all rows tile by tile, for the cache";
  let description = [{
    Applies to a reduction over a row that its traversal's schedule has marked as
    `tiled`, if it reads only mirrors. A loop over the tiles goes first, and leaves
    each node's result in a property. The rows are used where the runtime has built
    no tiles.
  }];
}

def QueueLazily : ExecPass<"queue-lazily", "Bulk"> {
  let summary = "Let a queue apply its step's updates in batches";
  let description = [{
    A `lazy` post only appends a request to its thread's buffer, and keeps it if it
    beats the neighbour's value. The loop over the edges then has no branch on that
    value, and no atomic operation. The runtime applies a few hundred at a time.

    Applies to a loop over a queue's ready nodes whose posts share one outbox and
    feed only that queue, if it writes nothing else and does not read their payload.
  }];
}

def OverlapExchanges : ExecPass<"overlap-exchanges"> {
  let summary = "Work on owned neighbours while the mirrors are on their way";
  let description = [{
    Applies to a node property of numbers whose mirrors are all refreshed in every
    round, and take no updates. A loop over all nodes that reads them in each node's
    own rows starts with the nodes that have no remote neighbour. Its order must not
    show, in what it prints or collects. A loop over tiles starts with those of owned
    neighbours. Anything else that may touch the mirrors waits for them first.
  }];
}

def ThreadLoops : ExecPass<"thread-loops"> {
  let summary = "Make a parallel loop a kernel, which threads can share";
  let description = [{
    Applies if every op of the loop is local, and none prints or runs foreign code.
    Updates are atomic only for properties that are written elsewhere than at the
    loop's node. Each thread has its own part of a hashed outbox, and its own
    journal of a shared collection. The loop may not read a set or a map from
    outside in order, or touch another node's collection.
  }];
}

def ShareRows : ExecPass<"share-rows"> {
  let summary = "Let all threads share the row of a hub";
  let description = [{
    Applies to a kernel over nodes or a frontier that has a parallel loop over each
    node's row. It leaves out the nodes whose rows hold a large part of its work. A
    cold copy of the loop then takes those in turn, with a kernel for each row.

    The row's loop may not use collections or chance, nor update one element in
    every iteration. What it accumulates must be numbers or Booleans.
  }];
  let options = [Option<"budget", "budget", "unsigned", "200",
      "The most ops in a loop that is copied">];
}

def PackFlags : ExecPass<"pack-flags"> {
  let summary = "Read the neighbours' Booleans as bits";
  let description = [{
    Applies to a loop over all nodes that reads a Boolean property of their
    neighbours, and does not write it. A copy in bits is made before the loop, and
    takes an eighth of the cache. The property itself stays in bytes, which threads
    can write without atomic operations.
  }];
}

def PrefetchRows : ExecPass<"prefetch-rows"> {
  let summary = "Ask for the rows of the next slots of a list ahead of time";
  let description = [{
    Applies to a loop over the members of a frontier, or any other list of slots, in
    which each iteration reads its own row. It changes no result.
  }];
  let options = [
    Option<"distance", "distance", "unsigned", "8",
        "How many iterations ahead a row is asked for; its offset is twice as far">,
    Option<"entries", "entries", "unsigned", "48",
        "How much of a row is asked for, on a graph without locality">];
}

def PrefetchNeighbors : ExecPass<"prefetch-neighbors"> {
  let summary = "Ask for the values of later neighbours ahead of time";
  let description = [{
    Applies to a loop over a row that has no early exit, and touches a
    property of the neighbour in every iteration. The rows must come in slot
    order or from a list. The requests are made only on a graph without locality,
    or in a `laika` sweep of a large one, and change no result.
  }];
  let options = [
    Option<"distance", "distance", "unsigned", "96",
        "How many edges ahead a value is asked for">,
    Option<"warmNodes", "warm-nodes", "unsigned", "262144",
        "The most nodes whose values stay in the cache during a sweep">];
}

def PlaceCheckpoints : ExecPass<"place-checkpoints"> {
  let summary = "Let each top-level loop be saved and resumed";
  let description = [{
    Applies to the loops of the entry function that hold a collective and are in no
    other loop. `exec.resume` names what is live before one, and `exec.checkpoint`
    heads each round. It runs on `scf` loops, after every optimisation, and so
    hinders none.
  }];
}

def VersionKernels : ExecPass<"version-kernels", "Runtime", "Runtime"> {
  let summary = "Copy a kernel for each outcome of a test in its hot loops";
  let description = [{
    This is loop unswitching, on the functions that kernels have become. It takes a
    test that every iteration of a loop makes, and whose outcome is known when the
    kernel starts: whether the thread is alone, the rows are scattered, or nodes
    take 32 bits. The test that guards the most code goes first. Tests for which the
    budget does not last stay where they are, as do all tests of a cold kernel.
  }];
  let options = [Option<"budget", "budget", "unsigned", "400",
      "The most ops that versions may add to one kernel">];
}
