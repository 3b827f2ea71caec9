//===- BuiltinOps.td - Strings, chance and the outside world -*- tablegen -*-=//

def RandomResource : Resource<"::gm::graph::RandomResource">;
def OutsideResource : Resource<"::gm::graph::OutsideResource">;
def FailureResource : Resource<"::gm::graph::FailureResource">;

def Graph_StringOp : Graph_Op<"string", [Pure]> {
  let summary = "A string literal";
  let arguments = (ins StrAttr:$value);
  let results = (outs Graph_StringType:$result);
  let assemblyFormat = "$value attr-dict";
}

def Graph_LengthOp : Graph_Op<"length", [Pure]> {
  let summary = "The number of characters in a UTF-8 string";
  let arguments = (ins Graph_StringType:$string);
  let results = (outs I32:$result);
  let assemblyFormat = "$string attr-dict";
}

def Graph_MatchOp : Graph_Op<"match", [Pure]> {
  let summary = "Compares two strings by their bytes";
  let arguments = (ins Graph_StringRelation:$relation, Graph_StringType:$lhs,
                       Graph_StringType:$rhs);
  let results = (outs I1:$result);
  let assemblyFormat = "$relation $lhs `,` $rhs attr-dict";
}

def Graph_LabelOp : Graph_Op<"label", [MemoryEffects<[MemRead<OutsideResource>]>]> {
  let summary = "The user's id of a node, or the ids of an edge's ends";
  let description = "The result is only good for printing straight away.";
  let arguments = (ins Graph_GraphType:$graph, Graph_Element:$element);
  let results = (outs Graph_StringType:$result);
  let assemblyFormat = "$graph `[` $element `]` attr-dict `:` type($element)";
}

defvar DrawsRandom = MemoryEffects<[MemRead<RandomResource>,
                                    MemWrite<RandomResource>]>;

def Graph_UniformOp : Graph_Op<"uniform", [DrawsRandom]> {
  let summary = "A random number in [0, 1)";
  let description = [{
    Sequential code has one stream of random numbers, and each iteration of an
    outermost parallel loop has its own. None depends on the number of ranks.
  }];
  let results = (outs F64:$result);
  let assemblyFormat = "attr-dict";
}

def Graph_RandomOp : Graph_Op<"random", [DrawsRandom]> {
  let summary = "A random integer in [0, bound), or -1 if there is none";
  let arguments = (ins I64:$bound);
  let results = (outs I64:$result);
  let assemblyFormat = "$bound attr-dict";
}

defvar ActsOutside = MemoryEffects<[MemWrite<OutsideResource>]>;

class Graph_OutputOp<string mnemonic, Trait effects = ActsOutside>
    : Graph_Op<mnemonic, [effects]> {
  let arguments = (ins StrAttr:$format,
      Variadic<AnyTypeOf<[I1, I32, I64, F32, F64, Graph_StringType]>>:$values);
  let assemblyFormat = "$format (`(` $values^ `:` type($values) `)`)? attr-dict";
  let hasVerifier = 1;
}
def Graph_PrintOp : Graph_OutputOp<"print"> {
  let summary = "Prints `format` with each `{}` replaced by the next value";
  let description = [{
    No newline is added. To print a literal `{}`, pass it as a string value.
  }];
}
def Graph_WarnOp : Graph_OutputOp<"warn"> {
  let summary = "Gives a warning formatted as by `graph.print`, and goes on";
}
def Graph_ErrorOp : Graph_OutputOp<"error",
    MemoryEffects<[MemWrite<OutsideResource>, MemWrite<FailureResource>]>> {
  let summary = "Stops the run with a message formatted as by `graph.print`";
}

def Graph_AssertOp : Graph_Op<"assert",
    [MemoryEffects<[MemWrite<FailureResource>]>]> {
  let summary = "Stops the run, with the op's location, unless a condition holds";
  let arguments = (ins I1:$condition, StrAttr:$message);
  let assemblyFormat = "$condition `,` $message attr-dict";
  let hasCanonicalizeMethod = 1;
}

def Graph_ForeignOp : Graph_Op<"foreign", [ActsOutside]> {
  let summary = "C++ statements";
  let description = [{
    `code` is the body of a C++ function, in which operand i is the variable
    `gm_i` and result i is `gm_result_i`. `Bool`, `Int`, `Long`, `Float` and
    `Double` are `bool`, `int32_t`, `int64_t`, `float` and `double`; a node or an
    edge is its position as `int64_t`; a string is a `const char *`, and cannot
    be a result. The usual C headers, `<algorithm>` and `<string>` are included.
    In sequential code it runs once, not once per rank.

    ```mlir
    %y = graph.foreign "gm_result_0 = sin(gm_0);"(%x) : (f64) -> f64
    ```
  }];
  let arguments = (ins StrAttr:$code, Variadic<Graph_Scalar>:$inputs);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let assemblyFormat = [{
    $code `(` $inputs `)` attr-dict `:` functional-type($inputs, $results)
  }];
  let hasVerifier = 1;
}
