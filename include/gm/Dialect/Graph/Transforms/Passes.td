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
