//===- VectorOps.td - Vectors whose length the run decides --*- tablegen -*-===//
//
// A variable that is such a vector is a `memref<?xT>`, and so is the value type
// of a property. Arithmetic is a loop over the *lanes*, which LLVM vectorises.
// A lane must be less than the length. The key NIL stops the run.
//
//===----------------------------------------------------------------------===//

def Graph_VectorsOp : Graph_Op<"vectors"> {
  let summary = "A new property of vectors, all zero";
  let arguments = (ins Graph_GraphType:$graph, Index:$length);
  let results = (outs Res<Graph_Vectors, "", [MemAlloc]>:$result);
  let assemblyFormat = "$graph `[` $length `]` attr-dict `:` type($result)";
}

def Graph_LanesOp : Graph_Op<"lanes", [Pure]> {
  let summary = "The length of a property's vectors";
  let arguments = (ins Graph_Vectors:$property);
  let results = (outs Index:$result);
  let assemblyFormat = "$property attr-dict `:` type($property)";
  let hasFolder = 1;
}

def Graph_LoadLaneOp : Graph_Op<"load_lane", [KeyOf<"property", "key">,
    LaneOf<"property", "result">, StopsAtNil<["Key"], ["Property"]>]> {
  let summary = "Reads one number of an element";
  let arguments = (ins Graph_Vectors:$property, Graph_Element:$key, Index:$lane);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat =
      "$property `[` $key `,` $lane `]` attr-dict `:` type($property)";
}

def Graph_UpdateLaneOp : Graph_Op<"update_lane", [KeyOf<"property", "key">,
    LaneOf<"property", "value">,
    StopsAtNil<["Key"], ["Property"], ["Property"]>]> {
  let summary = "Atomically reduces a value into one number; `any` stores it";
  let arguments = (ins Graph_Reduction:$kind, Graph_Vectors:$property,
                       Graph_Element:$key, Index:$lane, Graph_Scalar:$value);
  let assemblyFormat = [{
    $kind $property `[` $key `,` $lane `]` `,` $value attr-dict `:` type($property)
  }];
  let hasVerifier = 1;
}
