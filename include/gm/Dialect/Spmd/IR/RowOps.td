//===- RowOps.td - The rows of owned nodes and neighbours ---*- tablegen -*-===//
//
// The slot of a row is owned, or is a neighbour whose row the loop's
// `spmd.batches` fetches. A list is valid until its op runs again.
//
//===----------------------------------------------------------------------===//

def Spmd_BatchesOp : Spmd_Op<"batches", [InStep, Pure]> {
  let summary = "The owned slots, or members, with their neighbours' rows";
  let description = [{
    The loop runs in batches of bounded memory, which all ranks take together.
    Before each, the neighbours that it has by `via` get their rows of `fetch`.
  }];
  let arguments = (ins Graph_GraphType:$graph, Optional<Graph_Frontier>:$frontier,
                       Spmd_Directions:$via, Spmd_Directions:$fetch);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat =
      "$graph (`members` $frontier^)? `via` $via `fetch` $fetch attr-dict";
}

def Spmd_NodeRowOp : Spmd_Op<"node_row", [Local]> {
  let summary = "The positions of a slot's neighbours, in ascending order";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot);
  let results = (outs Res<Spmd_WordList, "", [MemAlloc]>:$result);
  let assemblyFormat = "$direction $graph `[` $slot `]` attr-dict";
}

def Spmd_RowContainsOp : Spmd_Op<"row_contains", [Local, StopsAtNil<["Node"]>]> {
  let summary = "Whether a node is among a slot's neighbours";
  let description = "NIL stops the run.";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot, Graph_NodeType:$node);
  let results = (outs I1:$result);
  let assemblyFormat = "$direction $graph `[` $slot `]` `,` $node attr-dict";
}

def Spmd_CommonOp : Spmd_Op<"common", [Local]> {
  let summary = "The entries of one row whose nodes are also in another";
  let description = [{
    Only nodes whose position is at least `first` and less than `end` count. A
    parallel edge of the first row counts each time. The list has the nodes, or
    with `positions` the places of their edges in the first row, which is owned.
  }];
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot, Graph_Direction:$otherDirection,
                       Index:$otherSlot, I64:$first, I64:$end, UnitAttr:$positions);
  let results = (outs Res<Spmd_WordList, "", [MemAlloc]>:$result);
  let assemblyFormat = [{
    (`positions` $positions^)? $direction $graph `[` $slot `]` `,`
    $otherDirection `[` $otherSlot `]` `from` $first `to` $end attr-dict
  }];
}

def Spmd_ListedOp : Spmd_Op<"listed", [Pure]> {
  let summary = "The range of a list's words, as indices or as nodes";
  let arguments = (ins Spmd_WordList:$list);
  let results = (outs Graph_RangeType:$result);
  let assemblyFormat = "$list attr-dict `:` type($result)";
  let hasVerifier = 1;
}

//===----------------------------------------------------------------------===//
// What `spmd.batches` lowers to
//===----------------------------------------------------------------------===//

def Spmd_BeginBatchesOp : Spmd_Op<"begin_batches", [InStep, KeepsOrder]> {
  let summary = "Starts a loop in batches";
  let arguments = (ins Graph_GraphType:$graph,
                       Arg<Optional<Graph_Frontier>, "", [MemRead]>:$frontier);
  let assemblyFormat = "$graph (`members` $frontier^)? attr-dict";
}

def Spmd_NextBatchOp : Spmd_Op<"next_batch", [InStep, KeepsOrder]> {
  let summary = "The next batch, unless no rank has any left";
  let arguments = (ins Graph_GraphType:$graph, Spmd_Directions:$via,
                       Spmd_Directions:$fetch);
  let results = (outs I1:$more, Spmd_SlotList:$slots);
  let assemblyFormat = "$graph `via` $via `fetch` $fetch attr-dict";
}
