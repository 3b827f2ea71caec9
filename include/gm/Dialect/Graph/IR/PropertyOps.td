//===- PropertyOps.td - Properties and frontiers ------------*- tablegen -*-===//
//
// An access with the key NIL stops the run.
//
//===----------------------------------------------------------------------===//

def Graph_PropertyOp : Graph_Op<"property"> {
  let summary = "A new property, all zero, false, NIL or empty";
  let description = [{
    Its values may be vectors of numbers. Those are loaded and stored whole, and
    stored only by a node's own iteration. Other iterations may meanwhile load
    the lanes that the store leaves as they were.

    One that is `omitted` stands for an argument that a call has left out.
  }];
  let arguments = (ins Graph_GraphType:$graph, UnitAttr:$omitted);
  let results = (outs Res<Graph_PropertyType, "", [MemAlloc]>:$result);
  let assemblyFormat = "$graph (`omitted` $omitted^)? attr-dict `:` type($result)";
}

def Graph_IsGivenOp : Graph_Op<"is_given", [Pure]> {
  let summary = "False for a property that a call or the command line left out";
  let arguments = (ins Graph_PropertyType:$property);
  let results = (outs I1:$result);
  let assemblyFormat = "$property attr-dict `:` type($property)";
  let hasFolder = 1;
}

def Graph_LoadOp : LoadOpBase<Graph_Dialect, "load", Graph_Element,
                              [KeyOf<"property", "key">]> {
  let summary = "Reads an element of a property";
  let hasCanonicalizeMethod = 1;
}

def Graph_StoreOp : StoreOpBase<Graph_Dialect, "store", Graph_Element,
                                [KeyOf<"property", "key">]> {
  let summary = "Writes an element of a property";
}

def Graph_ReduceOp : ReduceOpBase<Graph_Dialect, "reduce", Graph_Element,
                                  [KeyOf<"property", "key">]> {
  let summary = "Atomically reduces a value into an element of a property";
  let description = [{
    With `min`, `max`, `and` or `or` it may carry a payload for other properties
    of the same element, stored in the same atomic step if the element changes.

    ```mlir
    graph.reduce min %dist[%t], %d : <node, f64> with(%via = %n : <node, node>)
    ```
  }];
}

def Graph_ElementOp : Graph_Op<"element", [AccessOpInterface,
    KeyOf<"property", "key">, ValueOf<"property", "result">,
    StopsAtNil<["Key"], ["Property"]>]> {
  let summary = "Lends an element of a property of collections";
  let arguments = (ins Graph_PropertyType:$property, Graph_Element:$key);
  let results = (outs Graph_Collection:$result);
  let assemblyFormat = "$property `[` $key `]` attr-dict `:` type($property)";
}

def Graph_SwapOp : Graph_Op<"swap", [AllTypesMatch<["first", "second"]>]> {
  let summary = "Exchanges the contents of two properties in constant time";
  let description = "Not inside a parallel loop. Both or neither are frontiers.";
  let arguments = (ins
      Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$first,
      Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$second);
  let assemblyFormat = "$first `,` $second attr-dict `:` type($first)";
  let hasVerifier = 1;
}

//===----------------------------------------------------------------------===//
// Deferred writes
//===----------------------------------------------------------------------===//

def Graph_PendingOp : Graph_Op<"pending", [TypesMatchWith<
    "the result matches the property", "property", "result",
    "::gm::graph::PendingType::get(::gm::graph::getKeyType($_self), "
    "::gm::graph::getValueType($_self))">]> {
  let summary = "Starts collecting writes that take effect later";
  let description = [{
    Its block must hold exactly one `graph.commit`. Nothing else may write the
    property between the two.
  }];
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead]>:$property);
  let results = (outs Res<Graph_PendingType, "", [MemAlloc]>:$result);
  let assemblyFormat = "$property attr-dict `:` type($property)";
  let hasVerifier = 1;
}

def Graph_DeferOp : Graph_Op<"defer", [KeyOf<"pending", "key">,
    ValueOf<"pending", "value">, StopsAtNil<["Key"], [], ["Pending"]>]> {
  let summary = "Records a write";
  let arguments = (ins Graph_PendingType:$pending, Graph_Element:$key,
                       Graph_Scalar:$value);
  let assemblyFormat =
      "$pending `[` $key `]` `,` $value attr-dict `:` type($pending)";
}

def Graph_CommitOp : Graph_Op<"commit",
    [DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "Makes the recorded writes visible";
  let arguments = (ins Graph_PendingType:$pending);
  let assemblyFormat = "$pending attr-dict `:` type($pending)";
}

//===----------------------------------------------------------------------===//
// Frontiers. Passes make these; a front end does not need them.
//===----------------------------------------------------------------------===//

def Graph_FrontierOp : Graph_Op<"frontier"> {
  let summary = "A Boolean node property that knows where it is true";
  let description = [{
    It is read and written like any property, but is only ever set: by a store
    of true, by `or`, or as a payload of true. Creating it, resetting it and
    looping over its members take time in proportion to the members. It is never
    created inside a parallel loop.
  }];
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs Res<Graph_Frontier, "", [MemAlloc]>:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Graph_MembersOp : Graph_Op<"members", [Pure]> {
  let summary = "The nodes in a frontier when a parallel loop starts";
  let arguments = (ins Graph_Frontier:$frontier);
  let results = (outs Graph_NodeRange:$result);
  let assemblyFormat = "$frontier attr-dict";
  let hasVerifier = 1;
}

class Graph_FrontierUpdateOp<string mnemonic> : Graph_Op<mnemonic> {
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead, MemWrite]>:$frontier);
  let assemblyFormat = "$frontier attr-dict";
  let hasVerifier = 1;
}
def Graph_ResetOp : Graph_FrontierUpdateOp<"reset"> {
  let summary = "Makes a frontier false everywhere";
}
def Graph_SaveOp : Graph_FrontierUpdateOp<"save"> {
  let summary = "Pushes a copy of the members on the frontier's own stack";
}
def Graph_RestoreOp : Graph_FrontierUpdateOp<"restore"> {
  let summary = "Replaces the members by those popped from that stack";
}

def Graph_AdvanceOp : Graph_Op<"advance"> {
  let summary = "Starts a step of a frontier that serves as a queue";
  let description = [{
    A node joins the queue as it joins any frontier, and is the more urgent the
    better its `priority` is by `kind`. The order only matters for speed. A queue
    is never loaded, and is advanced until `more` is false, which says that it is
    empty.

    If the most urgent nodes have one priority and a large share of the edges,
    they move to the frontier `wide`, if there is one, and `isWide` is true.
    Otherwise the step is one loop over `graph.ready`.

    The `budget` is the number of edges that a thread takes in a step. A small one
    keeps close to Dijkstra's order, and a huge one gives Bellman-Ford's rounds.
    Without one, it grows while few nodes have to be visited again.

    ```mlir
    %more, %isWide = graph.advance %queue by min %dist : <node, f64>
    ```
  }];
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead, MemWrite]>:$queue,
      Graph_Reduction:$kind, Arg<Graph_PropertyType, "", [MemRead]>:$priority,
      Arg<Optional<Graph_Frontier>, "", [MemRead, MemWrite]>:$wide,
      ConfinedAttr<OptionalAttr<I64Attr>, [IntPositive]>:$budget);
  let results = (outs I1:$more, I1:$isWide);
  let assemblyFormat = [{
    $queue `by` $kind $priority (`wide` $wide^)? (`budget` $budget^)? attr-dict
    `:` type($priority)
  }];
  let hasVerifier = 1;
}

def Graph_ReadyOp : Graph_Op<"ready", [Pure, ConsumedRange]> {
  let summary = "Urgent nodes of a queue, which leave it as a loop visits them";
  let description = [{
    Nodes that join during the loop may be among them, even a second time.
  }];
  let arguments = (ins Graph_Frontier:$queue);
  let results = (outs Graph_NodeRange:$result);
  let assemblyFormat = "$queue attr-dict";
  let hasVerifier = 1;
}
