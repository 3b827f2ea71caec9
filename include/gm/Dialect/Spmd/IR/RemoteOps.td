//===- RemoteOps.td - Accesses to what other ranks may own --*- tablegen -*-===//

//===----------------------------------------------------------------------===//
// Accesses that no pass has taken yet
//===----------------------------------------------------------------------===//

def Spmd_RemoteLoadOp : LoadOpBase<Spmd_Dialect, "remote_load", Graph_Element,
                                   [OneSided, KeyOf<"property", "key">]> {
  let summary = "Reads an element, wherever it lives";
}
def Spmd_RemoteStoreOp : StoreOpBase<Spmd_Dialect, "remote_store",
    Graph_Element, [OneSided, KeyOf<"property", "key">]> {
  let summary = "Writes an element, wherever it lives";
  let description = "In replicated code it takes effect once.";
}
def Spmd_RemoteReduceOp : ReduceOpBase<Spmd_Dialect, "remote_reduce",
    Graph_Element, [OneSided, KeyOf<"property", "key">]> {
  let summary = "Atomically reduces into an element, wherever it lives";
  let description = "In replicated code it takes effect once.";
}

//===----------------------------------------------------------------------===//
// Bulk exchange
//===----------------------------------------------------------------------===//

def Spmd_RefreshOp : Spmd_CollectiveOp<"refresh", [Exchange]> {
  let summary = "Copies owned values to their mirrors, in one superstep";
  let description = [{
    With `only`, the mirrors of all nodes outside that frontier are up to date.

    An `overlapped` refresh takes the owned values as they are now, but the mirrors
    must not be touched before `spmd.await`, or an op that implies one.
  }];
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$property,
                       Arg<Optional<Graph_Frontier>, "", [MemRead]>:$changed,
                       UnitAttr:$overlapped);
  let builders = [OpBuilder<(ins "::mlir::Value":$property),
      "build($_builder, $_state, property, nullptr);">];
  let assemblyFormat =
      "$property (`only` $changed^)? (`overlapped` $overlapped^)? attr-dict `:` "
      "type($property)";
  let hasVerifier = 1;
}

def Spmd_AwaitOp : Spmd_Op<"await", [InStep, KeepsOrder]> {
  let summary = "Waits until an overlapped refresh has filled this rank's mirrors";
  let description = "It is not collective, and does nothing if none is under way.";
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$property);
  let assemblyFormat = "$property attr-dict `:` type($property)";
}

def Spmd_OutboxOp : Spmd_CollectiveOp<"outbox"> {
  let summary = "Opens a box in which updates combine, one per target";
  let description = [{
    The first property is reduced, and the others are its payload.

    | Mode | Updates wait | Sent on delivery |
    |---|---|---|
    | `sparse` | in the mirrors | those changed since the last one |
    | `dense` | in the mirrors | all, without indices |
    | `hashed` | in a table, so the target may be any node or edge | the table |

    Until the box is closed, a mirror keeps what it has sent by `min`, `max`,
    `and` or `or`, and so holds back anything no better. That is right only if
    the owner's value changes in no other way meanwhile.
  }];
  let arguments = (ins Graph_Reduction:$kind, Spmd_OutboxMode:$mode,
      Arg<Variadic<Graph_PropertyType>, "", [MemWrite]>:$columns);
  let results = (outs Spmd_OutboxType:$result);
  let assemblyFormat = "$mode $kind $columns attr-dict `:` type($columns)";
  let extraClassDeclaration = [{
    /// The one frontier in the payload of a `sparse` box that selects values, or
    /// null. Only such a box takes `lazy` posts.
    ::mlir::Value getQueue();
  }];
  let hasVerifier = 1;
}

def Spmd_PostOp : Spmd_Op<"post",
    [Local, DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "Updates an owned element at once, and any other by the outbox";
  let description = [{
    The key is a slot, or for a `hashed` box a node or an edge. There is one
    value for each of the box's properties.

    A `lazy` post is in a loop over the ready nodes of the queue that it feeds. It
    only makes a request, which the queue applies by the end of that loop. Threads
    may make such posts side by side.
  }];
  let arguments = (ins Spmd_OutboxType:$outbox,
      AnyTypeOf<[Index, Graph_Element]>:$key, Variadic<Graph_Scalar>:$values,
      UnitAttr:$lazy);
  let assemblyFormat = [{
    (`lazy` $lazy^)? $outbox `[` $key `:` type($key) `]` `,` $values attr-dict
    `:` type($values)
  }];
  let hasVerifier = 1;
}

class Spmd_OutboxStepOp<string mnemonic, list<Trait> traits = []>
    : Spmd_Op<mnemonic, traits # [Collective,
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let arguments = (ins Spmd_OutboxType:$outbox);
  let assemblyFormat = "$outbox attr-dict";
  let hasVerifier = 1;
}
def Spmd_DeliverOp : Spmd_OutboxStepOp<"deliver", [Exchange]> {
  let summary = "Sends the waiting updates and applies them, in one superstep";
}
def Spmd_CloseOp : Spmd_OutboxStepOp<"close"> {
  let summary = "Ends the life of an outbox";
}

//===----------------------------------------------------------------------===//
// Asynchrony
//===----------------------------------------------------------------------===//

def Spmd_ProgressOp : Spmd_CollectiveOp<"progress"> {
  let summary = "Starts a step of a queue without waiting for other ranks";
  let description = [{
    It is `graph.advance` for a loop that ranks run at their own pace, so the loop
    may hold no other collective than an `spmd.trickle` of the same outbox. The
    result is false once no rank has work and no message is on its way.
  }];
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead, MemWrite]>:$queue,
      Graph_Reduction:$kind, Arg<Graph_PropertyType, "", [MemRead]>:$priority,
      Arg<Spmd_OutboxType, "", [MemRead]>:$outbox,
      ConfinedAttr<OptionalAttr<I64Attr>, [IntPositive]>:$budget);
  let results = (outs I1:$more);
  let assemblyFormat = [{
    $queue `by` $kind $priority `through` $outbox (`budget` $budget^)? attr-dict
    `:` type($priority)
  }];
  let hasVerifier = 1;
}

def Spmd_TrickleOp : Spmd_OutboxStepOp<"trickle"> {
  let summary = "Sends what updates it can, and applies those that have arrived";
}

//===----------------------------------------------------------------------===//
// One-sided access
//===----------------------------------------------------------------------===//

def Spmd_ExposeOp : Spmd_CollectiveOp<"expose"> {
  let summary = "Moves a property into a window, unless it is in one";
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead]>:$property);
  let assemblyFormat = "$property attr-dict `:` type($property)";
}

def Spmd_LocateOp : Spmd_Op<"locate", [OneSided, StopsAtNil<["Element"]>]> {
  let summary = "The owner of a node or an edge, and its index there";
  let description = "NIL stops the run.";
  let arguments = (ins Graph_GraphType:$graph, Graph_Element:$element);
  let results = (outs Spmd_AddressType:$result);
  let assemblyFormat = "$graph `[` $element `]` attr-dict `:` type($element)";
}

def Spmd_OwnAddressOp : Spmd_Op<"own_address", [Local, NoMemoryEffect]> {
  let summary = "The address of an index on this rank";
  let arguments = (ins Index:$index);
  let results = (outs Spmd_AddressType:$result);
  let assemblyFormat = "$index attr-dict";
}

def Spmd_GetOp : LoadOpBase<Spmd_Dialect, "get", Spmd_AddressType, [OneSided]> {
  let summary = "Reads an element of an exposed property";
  let description = "In `spmd.solo` all one-sided access goes through a cache.";
}
def Spmd_CachedGetOp : LoadOpBase<Spmd_Dialect, "cached_get", Spmd_AddressType,
                                  [OneSided]> {
  let summary = "The same for a property that the parallel loop leaves alone";
}
def Spmd_PutOp : StoreOpBase<Spmd_Dialect, "put", Spmd_AddressType, [OneSided]> {
  let summary = "Writes an element of an exposed property";
}
def Spmd_PagedLoadOp : LoadOpBase<Spmd_Dialect, "paged_load", Graph_NodeType,
                                  [OneSided]> {
  let summary = "Reads a node's element from a copy of its page";
  let description = [{
    Only in `spmd.solo`, which must access the property in no other way than by pages.
  }];
}
def Spmd_PagedStoreOp : StoreOpBase<Spmd_Dialect, "paged_store", Graph_NodeType,
                                    [OneSided]> {
  let summary = "Writes it there; the page goes back by the end of the region";
}
def Spmd_FetchValuesOp : Spmd_Op<"fetch_values",
    [OneSided, DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "The numbers that an edge property has for a node's out-edges";
  let description = [{
    Only in `spmd.solo`, which must not write the property. The list is valid until this
    op runs again. NIL stops the run.
  }];
  let arguments = (ins Graph_PropertyType:$property, Graph_NodeType:$node);
  let results = (outs MemRefRankOf<[I32, I64, F32, F64], [1]>:$result);
  let assemblyFormat =
      "$property `[` $node `]` attr-dict `:` type($property) `->` type($result)";
}
def Spmd_AccumulateOp : ReduceOpBase<Spmd_Dialect, "accumulate",
                                     Spmd_AddressType, [OneSided]> {
  let summary = "Atomically reduces into an element of an exposed property";
  let description = "With a payload, it holds a lock on the element meanwhile.";
}

def Spmd_RescanOp : Spmd_CollectiveOp<"rescan"> {
  let summary = "Lists a frontier's members anew, after one-sided writes";
  let arguments = (ins
      Arg<Graph_PropertyType, "", [MemRead, MemWrite]>:$frontier);
  let assemblyFormat = "$frontier attr-dict `:` type($frontier)";
}

def Spmd_FetchRowOp : Spmd_Op<"fetch_row",
    [OneSided, DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "The positions of any node's out-neighbours, or its in-edges";
  let description = "The list is valid until this op runs again.";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Graph_NodeType:$node);
  let results = (outs Spmd_WordList:$result);
  let assemblyFormat = "$direction $graph `[` $node `]` attr-dict";
}
