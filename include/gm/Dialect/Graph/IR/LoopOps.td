//===- LoopOps.td - Loops and traversals --------------------*- tablegen -*-===//

include "mlir/Interfaces/ControlFlowInterfaces.td"
include "mlir/Interfaces/LoopLikeInterface.td"

class Graph_ParallelLoopOp<string mnemonic, list<Trait> traits = []>
    : Graph_Op<mnemonic, traits # [
    NoTerminator, SingleBlock, RecursiveMemoryEffects, ParallelLoopOpInterface,
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>,
    DeclareOpInterfaceMethods<LoopLikeOpInterface, ["getLoopInductionVars"]>]> {
  // Not `inits`, which `LoopLikeOpInterface` would take for carried values.
  dag loopArguments = (ins Graph_RangeType:$range,
                           Variadic<Graph_Value>:$startValues);
  let results = (outs Variadic<Graph_Value>:$results);
  let regions = (region SizedRegion<1>:$region);
  let skipDefaultBuilders = 1;
  // `inits` has the values of all accumulators in a row. The body starts empty.
  let builders = [OpBuilder<(ins "::mlir::Value":$range,
      CArg<"::mlir::TypeRange", "{}">:$accumulatorTypes,
      CArg<"::mlir::ValueRange", "{}">:$inits),
      "buildLoop($_state, range, inits, accumulatorTypes);">];
  let extraClassDeclaration = [{
    ::mlir::OperandRange getInits() { return getStartValues(); }
    ::mlir::OperandRange getInitsOf(::mlir::BlockArgument accumulator) {
      return getInits().slice(getFirstValueOf(accumulator),
                              getNumValuesOf(accumulator));
    }
    ::mlir::ResultRange getResultsOf(::mlir::BlockArgument accumulator) {
      return getResults().slice(getFirstValueOf(accumulator),
                                getNumValuesOf(accumulator));
    }
  }];
  let extraClassDefinition = [{
    void $cppClass::getEffects(Effects &effects) {
      addRangeEffects(getRange(), effects);
    }
    ::llvm::SmallVector<::mlir::Region *> $cppClass::getLoopRegions() {
      return {&getRegion()};
    }
    std::optional<::llvm::SmallVector<::mlir::Value>>
    $cppClass::getLoopInductionVars() {
      return ::llvm::SmallVector<::mlir::Value>{getItem()};
    }
    ::mlir::ParseResult $cppClass::parse(::mlir::OpAsmParser &parser,
                                         ::mlir::OperationState &state) {
      return parseParallelLoop(parser, state);
    }
    void $cppClass::print(::mlir::OpAsmPrinter &printer) {
      printParallelLoop(printer, *this);
    }
    ::llvm::LogicalResult $cppClass::verifyRegions() {
      return verifyParallelLoop(*this);
    }
  }];
  let hasCustomAssemblyFormat = 1;
  let hasRegionVerifier = 1;
}

def Graph_ForeachOp : Graph_ParallelLoopOp<"foreach"> {
  let summary = "A parallel loop";
  let description = [{
    Runs the body once for each item, in any order or at once. An iteration sees
    its own writes, and may or may not see those of others before the loop ends.

    Scalars leave the loop only through accumulators. Each starts from its
    initial values, takes every `graph.accumulate` at any depth, and gives one
    result per value. Only those of an inner loop may be vectors.

    ```mlir
    %sum, %least, %where = graph.foreach %n in %nodes : <node>
        reduce(%s = add(%zero : i32), %m = min(%inf, %nil : i32, !graph.node)) {
      %age = graph.load %ages[%n] : <node, i32>
      graph.accumulate %s, %age : <add, i32>
      graph.accumulate %m, %age, %n : <min, i32, node>
    }
    ```

    A `cold` loop is a fallback that seldom runs, so it gets no second version.
    A `tiled` one reduces over a node's edges, and may be computed ahead for all
    nodes, tile by tile.
  }];
  let arguments = !con(loopArguments, (ins UnitAttr:$cold, UnitAttr:$tiled));
  let hasCanonicalizeMethod = 1;
}

class AccumulatedTypes<string values> : RangedTypesMatchWith<
    "'" # values # "' match the accumulator", "accumulator", values,
    "::llvm::cast<::gm::graph::AccumulatorType>($_self).getTypes()">;

def Graph_AccumulateOp : Graph_Op<"accumulate", [AccumulatedTypes<"values">]> {
  let summary = "Reduces a value, with its payload, into an accumulator";
  let arguments = (ins
      Arg<Graph_AccumulatorType, "", [MemRead, MemWrite]>:$accumulator,
      Variadic<Graph_Value>:$values);
  let assemblyFormat =
      "$accumulator `,` $values attr-dict `:` type($accumulator)";
}

def Graph_CurrentOp : Graph_Op<"current", [ValueOf<"accumulator", "result">]> {
  let summary = "Reads an accumulator of kind `any`";
  let description = [{
    Gives what this iteration last wrote, or else the initial value or that of
    some other iteration.
  }];
  let arguments = (ins Arg<Graph_AccumulatorType, "", [MemRead]>:$accumulator);
  let results = (outs Graph_Scalar:$result);
  let assemblyFormat = "$accumulator attr-dict `:` type($accumulator)";
  let hasVerifier = 1;
}

def Graph_ForOp : Graph_Op<"for", [
    SingleBlockImplicitTerminator<"::gm::graph::YieldOp">,
    RecursiveMemoryEffects,
    DeclareOpInterfaceMethods<MemoryEffectsOpInterface>,
    DeclareOpInterfaceMethods<LoopLikeOpInterface, ["getLoopInductionVars",
        "getInitsMutable", "getRegionIterArgs", "getYieldedValuesMutable",
        "getLoopResults"]>,
    DeclareOpInterfaceMethods<RegionBranchOpInterface,
        ["getEntrySuccessorOperands"]>]> {
  let summary = "A sequential loop";
  let description = [{
    Visits the items in the order of the range, or in its reverse. Carried
    values work as in `scf.for`.

    ```mlir
    %last = graph.for %n in %nodes : <node> carry(%seen = %nil : !graph.node) {
      graph.yield %n : !graph.node
    }
    ```
  }];
  let arguments = (ins Graph_RangeType:$range, Variadic<Graph_Scalar>:$initArgs,
                       UnitAttr:$reversed);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let regions = (region SizedRegion<1>:$region);
  let skipDefaultBuilders = 1;
  // The body starts empty, without its `graph.yield`.
  let builders = [OpBuilder<(ins "::mlir::Value":$range,
      CArg<"::mlir::ValueRange", "{}">:$inits, CArg<"bool", "false">:$reversed)>];
  let extraClassDeclaration = [{
    ::mlir::BlockArgument getItem() { return getBody()->getArgument(0); }
  }];
  let hasCustomAssemblyFormat = 1;
  let hasRegionVerifier = 1;
}

class Graph_TraversalOp<string mnemonic>
    : Graph_Op<mnemonic, [RecursiveMemoryEffects, StopsAtNil<["Root"]>]> {
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Graph_NodeType:$root, Variadic<Graph_Scalar>:$inits,
                       UnitAttr:$both);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let regions = (region MaxSizedRegion<1>:$navigator, SizedRegion<1>:$forward,
                        MaxSizedRegion<1>:$backward);
  let assemblyFormat = [{
    $direction (`both` $both^)? $graph `from` $root
    (`carry` `(` $inits^ `:` type($inits) `)`)?
    (`->` type($results)^)? (`navigator` $navigator^)? `forward` $forward
    (`backward` $backward^)? attr-dict
  }];
  let hasRegionVerifier = 1;
}

def Graph_BfsOp : Graph_TraversalOp<"bfs"> {
  let summary = "A breadth-first traversal";
  let description = [{
    Runs `forward` once for each level from the root's down, then `backward`
    for each on the way up. Both take the level, a range of nodes, and the
    carried values, and yield the latter. They usually hold one `graph.foreach`.

    `navigator` takes a node and the carried values, and yields an `i1`. It is
    asked once about each node reached, but not the root, after the level above
    has run. A node that it rejects is in no level and leads nowhere.

    With `both` it also goes against `direction`. `graph.dfs` cannot.
  }];
}

def Graph_DfsOp : Graph_TraversalOp<"dfs"> {
  let summary = "A depth-first traversal";
  let description = [{
    Runs `forward` on entering a node and `backward` on leaving it, taking
    neighbours in id order. Both take the node and the carried values, and yield
    the latter. `navigator` is as for `graph.bfs`, and is asked on arrival.
  }];
}

def Graph_YieldOp : Graph_Op<"yield", [Pure, ReturnLike, Terminator,
    ParentOneOf<["ForOp", "BfsOp", "DfsOp", "FixpointOp"]>]> {
  let summary = "Ends a region of a sequential loop, a search or a fixed point";
  let arguments = (ins Variadic<Graph_Scalar>:$values);
  let builders = [OpBuilder<(ins), [{ /* Yields nothing. */ }]>];
  let assemblyFormat = "attr-dict ($values^ `:` type($values))?";
}
