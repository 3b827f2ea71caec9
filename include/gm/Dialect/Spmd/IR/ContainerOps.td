//===- ContainerOps.td - Collections among ranks ------------*- tablegen -*-===//
//
// Replicated code keeps a collection on every rank, until a merge spreads it.
//
//===----------------------------------------------------------------------===//

def Spmd_Table : Type<CPred<"::gm::graph::isTable($_self)">,
                      "a property of collections">;

defvar AnyContainer =
    Arg<AnyTypeOf<[Graph_Collection, Spmd_Table]>, "", [MemRead, MemWrite]>;
defvar SpreadCollection = Arg<Graph_Collection, "", [MemRead, MemWrite]>;

class Spmd_ContainerOp<string mnemonic> : Spmd_CollectiveOp<mnemonic> {
  let arguments = (ins AnyContainer:$container);
  let assemblyFormat = "$container attr-dict `:` type($container)";
}

def Spmd_ShareOp : Spmd_ContainerOp<"share"> {
  let summary = "Lets ranks change a container independently, until the merge";
}
def Spmd_MergeOp : Spmd_CollectiveOp<"merge"> {
  let summary = "Combines the changes that ranks made to a shared container";
  let description = [{
    With `spread`, a collection that has grown large keeps each key on one rank. Its
    size stays known, and it can be shared, cleared and assigned to another. A
    look-up finds only what the last fetch has brought, and all else needs
    `spmd.replicate` first.
  }];
  let arguments = (ins AnyContainer:$container, UnitAttr:$spread);
  let assemblyFormat =
      "(`spread` $spread^)? $container attr-dict `:` type($container)";
}
def Spmd_ReplicateOp : Spmd_ContainerOp<"replicate"> {
  let summary = "Gives every rank all of a container";
}
def Spmd_BroadcastCollectionOp : Spmd_ContainerOp<"broadcast_collection"> {
  let summary = "Makes every copy of a container that of rank 0";
}

def Spmd_IsSpreadOp : Spmd_Op<"is_spread", [Local]> {
  let summary = "Whether a collection is spread now, which all ranks agree on";
  let arguments = (ins Arg<Graph_Collection, "", [MemRead]>:$collection);
  let results = (outs I1:$result);
  let assemblyFormat = "$collection attr-dict `:` type($collection)";
}

def Spmd_WantKeyOp : Spmd_Op<"want_key", [Local, KeyOf<"collection", "key">]> {
  let summary = "Notes a key for the collection's next fetch";
  let arguments = (ins SpreadCollection:$collection, Graph_Scalar:$key);
  let assemblyFormat = "$collection `,` $key attr-dict `:` type($collection)";
}

def Spmd_FetchKeysOp : Spmd_CollectiveOp<"fetch_keys"> {
  let summary = "Brings each rank the entries that it has wanted";
  let description = [{
    With `best`, it brings the entry that `graph.best_key` will find instead.

    ```mlir
    spmd.want_key %sizes, %label : !graph.map<i64, i32>
    spmd.fetch_keys %sizes : !graph.map<i64, i32>
    %size = graph.get %sizes[%label] : <i64, i32>
    ```
  }];
  let arguments = (ins SpreadCollection:$collection,
                       OptionalAttr<Graph_Reduction>:$best);
  let assemblyFormat =
      "$collection (`best` $best^)? attr-dict `:` type($collection)";
}

def Spmd_FetchOwnedOp : Spmd_CollectiveOp<"fetch_owned"> {
  let summary = "Brings each rank the nodes or edges of a collection that it owns";
  let description = [{
    They are appended to `items`, and their indices in the collection to `indices`.
    Both then differ between ranks. No item may be NIL.
  }];
  let arguments = (ins Arg<Graph_Collection, "", [MemRead]>:$collection,
      Graph_GraphType:$graph,
      Arg<Graph_SeqType, "", [MemRead, MemWrite]>:$items,
      Arg<Optional<Graph_SeqType>, "", [MemRead, MemWrite]>:$indices);
  let assemblyFormat = [{
    $collection `of` $graph `:` type($collection) `into` $items `:` type($items)
    (`,` $indices^ `:` type($indices))? attr-dict
  }];
}
