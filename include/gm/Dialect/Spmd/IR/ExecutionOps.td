//===- ExecutionOps.td - Threads, sweeps and asynchrony ----*- tablegen -*-===//

//===----------------------------------------------------------------------===//
// Threads
//===----------------------------------------------------------------------===//

def Spmd_DivideOp : Spmd_Op<"divide", [UsesNetwork]> {
  let summary = "Divides a loop among threads, and says how many are worth it";
  let description = [{
    The source is the graph or the frontier that the loop's range comes from.
    Shares are balanced by the edges in `rows`.
  }];
  let arguments = (ins Spmd_Work:$work,
      Arg<AnyTypeOf<[Graph_GraphType, Graph_Frontier]>, "", [MemRead]>:$source,
      OptionalAttr<Graph_Direction>:$rows);
  let results = (outs I32:$count);
  let assemblyFormat = "$work $source (`by` $rows^)? attr-dict `:` type($source)";
  let hasVerifier = 1;
}

def Spmd_ThreadsOp : Spmd_Op<"threads", [UsesNetwork, RecursiveMemoryEffects,
    SingleBlockImplicitTerminator<"::gm::spmd::YieldOp">, NoRegionArguments]> {
  let summary = "Runs the loop that was just divided, on several threads";
  let description = [{
    What the threads yield is reduced as by `spmd.all_reduce`. An access to memory
    that another thread may write has the attribute `spmd.shared`: "watched" for
    an update that others only read, "locked" for updates among which one has a
    payload, "handed" for a post that goes to the lane of its slot in a queue's step,
    and otherwise "atomic".

    ```mlir
    %n = spmd.divide nodes %g by in : !graph.graph
    %sum = spmd.threads %n by [!graph.acc<add, f64>] -> f64 {
      %mine = spmd.portions %owned
      ...
    }
    ```
  }];
  let arguments = (ins I32:$count, TypeArrayAttr:$reductions);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat =
      "$count `by` $reductions (`->` type($results)^)? $region attr-dict";
  let hasRegionVerifier = 1;
}

def Spmd_PortionsOp : Spmd_Op<"portions", [NoMemoryEffect, ConsumedRange]> {
  let summary = "The owned slots, members or strips that no other thread takes first";
  let description = "The other ranges share themselves out among threads.";
  let arguments = (ins Spmd_IndexRange:$whole);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$whole attr-dict";
  let hasVerifier = 1;
}

def Spmd_NextPortionOp : Spmd_Op<"next_portion", [UsesNetwork]> {
  let summary = "The bounds of this thread's next portion, unless none is left";
  let results = (outs I1:$more, Index:$first, Index:$end);
  let assemblyFormat = "attr-dict";
}

//===----------------------------------------------------------------------===//
// Sweeps
//===----------------------------------------------------------------------===//

def Spmd_BeginSweepOp : Spmd_Op<"begin_sweep", [UsesNetwork]> {
  let summary = "Starts a sweep that writes some node properties";
  let description = [{
    Their mirrors must be up to date. The loop over `spmd.swept` keeps them so.
  }];
  let arguments = (ins Graph_Schedule:$schedule, Graph_GraphType:$graph,
      Arg<Variadic<Graph_PropertyType>, "", [MemRead, MemWrite]>:$columns);
  let assemblyFormat =
      "$schedule $graph `writing` $columns attr-dict `:` type($columns)";
  let hasVerifier = 1;
}

def Spmd_SweptOp : Spmd_Op<"swept", [Pure, ConsumedRange]> {
  let summary = "The owned slots, each after its neighbours that come earlier";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_NextPhaseOp : Spmd_Op<"next_phase", [UsesNetwork]> {
  let summary = "Exchanges what a sweep has written, and gives its next slots";
  let description = "Under `laika` the list has the first and the end of each run of slots.";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$more, Spmd_SlotList:$slots);
  let assemblyFormat = "$graph attr-dict";
}

//===----------------------------------------------------------------------===//
// Asynchrony
//===----------------------------------------------------------------------===//

def Spmd_ProgressOp : Spmd_CollectiveOp<"progress"> {
  let summary = "Starts a step of a queue without waiting for other ranks";
  let description = [{
    It is `graph.advance` for a loop that ranks run at their own pace, so the loop
    may hold no other collective than an `spmd.trickle` of the same outbox. The
    result is false once no rank has work and no message is on its way.
  }];
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead, MemWrite]>:$queue,
      Graph_Reduction:$kind, Arg<Graph_PropertyType, "", [MemRead]>:$priority,
      Arg<Spmd_OutboxType, "", [MemRead]>:$outbox);
  let results = (outs I1:$more);
  let assemblyFormat =
      "$queue `by` $kind $priority `through` $outbox attr-dict `:` type($priority)";
  let hasVerifier = 1;
}

def Spmd_TrickleOp : Spmd_OutboxStepOp<"trickle"> {
  let summary = "Sends what updates it can, and applies those that have arrived";
}

//===----------------------------------------------------------------------===//
// Hints
//===----------------------------------------------------------------------===//

def Spmd_PrefetchOp : Spmd_Op<"prefetch", [UsesNetwork]> {
  let summary = "Asks for an element of a property, without waiting for it";
  let description = "The index may be out of range.";
  let arguments = (ins Graph_PropertyType:$property, Index:$index);
  let assemblyFormat = "$property `[` $index `]` attr-dict `:` type($property)";
}

def Spmd_PrefetchRowOp : Spmd_Op<"prefetch_row", [UsesNetwork]> {
  let summary = "The same for the neighbour at a position, or a slot's offset";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$index, UnitAttr:$offset);
  let assemblyFormat =
      "(`offset` $offset^)? $direction $graph `[` $index `]` attr-dict";
}
