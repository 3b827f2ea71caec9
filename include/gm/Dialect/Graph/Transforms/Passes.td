//===- Passes.td - Passes on the graph dialect --------------*- tablegen -*-===//

include "mlir/Pass/PassBase.td"

class GraphPass<string name> : Pass<name, "::mlir::func::FuncOp"> {
  let dependentDialects = ["::gm::graph::GraphDialect"];
}

def AnnotateAccess : GraphPass<"annotate-access"> {
  let summary = "Mark each property access with where its element lives";
  let description = [{
    Sets the attribute `access` to what the access analysis says. It changes
    nothing else, and is for tests and for reading.
  }];
}

def DescribeParameters : GraphPass<"describe-parameters"> {
  let summary = "Record which parameters the procedure reads and writes";
  let description = [{
    An executable's inputs and outputs follow from `graph.access`. It is set
    before any optimisation, so that they are the same at every level.
  }];
}

def ExpandDeferred : GraphPass<"expand-deferred"> {
  let summary = "Turn deferred writes into a second property or a map";
  let description = [{
    Writes from a loop over the whole graph go to a second property, which the
    commit swaps in. It is not copied first if the loop writes every element.
    Any others wait in a map, so they cost time in proportion to their number.
  }];
}

def ExpandTraversals : GraphPass<"expand-traversals"> {
  let summary = "Turn breadth-first and depth-first traversals into loops";
  let description = [{
    A breadth-first traversal in sequential code becomes parallel loops over
    frontiers, one level per round. One inside a parallel loop, or with a
    sequential body, uses a queue and a map of its own. A depth-first traversal
    uses an explicit stack.
  }];
}

def PrivatizeProperties : GraphPass<"privatize-properties"> {
  let summary = "Turn properties declared in a parallel loop into maps";
  let description = [{
    Such a property belongs to one iteration, so it lives in that rank's memory.
  }];
}

def DistributeSets : GraphPass<"distribute-sets"> {
  let summary = "Keep sets that parallel loops fill as one flag per element";
  let description = [{
    A set that a loop over the whole graph changes becomes a Boolean property.
    It is then spread over the ranks, and every pass on properties serves it.
    Other sets stay hash sets, whose cost does not grow with the graph.
  }];
}

def ScheduleSweeps : GraphPass<"schedule-sweeps"> {
  let summary = "Give a sequential loop over all nodes an order that is parallel";
  let description = [{
    Applies if an iteration writes only its own node, reads no further than its
    neighbours, neither prints nor draws random numbers, and changes variables
    only by reductions whose result is exact in any order.
  }];
  let options = [Option<"schedule", "schedule", "std::string", "\"serial\"",
      "serial, which only remarks on what qualifies; chromatic, dag or laika">];
}

def ExpandSums : GraphPass<"expand-sums"> {
  let summary = "Turn reductions by `sum` into ones that wrap, beside a minimum";
  let description = [{
    The terms are added by `add`, which gives the same in any order, and a
    minimum finds out whether one was infinite. Where iterations share an
    element, both go to scratch, and a loop afterwards puts them into the element.
  }];
}

def NormalizeZeros : GraphPass<"normalize-zeros"> {
  let summary = "Make a minimum or a maximum take -0.0 as 0.0";
  let description = [{
    The two compare equal, so which of them a reduction keeps would otherwise
    depend on the order of its terms.
  }];
}

//===----------------------------------------------------------------------===//
// Optimisations
//===----------------------------------------------------------------------===//

def ForwardLoads : GraphPass<"forward-loads"> {
  let summary = "Reuse a value that the iteration has already read or written";
  let description = [{
    Applies unless the iteration itself may write the property in between. It need
    not see what other iterations write.
  }];
}

def SplitLoops : GraphPass<"split-loops"> {
  let summary = "Give each copy, fill and flag test in a round a loop of its own";
  let description = [{
    This is the form that the passes on rounds read; `fuse-loops` joins what they
    leave. A statement moves behind its loop if the properties concerned are
    accessed only at the loop's node, and no later statement depends on it.
  }];
}

def PrioritizeFixedPoints : GraphPass<"prioritize-fixed-points"> {
  let summary = "Run a monotone fixed point in the order of its values";
  let description = [{
    Applies to rounds in which flagged nodes make offers by `min`, `max`, `and` or
    `or`, where

    - the nodes of a round are just those that the last improved, and the rounds
      stop just when there are none;
    - an offer never gets worse when its node's value gets better;
    - nothing else sees a round: no counter, no limit and no output;
    - whatever may stop the run does so in every order, or in none.

    Each rank then drains its own best nodes before each exchange. If an offer
    turns out better than the value that it came from, as with a negative length,
    the queue falls back to rounds. An integer sum may depend on the node's value
    only if it saturates or is marked `nsw`, since one that wraps is not monotone.
  }];
}

def InferLevels : GraphPass<"infer-levels"> {
  let summary = "Turn a filter that compares a property with a counter into a frontier";
  let description = [{
    Applies to a repeated loop that does nothing unless an integer property equals a
    variable, if each write to that property gives all its nodes one value. A round
    then looks only at the nodes just written, unless it finds that an older value
    may equal the variable.
  }];
  let dependentDialects = ["::gm::graph::GraphDialect",
                           "::mlir::memref::MemRefDialect"];
}

def InferFrontiers : GraphPass<"infer-frontiers"> {
  let summary = "Turn flags that filter a repeated loop into a frontier";
  let description = [{
    Applies to a local Boolean property that is only ever set, or written for all
    nodes at once. Every loop that does nothing where the flag is false, copies and
    `Exist` included, then visits only the members.
  }];
}

def CopyChanges : GraphPass<"copy-changes"> {
  let summary = "Copy only what has changed since the last round's copy";
  let description = [{
    Applies to a copy between two properties that the rounds otherwise write only
    in loops over part of the graph. Those writes note their nodes in a frontier.
  }];
}

def ChooseDirection : GraphPass<"choose-direction"> {
  let summary = "Pull in rounds with many members, and push in the others";
  let description = [{
    Applies to a loop over a frontier that only stores into neighbours, or reduces
    into them by a selecting kind, under conditions on the neighbour alone. A value
    that depends on the member must be the same for all members, which each round
    checks. It may also reduce into variables by selecting kinds.
  }];
}

def HoistTerms : GraphPass<"hoist-terms"> {
  let summary = "Compute what depends only on a neighbour once per node";
  let description = [{
    Applies in a loop over all nodes, to a term that cannot fail and whose
    properties the loop does not write. It is stored if it combines several reads,
    divides or calls a function, or turns a number into a flag. Nested conditions
    make one term.
  }];
}

def CleanProperties : GraphPass<"clean-properties"> {
  let summary = "Drop properties that are never read, and swap in place of copying";
  let description = [{
    A copy becomes a swap if nothing else reads its source, which is written for
    all nodes before each copy.
  }];
}

def SkipReverseEdges : GraphPass<"skip-reverse-edges"> {
  let summary = "On a symmetric graph, skip a loop that repeats the other direction";
  let description = [{
    Applies to two loops in a row over a node's out-edges and in-edges that have the
    same body, use only the neighbour, and only reduce by selecting kinds.
  }];
}

def FuseLoops : GraphPass<"fuse-loops"> {
  let summary = "Join loops over all nodes";
  let description = [{
    Applies if every property that one writes and the other touches is accessed
    only at the loop's own node, and neither prints or draws random numbers.
  }];
}
