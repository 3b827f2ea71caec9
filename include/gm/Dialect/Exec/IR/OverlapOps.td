//===- OverlapOps.td - Working while mirrors travel ---------*- tablegen -*-===//
//
// After `spmd.refresh overlapped`, these ops put off the wait for its mirrors.
//
//===----------------------------------------------------------------------===//

def Exec_PollOp : Exec_Op<"poll", [KeepsOrder]> {
  let summary = "Lets the messages of overlapped refreshes move on";
  let assemblyFormat = "attr-dict";
}

def Exec_InnerFirstOp : Exec_Op<"inner_first", [Pure, ConsumedRange, Divisible]> {
  let summary = "The owned slots, first those whose neighbours are all owned";
  let description = [{
    A loop over it awaits all overlapped refreshes before it reaches a node that has
    a mirror among its neighbours. The order does not depend on when they arrive.

    ```mlir
    spmd.refresh %rank overlapped : <node, f64>
    spmd.parallel {
      %slots = exec.inner_first %g
      graph.foreach %slot in %slots : <index> { ... }
    }
    ```
  }];
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$graph attr-dict";
  let extraClassDeclaration = "static Work getWork() { return Work::Nodes; }";
}

def Exec_BeginRunsOp : Exec_Op<"begin_runs", [KeepsOrder]> {
  let summary = "Starts on the slots of `exec.inner_first`";
  let arguments = (ins Graph_GraphType:$graph);
  let assemblyFormat = "$graph attr-dict";
}

def Exec_NextRunOp : Exec_Op<"next_run", [KeepsOrder]> {
  let summary = "The bounds of this thread's next slots, unless none is left";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$more, Index:$first, Index:$end);
  let assemblyFormat = "$graph attr-dict";
}
