//===- CheckpointOps.td - Saving and restoring a loop -------*- tablegen -*-===//
//
// These exist only just before the lowering, and no optimisation sees them. Those
// that save or restore declare no effects, so nothing moves across them.
//
//===----------------------------------------------------------------------===//

def Exec_ResumeOp : Exec_Op<"resume", [AttrSizedOperandSegments,
    RangedTypesMatchWith<"the results are of the values' types", "values",
                         "results", "$_self">]> {
  let summary = "Names the state of the loop after it, and may restore that";
  let description = [{
    If the run resumes from a checkpoint of this loop, the handles get their saved
    contents and the results are the saved values. Otherwise they are `values`.

    ```mlir
    %first = exec.resume 0 handles(%rank : !graph.property<node, f64>)
        values(%zero : i32)
    scf.while (%round = %first) : (i32) -> i32 {
      exec.checkpoint %round : i32
      ...
    ```
  }];
  let arguments = (ins I32Attr:$loop, Variadic<AnyType>:$handles,
                       Variadic<AnyType>:$values);
  let results = (outs Variadic<AnyType>:$results);
  let assemblyFormat = [{
    $loop (`handles` `(` $handles^ `:` type($handles) `)`)?
    (`values` `(` $values^ `:` type($values) `)`)? attr-dict
  }];
}

def Exec_CheckpointOp : Exec_Op<"checkpoint"> {
  let summary = "Saves the state that the last `exec.resume` named, if it is time";
  let arguments = (ins Variadic<AnyType>:$values);
  // Without the keyword, the next op's result would be read as an operand.
  let assemblyFormat = "attr-dict ($values^ `:` type($values)):(`no_values`)?";
}

def Exec_NoCheckpointOp : Exec_Op<"no_checkpoint", [KeepsOrder]> {
  let summary = "Says why the code at its location cannot be saved";
  let description = "It goes into the program's signature, and does nothing.";
  let arguments = (ins StrAttr:$reason);
  let assemblyFormat = "$reason attr-dict";
}
