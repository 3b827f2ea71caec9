//===- InfinityOps.td - Sums of integers that may be infinite -*- tablegen -*-//
//
// The greatest integer of a type stands for +INF, and the least for -INF.
//
//===----------------------------------------------------------------------===//

def Graph_Integer : AnyTypeOf<[I32, I64]>;

def Graph_AbsorbOp : Graph_Op<"absorb", [Pure, SameOperandsAndResultType]> {
  let summary = "A sum, unless one of its terms is infinite";
  let description = [{
    Gives +INF, the greatest integer, if one of `terms` is that; or else -INF,
    the least, if one is that; or else `sum`.

    ```mlir
    %wrapped = arith.addi %a, %b : i32
    %total = graph.absorb %wrapped by %a, %b : i32
    ```
  }];
  let arguments = (ins Graph_Integer:$sum, Variadic<Graph_Integer>:$terms);
  let results = (outs Graph_Integer:$result);
  let assemblyFormat = "$sum `by` $terms attr-dict `:` type($result)";
  let hasVerifier = 1;
}

def Graph_SaturatingAddOp : Graph_Op<"saturating_add",
    [Pure, Commutative, SameOperandsAndResultType]> {
  let summary = "A sum that is infinite if an operand is, or if it does not fit";
  let description = [{
    +INF and -INF together give +INF. Unlike a sum that wraps, the result never
    falls when an operand rises.
  }];
  let arguments = (ins Graph_Integer:$lhs, Graph_Integer:$rhs);
  let results = (outs Graph_Integer:$result);
  let assemblyFormat = "$lhs `,` $rhs attr-dict `:` type($result)";
}
