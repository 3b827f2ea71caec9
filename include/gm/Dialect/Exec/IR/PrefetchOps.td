//===- PrefetchOps.td - Asking for memory ahead of its use -*- tablegen -*-===//

def Exec_IsScatteredOp : Exec_Op<"is_scattered", [Pure]> {
  let summary = "Whether this rank's reads of neighbours tend to miss the cache";
  let description = "It is an estimate, and only for speed.";
  let arguments = (ins Graph_GraphType:$graph);
  let results = (outs I1:$result);
  let assemblyFormat = "$graph attr-dict";
}

def Exec_AheadOp : Exec_Op<"ahead", [NoMemoryEffect]> {
  let summary = "An item that a loop will come to soon";
  let description = [{
    It is the item of `distance` iterations later, or the last that this thread has
    at hand. Which one that is depends on how the loop runs, so it is only for speed.
  }];
  let arguments = (ins Index:$item,
                       ConfinedAttr<I64Attr, [IntNonNegative]>:$distance);
  let results = (outs Index:$result);
  let assemblyFormat = "$item `by` $distance attr-dict";
  let hasVerifier = 1;
}

def Exec_PrefetchOp : Exec_Op<"prefetch", [KeepsOrder]> {
  let summary = "Asks for an element of a property, without waiting for it";
  let description = "The index may be out of range.";
  let arguments = (ins Graph_PropertyType:$property, Index:$index);
  let assemblyFormat = "$property `[` $index `]` attr-dict `:` type($property)";
}

def Exec_PrefetchRowOp : Exec_Op<"prefetch_row", [KeepsOrder]> {
  let summary = "The same for the neighbour at a position, or a slot's offset";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$index, UnitAttr:$offset);
  let assemblyFormat =
      "(`offset` $offset^)? $direction $graph `[` $index `]` attr-dict";
}

def Exec_PackFlagsOp : Exec_Op<"pack_flags"> {
  let summary = "A Boolean node property as one bit for each slot, lowest first";
  let description = "The words are valid until the property is packed again.";
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead]>:$property);
  let results = (outs Spmd_WordList:$result);
  let assemblyFormat = "$property attr-dict";
}
