//===- CollectionOps.td - Sets, orders, sequences and maps --*- tablegen -*-===//
//
// Where these ops speak of an item, that of a map is its key.
//
//===----------------------------------------------------------------------===//

defvar ReadCollection = Arg<Graph_Collection, "", [MemRead]>;
defvar ChangedCollection = Arg<Graph_Collection, "", [MemRead, MemWrite]>;

def Graph_CollectionOp : Graph_Op<"collection"> {
  let summary = "A new, empty collection or map";
  let results = (outs Res<Graph_Collection, "", [MemAlloc]>:$result);
  let assemblyFormat = "attr-dict `:` type($result)";
}

def Graph_SizeOp : Graph_Op<"size"> {
  let summary = "The number of items";
  let arguments = (ins ReadCollection:$collection);
  let results = (outs I64:$result);
  let assemblyFormat = "$collection attr-dict `:` type($collection)";
}

def Graph_ContainsOp : Graph_Op<"contains", [KeyOf<"collection", "item">]> {
  let summary = "Whether an item is present";
  let arguments = (ins ReadCollection:$collection, Graph_Scalar:$item);
  let results = (outs I1:$result);
  let assemblyFormat = "$collection `,` $item attr-dict `:` type($collection)";
}

def Graph_IsSubsetOp : Graph_Op<"is_subset",
                                [AllTypesMatch<["collection", "other"]>]> {
  let summary = "Whether every item is also in another collection";
  let arguments = (ins ReadCollection:$collection, ReadCollection:$other);
  let results = (outs I1:$result);
  let assemblyFormat = "$collection `,` $other attr-dict `:` type($collection)";
}

def Graph_ItemOp : Graph_Op<"item", [KeyOf<"collection", "result">]> {
  let summary = "The item at an index, or NIL or empty outside the range";
  let description = [{
    The items of a set or a map are in ascending order. An item that is itself a
    collection is lent, not copied.
  }];
  let arguments = (ins ReadCollection:$collection, I64:$index);
  let results = (outs AnyType:$result);
  let assemblyFormat =
      "$collection `[` $index `]` attr-dict `:` type($collection)";
}

def Graph_ItemsOp : Graph_Op<"items", [Pure, TypesMatchWith<
    "the result is a range of the items", "collection", "result",
    "::gm::graph::RangeType::get(::gm::graph::getKeyType($_self))">]> {
  let summary = "The range of the items, as `graph.item` gives them";
  let arguments = (ins Graph_Collection:$collection);
  let results = (outs Graph_RangeType:$result);
  let assemblyFormat = "$collection attr-dict `:` type($collection)";
}

def Graph_InsertOp : Graph_Op<"insert", [KeyOf<"collection", "item">,
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>]> {
  let summary = "Adds an item, unless a set or an order has it";
  let description = "A set ignores the end. A collection is added as a copy.";
  let arguments = (ins Graph_End:$end,
      AnyTypeOf<[Graph_SetType, Graph_OrderType, Graph_SeqType]>:$collection,
      AnyType:$item);
  let assemblyFormat =
      "$end $collection `,` $item attr-dict `:` type($collection)";
}

def Graph_EraseOp : Graph_Op<"erase", [KeyOf<"collection", "item">]> {
  let summary = "Removes an item if it is present";
  let arguments = (ins ChangedCollection:$collection, Graph_Scalar:$item);
  let assemblyFormat = "$collection `,` $item attr-dict `:` type($collection)";
}

def Graph_PopOp : Graph_Op<"pop", [KeyOf<"collection", "result">]> {
  let summary = "Removes and gives the item at an end, or NIL or empty";
  let description = "A collection is lent until the next pop.";
  let arguments = (ins Graph_End:$end,
      Arg<AnyTypeOf<[Graph_OrderType, Graph_SeqType]>, "",
          [MemRead, MemWrite]>:$collection);
  let results = (outs AnyType:$result);
  let assemblyFormat = "$end $collection attr-dict `:` type($collection)";
}

def Graph_ClearOp : Graph_Op<"clear"> {
  let summary = "Removes all items";
  let arguments = (ins ChangedCollection:$collection);
  let assemblyFormat = "$collection attr-dict `:` type($collection)";
}

def Graph_CombineOp : Graph_Op<"combine"> {
  let summary = "Copies, adds or removes the items of another collection";
  let description = [{
    For a set, `append` is the union and `toggle` the symmetric difference. The
    two have the same item type; a map can only be assigned, from its own type.
  }];
  let arguments = (ins Graph_Combination:$how, ChangedCollection:$collection,
                       ReadCollection:$other);
  let assemblyFormat = [{
    $how $collection `,` $other attr-dict `:` type($collection) `,` type($other)
  }];
  let hasVerifier = 1;
}

def Graph_GetOp : Graph_Op<"get", [KeyOf<"map", "key">,
                                   ValueOf<"map", "result">]> {
  let summary = "A map's value for a key; zero, false or NIL if it has none";
  let arguments = (ins Arg<Graph_MapType, "", [MemRead]>:$map,
                       Graph_Scalar:$key);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat = "$map `[` $key `]` attr-dict `:` type($map)";
}

def Graph_UpdateOp : Graph_Op<"update", [KeyOf<"map", "key">,
                                         ValueOf<"map", "value">]> {
  let summary = "Reduces a value into a map's entry; `any` stores it";
  let arguments = (ins Graph_Reduction:$kind,
      Arg<Graph_MapType, "", [MemRead, MemWrite]>:$map, Graph_Scalar:$key,
      Graph_Scalar:$value);
  let assemblyFormat =
      "$kind $map `[` $key `]` `,` $value attr-dict `:` type($map)";
  let hasVerifier = 1;
}

def Graph_BestKeyOp : Graph_Op<"best_key", [KeyOf<"map", "result">]> {
  let summary = "The smallest key with a map's `min` or `max` value";
  let description = "Zero, false or NIL if the map is empty.";
  let arguments = (ins Graph_Reduction:$kind,
                       Arg<Graph_MapType, "", [MemRead]>:$map);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat = "$kind $map attr-dict `:` type($map)";
  let hasVerifier = 1;
}
