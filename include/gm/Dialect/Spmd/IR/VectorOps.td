//===- VectorOps.td - Vectors in a rank's own arrays --------*- tablegen -*-===//

def Spmd_LoadLaneOp : Spmd_Op<"load_lane", [Local, LaneOf<"property", "result">]> {
  let summary = "Reads one number of an owned element or a mirror";
  let arguments = (ins Arg<Graph_Vectors, "", [MemRead]>:$property, Index:$key,
                       Index:$lane);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat =
      "$property `[` $key `,` $lane `]` attr-dict `:` type($property)";
}

def Spmd_UpdateLaneOp : Spmd_Op<"update_lane", [Local,
                                                LaneOf<"property", "value">]> {
  let summary = "Reduces into one number of an owned element or a mirror";
  let arguments = (ins Graph_Reduction:$kind,
                       Arg<Graph_Vectors, "", [MemRead, MemWrite]>:$property,
                       Index:$key, Index:$lane, Graph_Scalar:$value);
  let assemblyFormat = [{
    $kind $property `[` $key `,` $lane `]` `,` $value attr-dict `:` type($property)
  }];
}

class Spmd_MirrorsOp<string mnemonic> : Spmd_CollectiveOp<mnemonic> {
  let arguments = (ins Graph_Reduction:$kind,
                       Arg<Graph_Vectors, "", [MemRead, MemWrite]>:$property);
  let assemblyFormat = "$kind $property attr-dict `:` type($property)";
}
def Spmd_ClearMirrorsOp : Spmd_MirrorsOp<"clear_mirrors"> {
  let summary = "Sets each number of all mirrors to a reduction's identity";
}
def Spmd_ReduceMirrorsOp : Spmd_MirrorsOp<"reduce_mirrors"> {
  let summary = "Reduces all mirrors into their owners, in one superstep";
}
