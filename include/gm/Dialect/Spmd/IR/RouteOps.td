//===- RouteOps.td - Reads of any node, in bulk -------------*- tablegen -*-===//
//
// A rank sends one request for each distinct node. NIL asks for nothing, and its
// answer is zero, false or NIL.
//
//===----------------------------------------------------------------------===//

def Spmd_Pointers
    : Type<CPred<"$_self == ::gm::spmd::getPointersType($_self.getContext())">,
           "a node property of nodes", "::gm::graph::PropertyType">,
      BuildableType<"::gm::spmd::getPointersType($_builder.getContext())">;

defvar ChangedRoute = Arg<Spmd_RouteType, "", [MemRead, MemWrite]>;

def Spmd_RouteOp : Spmd_Op<"route", [Collective]> {
  let summary = "A new route, with no requests";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Res<Spmd_RouteType, "", [MemAlloc]>:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Spmd_WantOp : Spmd_Op<"want", [Local]> {
  let summary = "Notes a node for the route's request";
  let arguments = (ins ChangedRoute:$route, Graph_NodeType:$node);
  let assemblyFormat = "$route `,` $node attr-dict";
}

def Spmd_RequestOp : Spmd_CollectiveOp<"request", [Exchange]> {
  let summary = "Sends requests to the owners of nodes";
  let description = [{
    They go to the nodes that were wanted, or with `for` to each owned node's value
    of that property, in place of the route's earlier ones. The property must not
    change before the last reply.
  }];
  let arguments = (ins ChangedRoute:$route,
                       Arg<Optional<Spmd_Pointers>, "", [MemRead]>:$targets);
  let assemblyFormat = "$route (`for` $targets^)? attr-dict";
}

def Spmd_ForwardOp : Spmd_CollectiveOp<"forward", [Exchange]> {
  let summary = "Sends another route's requests one pointer further";
  let arguments = (ins ChangedRoute:$route,
      Arg<Spmd_RouteType, "", [MemRead]>:$from,
      Arg<Spmd_Pointers, "", [MemRead]>:$next);
  let assemblyFormat = "$route `from` $from `along` $next attr-dict";
}

def Spmd_ReplyOp : Spmd_CollectiveOp<"reply",
                                     [Exchange, AttrSizedOperandSegments]> {
  let summary = "Answers a route's requests, straight to where they began";
  let description = [{
    With `into`, each owned node that asked stores its answers in those properties.
    Without, they wait for `spmd.answer`.

    ```mlir
    spmd.request %route for %parent
    spmd.reply %route with %parent : !graph.property<node, node>
        into %grandparent : !graph.property<node, node>
    ```
  }];
  let arguments = (ins ChangedRoute:$route,
      Arg<Variadic<Graph_PropertyType>, "", [MemRead]>:$columns,
      Arg<Variadic<Graph_PropertyType>, "", [MemWrite]>:$into);
  let assemblyFormat = [{
    $route `with` $columns `:` type($columns) (`into` $into^ `:` type($into))?
    attr-dict
  }];
  let hasVerifier = 1;
}

def Spmd_AnswerOp : Spmd_Op<"answer", [Local, StopsAtNil<["Node"], ["Route"]>]> {
  let summary = "A value that the last reply gave for a wanted node";
  let description = "NIL stops the run.";
  let arguments = (ins Spmd_RouteType:$route, Graph_NodeType:$node,
                       I32Attr:$column);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat =
      "$route `[` $node `]` `column` $column attr-dict `:` type($result)";
}
