//===- SweepOps.td - Loops in which neighbours take turns --*- tablegen -*-===//

def Spmd_BeginSweepOp : Spmd_Op<"begin_sweep", [InStep, KeepsOrder]> {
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

def Spmd_SweptOp : Spmd_Op<"swept", [InStep, Pure, ConsumedRange]> {
  let summary = "The owned slots, each after its neighbours that come earlier";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_NextPhaseOp : Spmd_Op<"next_phase", [InStep, KeepsOrder]> {
  let summary = "Exchanges what a sweep has written, and gives its next slots";
  let description = "Under `laika` the list has the first and the end of each run of slots.";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$more, Spmd_SlotList:$slots);
  let assemblyFormat = "$graph attr-dict";
}
