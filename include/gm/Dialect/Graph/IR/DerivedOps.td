//===- DerivedOps.td - Graphs made from other graphs --------*- tablegen -*-===//
//
// Neither op may stand in a parallel loop.
//
//===----------------------------------------------------------------------===//

def Graph_DeriveOp : Graph_Op<"derive", [AttrSizedOperandSegments]> {
  let summary = "A new graph, made from another";
  let description = [{
    Each node or edge of `graph` has at most one *image* in the result, but an edge
    has one in each direction in the undirected form. Nodes keep their ids.

    | Kind | Nodes | Edges |
    |---|---|---|
    | `filter` | Those where `nodes` is true, or all | Those between them where `edges` is true, or all |
    | `simple` | All | One for each ordered pair of different nodes that has any |
    | `undirected` | All | The same, in both directions |
    | `contract` | The values of `nodes`, other than NIL | One for each ordered pair of those that has any, self-loops included |

    ```mlir
    %h = graph.derive contract %g nodes(%community : !graph.property<node, node>)
    ```
  }];
  let arguments = (ins Graph_Derivation:$kind, Graph_GraphType:$graph,
                       Arg<Optional<Graph_PropertyType>, "", [MemRead]>:$nodes,
                       Arg<Optional<Graph_PropertyType>, "", [MemRead]>:$edges,
                       OptionalAttr<StrAttr>:$needs);
  let results = (outs Res<Graph_GraphType, "", [MemAlloc]>:$result);
  let assemblyFormat = [{
    $kind $graph (`nodes` `(` $nodes^ `:` type($nodes) `)`)?
    (`edges` `(` $edges^ `:` type($edges) `)`)? attr-dict
  }];
  let hasVerifier = 1;
}

def Graph_TransferOp : Graph_Op<"transfer", [AllTypesMatch<["to", "from"]>]> {
  let summary = "Reduces a property into one of a related graph";
  let description = [{
    One graph is derived from the other, in any number of steps. On the way down,
    each image takes the values of all elements that it stands for. On the way up,
    each element takes that of its image, if it has one in its own direction. The
    kind `any` stores.

    ```mlir
    graph.transfer add %h[%total], %g[%weight] : <edge, f64>
    ```
  }];
  let arguments = (ins Graph_Reduction:$kind, Graph_GraphType:$toGraph,
                       Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$to,
                       Graph_GraphType:$fromGraph,
                       Arg<Graph_PropertyType, "", [MemRead]>:$from);
  let assemblyFormat = [{
    $kind $toGraph `[` $to `]` `,` $fromGraph `[` $from `]` attr-dict `:` type($to)
  }];
  let hasVerifier = 1;
}
