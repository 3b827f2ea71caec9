//===- OverlapOps.td - Working while mirrors travel ---------*- tablegen -*-===//
//
// After `spmd.refresh overlapped`, only the ops here make the mirrors usable.
//
//===----------------------------------------------------------------------===//

def Spmd_AwaitOp : Spmd_Op<"await", [UsesNetwork]> {
  let summary = "Waits until an overlapped refresh has filled this rank's mirrors";
  let description = "It is not collective, and does nothing if none is under way.";
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$property);
  let assemblyFormat = "$property attr-dict `:` type($property)";
}

def Spmd_PollOp : Spmd_Op<"poll", [UsesNetwork]> {
  let summary = "Lets the messages of overlapped refreshes move on";
  let assemblyFormat = "attr-dict";
}

def Spmd_InnerFirstOp : Spmd_Op<"inner_first", [Pure, ConsumedRange]> {
  let summary = "The owned slots, first those whose neighbours are all owned";
  let description = [{
    A loop over it awaits all overlapped refreshes before it reaches a node that has
    a mirror among its neighbours. The order does not depend on when they arrive.

    ```mlir
    spmd.refresh %rank overlapped : <node, f64>
    spmd.parallel {
      %slots = spmd.inner_first %g
      graph.foreach %slot in %slots : <index> { ... }
    }
    ```
  }];
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_BeginRunsOp : Spmd_Op<"begin_runs", [UsesNetwork]> {
  let summary = "Starts on the slots of `spmd.inner_first`";
  let arguments = (ins Graph_GraphType:$graph);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_NextRunOp : Spmd_Op<"next_run", [UsesNetwork]> {
  let summary = "The bounds of this thread's next slots, unless none is left";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$more, Index:$first, Index:$end);
  let assemblyFormat = "$graph attr-dict";
}
