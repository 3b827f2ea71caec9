//===- StructureOps.td - Nodes, edges and ranges of them ----*- tablegen -*-===//
//
// An op that is not `Pure` here stops the run when it is given NIL, and so does a
// loop over the edges of NIL.
//
//===----------------------------------------------------------------------===//

def Graph_EmptyOp : Graph_Op<"empty", [Pure]> {
  let summary = "A graph with no nodes";
  let results = (outs Graph_GraphType:$result);
  let assemblyFormat = "attr-dict";
}

def Graph_SubgraphOp : Graph_Op<"subgraph"> {
  let summary = "The same nodes, with some of the edges and no parallel ones";
  let description = [{
    It has an edge from one node to another if the graph has one that is `kept`. It
    serves for out-rows and out-degrees alone; its nodes are keys of the graph's
    properties, and its edges are not. `compact-sets` makes it, outside parallel
    loops. A run that resumes from a checkpoint makes it again.
  }];
  let arguments = (ins Graph_GraphType:$graph,
                       Arg<Graph_PropertyType, "", [MemRead]>:$kept,
                       OptionalAttr<StrAttr>:$needs);
  let results = (outs Res<Graph_GraphType, "", [MemAlloc]>:$result);
  let assemblyFormat = "$graph `,` $kept attr-dict `:` type($kept)";
}

class Graph_CountOp<string mnemonic> : Graph_Op<mnemonic, [Pure]> {
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I64:$result);
  let assemblyFormat = "$graph attr-dict";
}
def Graph_NumNodesOp : Graph_CountOp<"num_nodes"> {
  let summary = "The number of nodes";
}
def Graph_NumEdgesOp : Graph_CountOp<"num_edges"> {
  let summary = "The number of edges";
}

def Graph_IsSymmetricOp : Graph_Op<"is_symmetric", [Pure]> {
  let summary = "True only if each node's in-neighbours are its out-neighbours";
  let description = "It may be false though they are, so it is only for speed.";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Graph_NilOp : Graph_Op<"nil", [Pure, ConstantLike]> {
  let summary = "No node, or no edge";
  let results = (outs Graph_Element:$result);
  let assemblyFormat = "attr-dict `:` type($result)";
  let hasFolder = 1;
}

def Graph_PositionOp : Graph_Op<"position", [Pure]> {
  let summary = "The number by which a node or an edge compares";
  let description = [{
    Nodes have the positions 0 to `num_nodes - 1`, in the order of their ids.
    Edges order by source and then by target, with gaps. NIL is -1. Comparisons
    are signed `arith.cmpi` on positions.
  }];
  let arguments = (ins Graph_Element:$element);
  let results = (outs I64:$result);
  let assemblyFormat = "$element attr-dict `:` type($element)";
  let hasFolder = 1;
}

def Graph_AtOp : Graph_Op<"at", [Pure]> {
  let summary = "The node or edge with a position, which must be valid or -1";
  let arguments = (ins I64:$position);
  let results = (outs Graph_Element:$result);
  let assemblyFormat = "$position attr-dict `:` type($result)";
  let hasFolder = 1;
}

def Graph_DegreeOp : Graph_Op<"degree", [StopsAtNil<["Node"]>]> {
  let summary = "The number of a node's out-edges or in-edges";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Graph_NodeType:$node);
  let results = (outs I32:$result);
  let assemblyFormat = "$direction $graph `[` $node `]` attr-dict";
}

def Graph_EdgeAtOp : Graph_Op<"edge_at", [StopsAtNil<["Node"]>]> {
  let summary = "A node's k-th out-edge or in-edge, or NIL if it has none such";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Graph_NodeType:$node, I64:$index);
  let results = (outs Graph_EdgeType:$result);
  let assemblyFormat = "$direction $graph `[` $node `,` $index `]` attr-dict";
}

class Graph_EndpointOp<string mnemonic>
    : Graph_Op<mnemonic, [StopsAtNil<["Edge"]>, NeverNil]> {
  let arguments = (ins Graph_GraphType:$graph, Graph_EdgeType:$edge);
  let results = (outs Graph_NodeType:$result);
  let assemblyFormat = "$graph `[` $edge `]` attr-dict";
  let hasFolder = 1;
}
def Graph_SourceOp : Graph_EndpointOp<"source"> {
  let summary = "The node that an edge leaves";
}
def Graph_TargetOp : Graph_EndpointOp<"target"> {
  let summary = "The node that an edge enters";
}

def Graph_HasEdgeOp : Graph_Op<"has_edge", [StopsAtNil<["From", "To"]>]> {
  let summary = "Whether there is an edge from one node to another";
  let arguments = (ins Graph_GraphType:$graph, Graph_NodeType:$from,
                       Graph_NodeType:$to);
  let results = (outs I1:$result);
  let assemblyFormat = "$graph `[` $from `,` $to `]` attr-dict";
}

//===----------------------------------------------------------------------===//
// Ranges. A range is only a description: the loop does the reading.
//===----------------------------------------------------------------------===//

def Graph_NodeRange : RangeOf<"::gm::graph::NodeType::get($_ctxt)">;
def Graph_EdgeRange : RangeOf<"::gm::graph::EdgeType::get($_ctxt)">;
def Graph_IntegerRange : RangeOf<"::mlir::IntegerType::get($_ctxt, 64)">;

def Graph_NodesOp : Graph_Op<"nodes", [Pure]> {
  let summary = "All nodes, in id order";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Graph_NodeRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Graph_SweepOp : Graph_Op<"sweep", [Pure]> {
  let summary = "All nodes, of which no two neighbours run at once";
  let description = [{
    Only for an outermost `graph.foreach` that writes nothing but its own node and
    looks no further than its neighbours. Such a loop then has the result of a
    sequential one in the schedule's order, which depends on the graph alone.
  }];
  let arguments = (ins Graph_Schedule:$schedule, Graph_GraphType:$graph);
  let results = (outs Graph_NodeRange:$result);
  let assemblyFormat = "$schedule $graph attr-dict";
  let hasVerifier = 1;
}

def Graph_EdgesOp : Graph_Op<"edges", [Pure]> {
  let summary = "All edges, by source and then by target";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Graph_EdgeRange:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Graph_IncidentOp : Graph_Op<"incident", [Pure]> {
  let summary = "A node's out-edges or in-edges, in id order of the other end";
  let description = [{
    A loop over neighbours is a loop over these edges, with `graph.target` (for
    `out`) or `graph.source` (for `in`) as the neighbour.
  }];
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Graph_NodeType:$node);
  let results = (outs Graph_EdgeRange:$result);
  let assemblyFormat = "$direction $graph `[` $node `]` attr-dict";
}

class Graph_LevelEdgesOp<string mnemonic> : Graph_Op<mnemonic, [Pure]> {
  let arguments = (ins Graph_NodeRange:$level, Graph_NodeType:$node,
                       UnitAttr:$against);
  let results = (outs Graph_EdgeRange:$result);
  let assemblyFormat = "$level `[` $node `]` (`against` $against^)? attr-dict";
  let hasVerifier = 1;
}
def Graph_UpEdgesOp : Graph_LevelEdgesOp<"up_edges"> {
  let summary = "The edges by which a traversal comes from the level above";
  let description = [{
    `level` is the argument of a region of `graph.bfs`, and `node` is in it.
    These are in-edges if the traversal goes `out`, and out-edges otherwise. In
    one that goes `both` ways, `against` gives the other kind.
  }];
}
def Graph_DownEdgesOp : Graph_LevelEdgesOp<"down_edges"> {
  let summary = "The edges by which a traversal goes on to the level below";
  let description = [{
    These have the traversal's direction. On the way down the navigator has not
    yet judged the level below, so they lead to all nodes not yet visited.
  }];
}

def Graph_IntervalOp : Graph_Op<"interval", [Pure]> {
  let summary = "The integers from 0 up to, and not including, `end`";
  let arguments = (ins I64:$end);
  let results = (outs Graph_IntegerRange:$result);
  let assemblyFormat = "$end attr-dict";
}
