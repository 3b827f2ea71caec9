//===- RegionOps.td - Contexts, and collectives on scalars --*- tablegen -*-===//

include "mlir/Interfaces/ControlFlowInterfaces.td"

class Spmd_RegionOp<string mnemonic> : Spmd_Op<mnemonic, [
    Collective, RecursiveMemoryEffects,
    SingleBlockImplicitTerminator<"::gm::spmd::YieldOp">, NoRegionArguments]> {
  let results = (outs Variadic<Graph_Scalar>:$results);
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat = "(`->` type($results)^)? $region attr-dict";
  let hasRegionVerifier = 1;
}

def Spmd_ParallelOp : Spmd_RegionOp<"parallel"> {
  let summary = "Each rank runs its share of a parallel loop";
  let description = [{
    It implies no synchronisation. The results differ between ranks, so they may
    only go to `spmd.all_reduce`.

    An `ordered` region is a sweep, which promises the same bits whatever runs it.
    So each of its sums keeps the order of its terms.
  }];
  let arguments = (ins UnitAttr:$ordered);
  let assemblyFormat =
      "(`ordered` $ordered^)? (`->` type($results)^)? $region attr-dict";
}

def Spmd_SoloOp : Spmd_RegionOp<"solo"> {
  let summary = "Rank 0 runs sequential code while the others wait";
  let description = [{
    All ranks get the results and the state of the random built-ins. Collections
    that it changes need an `spmd.broadcast_collection`.
  }];
}

def Spmd_SuperstepOp : Spmd_RegionOp<"superstep"> {
  let summary = "Independent exchanges that share one round of messages";
  let description = [{
    All its ops read before the round and write after it. The results are those
    of the all-reduces among them.

    ```mlir
    %total = spmd.superstep -> f64 {
      spmd.refresh %rank : <node, f64>
      %0 = spmd.all_reduce %part by [!graph.acc<add, f64>]
      spmd.yield %0 : f64
    }
    ```
  }];
}

def Spmd_YieldOp : Spmd_Op<"yield", [Pure, ReturnLike, Terminator,
                                     ParentOneOf<["ParallelOp", "SoloOp", "SuperstepOp"]>]> {
  let summary = "Ends a region of this dialect";
  let arguments = (ins Variadic<Graph_Scalar>:$values);
  let builders = [OpBuilder<(ins), [{ /* No values. */ }]>];
  let assemblyFormat = "attr-dict ($values^ `:` type($values))?";
}

def Spmd_AllReduceOp : Spmd_CollectiveOp<"all_reduce", [Exchange]> {
  let summary = "Reduces scalars over all ranks, in one collective";
  let description = [{
    Each accumulator type takes as many values as it has types. Among equal
    values the least payload wins. No rank leaves before all have entered.

    ```mlir
    %sum, %least, %where = spmd.all_reduce %a, %b, %c
        by [!graph.acc<add, f64>, !graph.acc<min, i32, node>]
    ```
  }];
  let arguments = (ins Variadic<Graph_Scalar>:$values,
                       TypeArrayAttr:$reductions);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let assemblyFormat = [{
    $values `by` custom<Reductions>($reductions, type($values), type($results))
    attr-dict
  }];
  let hasVerifier = 1;
}

def Spmd_BarrierOp : Spmd_CollectiveOp<"barrier"> {
  let summary = "Orders all accesses before it against all after it";
  let assemblyFormat = "attr-dict";
}

def Spmd_BroadcastLoadOp : Spmd_CollectiveOp<"broadcast_load", [
    KeyOf<"property", "key">, ValueOf<"property", "result">]> {
  let summary = "The owner reads an element and tells all ranks";
  let description = "For NIL it gives zero, so that it can be hoisted.";
  let arguments = (ins Arg<Graph_PropertyType, "", [MemRead]>:$property,
                       Graph_Element:$key);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat = "$property `[` $key `]` attr-dict `:` type($property)";
}

def Spmd_IterationOp : Spmd_Op<"iteration", [MemoryEffects<[
    MemWrite<Resource<"::gm::graph::RandomResource">>]>]> {
  let summary = "Names the iteration that starts here";
  let description = [{
    The key picks the iteration's stream of random numbers, and orders what it
    inserts into shared collections.
  }];
  let arguments = (ins I64:$key);
  let assemblyFormat = "$key attr-dict";
}
