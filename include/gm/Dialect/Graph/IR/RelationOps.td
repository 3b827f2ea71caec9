//===- RelationOps.td - Tables of results -------------------*- tablegen -*-===//

def Graph_AddRowOp : Graph_Op<"add_row", [RangedTypesMatchWith<
    "the values have the types of the columns", "relation", "values",
    "::llvm::cast<::gm::graph::RelationType>($_self).getColumns()">]> {
  let summary = "Adds a row to a relation";
  let description = [{
    ```mlir
    graph.add_row %pairs(%u, %v, %score) : <node, node, f64>
    ```
  }];
  let arguments = (ins Arg<Graph_RelationType, "", [MemWrite]>:$relation,
                       Variadic<Graph_Scalar>:$values);
  let assemblyFormat = "$relation `(` $values `)` attr-dict `:` type($relation)";
}

def Graph_DiscardOp : Graph_Op<"discard", [Pure]> {
  let summary = "A relation that keeps no row";
  let results = (outs Graph_RelationType:$result);
  let assemblyFormat = "attr-dict `:` type($result)";
}
