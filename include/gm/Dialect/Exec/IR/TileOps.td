//===- TileOps.td - Edges in an order that suits the cache --*- tablegen -*-===//
//
// The tiles are those of `gm_tiles` in ABI.h.
//
//===----------------------------------------------------------------------===//

def Exec_StripsOp : Exec_Op<"strips", [Pure, Divisible]> {
  let summary = "The numbers of the strips into which the owned rows are cut";
  let description = [{
    No two strips share a row. There are none if the runtime has judged that tiles
    would not pay on this rank.
  }];
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph);
  let results = (outs Spmd_IndexRange:$result);
  let assemblyFormat = "$direction $graph attr-dict";
  let extraClassDeclaration = "static Work getWork() { return Work::Strips; }";
}

def Exec_NumTilesOp : Exec_Op<"num_tiles", [Pure]> {
  let summary = "The number of strips, and of the tiles across each";
  let description = "The first `inner` tiles of a strip lead to no mirror.";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph);
  let results = (outs Index:$strips, Index:$across, Index:$inner);
  let assemblyFormat = "$direction $graph attr-dict";
}

def Exec_StripOp : Exec_Op<"strip", [NoMemoryEffect]> {
  let summary = "The first and the end of a strip's slots";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$strip);
  let results = (outs Index:$first, Index:$end);
  let assemblyFormat = "$direction $graph `[` $strip `]` attr-dict";
}

def Exec_TileOp : Exec_Op<"tile", [NoMemoryEffect]> {
  let summary = "The first and the end of a tile's edges, and its first neighbour";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$strip, Index:$tile);
  let results = (outs Index:$first, Index:$end, Index:$firstNeighbor);
  let assemblyFormat = "$direction $graph `[` $strip `,` $tile `]` attr-dict";
}

def Exec_TileEdgeOp : Exec_Op<"tile_edge", [NoMemoryEffect]> {
  let summary = "The slots of an edge, counted from the first ones of its tile";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$edge);
  let results = (outs Index:$row, Index:$neighbor);
  let assemblyFormat = "$direction $graph `[` $edge `]` attr-dict";
}
