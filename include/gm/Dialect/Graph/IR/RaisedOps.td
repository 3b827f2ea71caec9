//===- RaisedOps.td - Fixed points and traversals ----------*- tablegen -*-===//
//
// `raise-loops` makes these ops; a front end does not need them.
//
//===----------------------------------------------------------------------===//

defvar Scheduling = (ins OptionalAttr<Graph_LoopScheduleAttr>:$schedule,
                         OptionalAttr<DictionaryAttr>:$obstacles);

def Graph_FixpointOp : Graph_Op<"fixpoint", [
    RecursiveMemoryEffects, SingleBlock,
    DeclareOpInterfaceMethods<ScheduledOpInterface>,
    DeclareOpInterfaceMethods<LoopLikeOpInterface>,
    DeclareOpInterfaceMethods<RegionBranchOpInterface,
        ["getEntrySuccessorOperands"]>]> {
  let summary = "Rounds that run until nothing changes";
  let description = [{
    A loop in sequential code whose end depends on what its parallel loops find.
    It runs as `scf.while` does: `test` takes the carried values and ends in a
    `graph.condition`, and `round` takes what that passes on and yields the next.

    | Fact | Meaning |
    |---|---|
    | `monotone` | Nodes offer values to others by one selecting reduction, and a better value never makes a worse offer |
    | `unordered` | Nothing can see the rounds either, so any order of the nodes gives the same result |

    An unordered fixed point has one form, however it was spelled. Its test is a
    `graph.advance`, and its round is one loop over the `graph.ready` nodes, which
    reduces in place and queues whatever improves.

    ```mlir
    graph.fixpoint attributes {monotone, unordered} {
      %more, %wide = graph.advance %queue by min %dist : <node, f64>
      graph.condition %more
    } round {
      graph.traverse %n in %ready : <node> {
        ...
        graph.reduce min %dist[%m], %d : <node, f64> with(%queue = %true : <node, i1>)
      }
      graph.yield
    }
    ```
  }];
  let arguments = !con((ins Variadic<AnyType>:$startValues, UnitAttr:$monotone,
                            UnitAttr:$unordered), Scheduling);
  let results = (outs Variadic<AnyType>:$results);
  let regions = (region SizedRegion<1>:$test, SizedRegion<1>:$round);
  let skipDefaultBuilders = 1;
  // The regions start without blocks.
  let builders = [OpBuilder<(ins "::mlir::TypeRange":$types,
                                 "::mlir::ValueRange":$inits), [{
    $_state.addOperands(inits);
    $_state.addTypes(types);
    $_state.addRegion();
    $_state.addRegion();
  }]>];
  let assemblyFormat = [{
    (`(` $startValues^ `:` type($startValues) `)`)? (`->` type($results)^)?
    attr-dict-with-keyword $test `round` $round
  }];
  let extraClassDeclaration = [{
    ConditionOp getConditionOp();
    /// The op whose result ends the loop, if that is a `graph.advance`.
    AdvanceOp getAdvance();
  }];
  let hasVerifier = 1;
}

def Graph_ConditionOp : Graph_Op<"condition", [Pure, Terminator,
    HasParent<"FixpointOp">,
    DeclareOpInterfaceMethods<RegionBranchTerminatorOpInterface>]> {
  let summary = "Starts another round, or gives a fixed point its results";
  let arguments = (ins I1:$condition, Variadic<AnyType>:$values);
  let assemblyFormat = "$condition (`,` $values^ `:` type($values))? attr-dict";
}

def Graph_TraverseOp : Graph_ParallelLoopOp<"traverse",
    [DeclareOpInterfaceMethods<ScheduledOpInterface>]> {
  let summary = "Applies an update along the edges of a frontier";
  let description = [{
    Means the same as an outermost `graph.foreach` over nodes. Its range is the
    frontier, and its body follows each node's edges, or links that properties
    hold. Which end of an edge does the work, and in what order, is left to the
    schedule.

    | Fact | Meaning |
    |---|---|
    | `pushes` | It updates the far ends of edges. Otherwise it pulls as it stands |
    | `reversible` | Each far end can make its own updates, along its edges from the frontier |
    | `idempotent` | One such edge has the effect of all, if the frontier's nodes offer the same |
    | `listable` | The frontier can be kept as a list, at a cost in proportion to its size |
    | `gathers` | Every node reduces terms over its edges that depend on the far end alone, or would in a pull |

    ```mlir
    %level = graph.where %depth, %counter : <node, i32>
    graph.traverse %n in %level : <node> attributes {listable, pushes,
        schedule = #graph.schedule<direction = push, frontier = sparse>} {
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> { ... }
    }
    ```
  }];
  let arguments = !con(loopArguments,
      (ins UnitAttr:$pushes, UnitAttr:$reversible, UnitAttr:$idempotent,
           UnitAttr:$listable, UnitAttr:$gathers), Scheduling);
  let hasVerifier = 1;
}

def Graph_WhereOp : Graph_Op<"where", [Pure, ValueOf<"property", "value">]> {
  let summary = "The nodes at which a Boolean or integer property has a value";
  let description = [{
    The frontier of a traversal, before the schedule has given it a form. A node
    whose element changes during the loop may or may not be among them.
  }];
  let arguments = (ins Graph_PropertyType:$property, AnySignlessInteger:$value);
  let results = (outs Graph_NodeRange:$result);
  let assemblyFormat = "$property `,` $value attr-dict `:` type($property)";
  let hasVerifier = 1;
}
