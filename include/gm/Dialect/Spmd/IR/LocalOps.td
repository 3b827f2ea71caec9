//===- LocalOps.td - A rank's own share of the graph --------*- tablegen -*-===//

def Spmd_OwnedOp : Spmd_Op<"owned", [Local, Pure]> {
  let summary = "The slots of the rank's own nodes";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_OwnedMembersOp : Spmd_Op<"owned_members", [Local, Pure]> {
  let summary = "The slots of the rank's own members of a frontier";
  let arguments = (ins Graph_PropertyType:$frontier);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$frontier attr-dict `:` type($frontier)";
}

def Spmd_OwnedReadyOp : Spmd_Op<"owned_ready", [Local, Pure, ConsumedRange]> {
  let summary = "The slots of the rank's own urgent nodes of a queue";
  let arguments = (ins Graph_Frontier:$queue);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$queue attr-dict";
}

def Spmd_BlockOp : Spmd_Op<"block", [Local, NoMemoryEffect]> {
  let summary = "The rank's even share of the integers below `end`";
  let arguments = (ins I64:$end);
  let results = (outs I64:$first, I64:$count);
  let assemblyFormat = "$end attr-dict";
}

def Spmd_RowOp : Spmd_Op<"row", [Local, Pure]> {
  let summary = "The positions of an owned node's out-edges or in-edges";
  let description = "That of an out-edge also indexes edge properties.";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$direction $graph `[` $slot `]` attr-dict";
}

def Spmd_NeighborOp : Spmd_Op<"neighbor", [Local, NoMemoryEffect]> {
  let summary = "The slot, owned or a mirror, at the far end of an edge";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$position);
  let results = (outs Index:$result);
  let assemblyFormat = "$direction $graph `[` $position `]` attr-dict";
}

def Spmd_NodeOp : Spmd_Op<"node", [Local, NoMemoryEffect, NeverNil]> {
  let summary = "The node in a slot";
  let arguments = (ins Graph_GraphType:$graph, Index:$slot);
  let results = (outs Graph_NodeType:$result);
  let assemblyFormat = "$graph `[` $slot `]` attr-dict";
}

def Spmd_EdgeOp : Spmd_Op<"edge", [Local, NoMemoryEffect, NeverNil]> {
  let summary = "The edge at a position in the row of an owned slot";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot, Index:$position);
  let results = (outs Graph_EdgeType:$result);
  let assemblyFormat = "$direction $graph `[` $slot `,` $position `]` attr-dict";
}

def Spmd_EdgeMirrorOp : Spmd_Op<"edge_mirror", [Local, Pure]> {
  let summary = "Where edge properties mirror the in-edge at a position";
  let arguments = (ins Graph_GraphType:$graph, Index:$position);
  let results = (outs Index:$result);
  let assemblyFormat = "$graph `[` $position `]` attr-dict";
}

def Spmd_FindOp : Spmd_Op<"find", [Local, StopsAtNil<["Element"]>]> {
  let summary = "The index of a node or an edge that this rank owns, or else -1";
  let description = "NIL stops the run.";
  let arguments = (ins Graph_GraphType:$graph, Graph_Element:$element);
  let results = (outs Index:$result);
  let assemblyFormat = "$graph `[` $element `]` attr-dict `:` type($element)";
}

def Spmd_DegreesOp : Spmd_Op<"degrees", [Local, Pure]> {
  let summary = "The degrees, as a property that is never written";
  let description = "So every pass that speeds up reads also serves degrees.";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph);
  let results = (outs Graph_PropertyType:$result);
  let assemblyFormat = "$direction $graph attr-dict `:` type($result)";
  let builders = [OpBuilder<(ins "::gm::graph::Direction":$direction,
                                 "::mlir::Value":$graph), [{
    build($_builder, $_state,
          ::gm::graph::PropertyType::get(
              $_builder.getType<::gm::graph::NodeType>(), $_builder.getI32Type()),
          direction, graph);
  }]>];
}

def Spmd_LoadOp : LoadOpBase<Spmd_Dialect, "load", Index, [Local]> {
  let summary = "Reads an owned element or a mirror";
}
def Spmd_StoreOp : StoreOpBase<Spmd_Dialect, "store", Index, [Local]> {
  let summary = "Writes an owned element";
}
def Spmd_ReduceOp : ReduceOpBase<Spmd_Dialect, "reduce", Index, [Local]> {
  let summary = "Reduces into an owned element";
}

//===----------------------------------------------------------------------===//
// What loops lower to
//===----------------------------------------------------------------------===//

def Spmd_NumOwnedOp : Spmd_Op<"num_owned", [Local, Pure]> {
  let summary = "The number of owned slots; the mirrors follow them";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Index:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_OffsetOp : Spmd_Op<"offset", [Local, NoMemoryEffect]> {
  let summary = "The position at which a slot's row starts";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot);
  let results = (outs Index:$result);
  let assemblyFormat = "$direction $graph `[` $slot `]` attr-dict";
}

def Spmd_ListMembersOp : Spmd_Op<"list_members", [Local]> {
  let summary = "The owned members of a frontier, as unsigned slots";
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead]>:$frontier);
  let results = (outs Spmd_SlotList:$result);
  let assemblyFormat = "$frontier attr-dict `:` type($frontier)";
}

def Spmd_FreeOp : Spmd_Op<"free", [Local]> {
  let summary = "Ends the life of a property, a collection, a route or a subgraph";
  let arguments = (ins
      Arg<AnyTypeOf<[Graph_PropertyType, Graph_Collection, Spmd_RouteType,
                     Graph_GraphType]>, "", [MemFree]>:$handle);
  let assemblyFormat = "$handle attr-dict `:` type($handle)";
}
