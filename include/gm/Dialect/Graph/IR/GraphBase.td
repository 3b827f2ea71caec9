//===- GraphBase.td - The graph dialect, its types and enums -*- tablegen -*-=//

#ifndef GM_GRAPH_BASE_TD
#define GM_GRAPH_BASE_TD

include "mlir/IR/AttrTypeBase.td"
include "mlir/IR/BuiltinTypeInterfaces.td"
include "mlir/IR/EnumAttr.td"
include "mlir/IR/OpBase.td"
include "mlir/Interfaces/InferTypeOpInterface.td"
include "mlir/Interfaces/SideEffectInterfaces.td"

def Graph_Dialect : Dialect {
  let name = "graph";
  let cppNamespace = "::gm::graph";
  let summary = "Graph algorithms on one shared memory";
  let description = [{
    Says what a graph program computes, and nothing about ranks or about its
    source language. Scalars are SSA values, control flow is `scf` and
    arithmetic is `arith` and `math`.

    Graphs, properties, collections, ranges and accumulators are *handles*. A
    handle is a parameter or the result of the op that made it; it never flows
    through `scf` or `arith.select`. Two handles never alias, except that an
    element lent by `graph.element`, `graph.item`, `graph.pop` or a loop is part
    of its container. What an op creates lives to the end of its block.

    An op that may stop the run has a write of the resource `Failure` among its
    effects, so it is neither dropped nor moved out from under a condition. An op
    that needs a node or an edge has that effect unless the operand's definition
    shows that it is not NIL.

    These attributes describe a function to the outside:

    | Attribute | On | Meaning |
    |---|---|---|
    | `graph.entry` | function | The procedure that the executable runs |
    | `graph.name` | parameter, result, op | Its name in the source |
    | `graph.of` | parameter, result | For each node or edge in the type, the index of its graph among the parameters and then the results; the first graph if absent |
    | `graph.doc` | function | Its description, for `--help` |
    | `graph.default` | parameter | The text of its default value |
    | `graph.length` | parameter | Of a property's vectors: a number, or another parameter's name |
    | `graph.columns` | parameter | The names of a relation's columns |
    | `graph.undirected` | graph parameter | Load each edge in both directions |
    | `graph.access` | parameter | "r", "w", "rw" or "": what the source does with it |
    | `graph.raised` | function | `raise-loops` has run, and `lower-traversals` has not |
    | `graph.stage` | module | The last stage of the pipeline that has run, from `bulk` on |

    #### Rationale

    A front end emits meaning only: loops, properties, reductions and collections.
    `raise-loops` then names the structure that matters for speed, as
    `graph.fixpoint` and `graph.traverse`, and records on those ops what it has
    proved. A *schedule* on each says how it runs. So a pass reads an op instead of
    recognising a spelling, and a schedule that no fact supports does not verify.

    A reduction is an op on an accumulator or a property, not a carried value, so
    the body of a parallel loop has no terminator and no order. Upstream's
    `scf.forall` and `scf.parallel` count over indices and take one term per
    iteration, which does not fit rows of edges or a reduction under a condition.

    A graph never changes; `graph.derive` makes a new one.

    Left out on purpose: handles that alias, locks, and anything about ranks,
    threads or the layout of memory.
  }];
  let dependentDialects = ["::mlir::arith::ArithDialect",
                           "::mlir::scf::SCFDialect",
                           "::mlir::vector::VectorDialect"];
  let useDefaultTypePrinterParser = 1;
  let useDefaultAttributePrinterParser = 1;
  let hasConstantMaterializer = 1;
  let hasCanonicalizer = 1;
  let extraClassDeclaration = [{
    static constexpr ::llvm::StringLiteral kEntryAttr = "graph.entry";
    static constexpr ::llvm::StringLiteral kNameAttr = "graph.name";
    static constexpr ::llvm::StringLiteral kOfAttr = "graph.of";
    static constexpr ::llvm::StringLiteral kDocAttr = "graph.doc";
    static constexpr ::llvm::StringLiteral kDefaultAttr = "graph.default";
    static constexpr ::llvm::StringLiteral kLengthAttr = "graph.length";
    static constexpr ::llvm::StringLiteral kColumnsAttr = "graph.columns";
    static constexpr ::llvm::StringLiteral kUndirectedAttr = "graph.undirected";
    static constexpr ::llvm::StringLiteral kAccessAttr = "graph.access";
    static constexpr ::llvm::StringLiteral kRaisedAttr = "graph.raised";
    static constexpr ::llvm::StringLiteral kStageAttr = "graph.stage";
    void registerTypes();
    void registerAttributes();
  }];
}

class Graph_Op<string mnemonic, list<Trait> traits = []>
    : Op<Graph_Dialect, mnemonic, traits>;

//===----------------------------------------------------------------------===//
// Enums
//===----------------------------------------------------------------------===//

class Graph_Enum<string name, string summary, list<I32EnumAttrCase> cases>
    : I32EnumAttr<name, summary, cases> {
  let cppNamespace = "::gm::graph";
}

// The values are those of `gm_reduction`, but for `sum`, which never reaches the
// runtime: it is an `add` of integers in which an infinite term absorbs the rest.
def Graph_Reduction : Graph_Enum<"Reduction", "how values are combined", [
  I32EnumAttrCase<"Add", 0, "add">, I32EnumAttrCase<"Mul", 1, "mul">,
  I32EnumAttrCase<"Min", 2, "min">, I32EnumAttrCase<"Max", 3, "max">,
  I32EnumAttrCase<"And", 4, "and">, I32EnumAttrCase<"Or", 5, "or">,
  I32EnumAttrCase<"Any", 6, "any">, I32EnumAttrCase<"Sum", 7, "sum">]>;

def Graph_Direction : Graph_Enum<"Direction", "out-edges or in-edges", [
  I32EnumAttrCase<"Out", 0, "out">, I32EnumAttrCase<"In", 1, "in">]>;

def Graph_End : Graph_Enum<"End", "an end of a sequence", [
  I32EnumAttrCase<"Back", 0, "back">, I32EnumAttrCase<"Front", 1, "front">]>;

// The values are those of `gm_schedule`.
def Graph_Schedule : Graph_Enum<"Schedule", "the order of a sweep", [
  I32EnumAttrCase<"Chromatic", 0, "chromatic">, I32EnumAttrCase<"Dag", 1, "dag">,
  I32EnumAttrCase<"Laika", 2, "laika">]>;

// The values are those of `gm_combination`.
def Graph_Combination : Graph_Enum<"Combination", "a bulk operation", [
  I32EnumAttrCase<"Assign", 0, "assign">,
  I32EnumAttrCase<"Append", 1, "append">,
  I32EnumAttrCase<"Prepend", 2, "prepend">,
  I32EnumAttrCase<"Subtract", 3, "subtract">,
  I32EnumAttrCase<"Intersect", 4, "intersect">,
  I32EnumAttrCase<"Toggle", 5, "toggle">]>;

// The values are those of `gm_derivation`.
def Graph_Derivation : Graph_Enum<"Derivation", "a way to make a graph", [
  I32EnumAttrCase<"Filter", 0, "filter">, I32EnumAttrCase<"Simple", 1, "simple">,
  I32EnumAttrCase<"Undirected", 2, "undirected">,
  I32EnumAttrCase<"Contract", 3, "contract">]>;

// The values are those of `gm_string_relation`.
def Graph_StringRelation : Graph_Enum<"StringRelation", "a test on strings", [
  I32EnumAttrCase<"Equal", 0, "equal">,
  I32EnumAttrCase<"EqualIgnoringCase", 1, "equal_ignoring_case">,
  I32EnumAttrCase<"Less", 2, "less">,
  I32EnumAttrCase<"Contains", 3, "contains">,
  I32EnumAttrCase<"BeginsWith", 4, "begins_with">,
  I32EnumAttrCase<"EndsWith", 5, "ends_with">]>;

//===----------------------------------------------------------------------===//
// Schedules
//===----------------------------------------------------------------------===//

def Graph_NodeOrder : Graph_Enum<"NodeOrder", "the order of a fixed point", [
  I32EnumAttrCase<"Rounds", 0, "rounds">,
  I32EnumAttrCase<"Buckets", 1, "buckets">]>;

def Graph_Flow : Graph_Enum<"Flow", "which end of an edge does its work", [
  I32EnumAttrCase<"Push", 0, "push">, I32EnumAttrCase<"Pull", 1, "pull">,
  I32EnumAttrCase<"Hybrid", 2, "hybrid">]>;

def Graph_FrontierForm : Graph_Enum<"FrontierForm", "how a frontier is kept", [
  I32EnumAttrCase<"Dense", 0, "dense">, I32EnumAttrCase<"Sparse", 1, "sparse">]>;

def Graph_Tiling : Graph_Enum<"Tiling", "the order of a reduction's edges", [
  I32EnumAttrCase<"Rows", 0, "rows">, I32EnumAttrCase<"Tiles", 1, "tiles">]>;

class Graph_Choice<string type>
    : OptionalParameter<"std::optional<" # type # ">">;

def Graph_LoopScheduleAttr : AttrDef<Graph_Dialect, "LoopSchedule"> {
  let mnemonic = "schedule";
  let summary = "How a fixed point or a traversal runs";
  let description = [{
    No choice changes what a program computes. One that is left out is the plain
    one, which comes first below.

    | Field | Of | Values | Needs the fact |
    |---|---|---|---|
    | `order` | fixed point | `rounds`, `buckets` | `unordered` for `buckets` |
    | `budget` | fixed point | The edges that a thread takes in a step of `buckets`. Without it, that adapts | |
    | `direction` | traversal | `push`, `pull`, `hybrid` | `pushes` for `push`, and then `reversible` for the others; `idempotent` is enough for `hybrid` |
    | `pull_percent` | traversal | A `hybrid` round pulls if its frontier has more of the graph's nodes and edges | |
    | `frontier` | traversal | `dense`, `sparse` | `listable` for `sparse` |
    | `tiling` | traversal | `rows`, `tiles` | `gathers` for `tiles` |
  }];
  let parameters = (ins Graph_Choice<"NodeOrder">:$order,
                        Graph_Choice<"int64_t">:$budget,
                        Graph_Choice<"Flow">:$direction,
                        Graph_Choice<"int64_t">:$pull_percent,
                        Graph_Choice<"FrontierForm">:$frontier,
                        Graph_Choice<"Tiling">:$tiling);
  let assemblyFormat = "`<` struct(params) `>`";
  let genVerifyDecl = 1;
  let extraClassDeclaration = [{
    /// The choices of this schedule, and those of `base` where it makes none.
    LoopScheduleAttr over(LoopScheduleAttr base) const;
  }];
}

//===----------------------------------------------------------------------===//
// Types
//===----------------------------------------------------------------------===//

class Graph_Type<string name, string typeMnemonic, string typeSummary>
    : TypeDef<Graph_Dialect, name> {
  let mnemonic = typeMnemonic;
  let summary = typeSummary;
}

def Graph_GraphType : Graph_Type<"Graph", "graph", "an immutable graph">;

let traits = [MemRefElementTypeInterface] in {
def Graph_NodeType : Graph_Type<"Node", "node", "a node, or NIL">;
def Graph_EdgeType : Graph_Type<"Edge", "edge", "an edge, or NIL">;
def Graph_StringType : Graph_Type<"String", "string", "an immutable string">;
}

// Inside another graph type the `!graph.` prefix is left out.
class Graph_ItemsType<string name, string typeMnemonic, string typeSummary>
    : Graph_Type<name, typeMnemonic, typeSummary> {
  let parameters = (ins "::mlir::Type":$item);
  let assemblyFormat = "`<` custom<Nested>($item) `>`";
  let builders = [TypeBuilderWithInferredContext<(ins "::mlir::Type":$item),
      "return $_get(item.getContext(), item);">];
  let genVerifyDecl = 1;
}

class Graph_KeyedType<string name, string typeMnemonic, string typeSummary>
    : Graph_Type<name, typeMnemonic, typeSummary> {
  let parameters = (ins "::mlir::Type":$key, "::mlir::Type":$value);
  let assemblyFormat = "`<` custom<Nested>($key) `,` custom<Nested>($value) `>`";
  let builders = [TypeBuilderWithInferredContext<
      (ins "::mlir::Type":$key, "::mlir::Type":$value),
      "return $_get(key.getContext(), key, value);">];
  let genVerifyDecl = 1;
}

def Graph_PropertyType : Graph_KeyedType<"Property", "property",
    "a scalar, a vector or a collection for every node or edge">;
def Graph_PendingType : Graph_KeyedType<"Pending", "pending",
    "deferred writes to a property">;
def Graph_MapType : Graph_KeyedType<"Map", "map", "a map of scalars">;
def Graph_SetType : Graph_ItemsType<"Set", "set", "distinct nodes or edges">;
def Graph_OrderType : Graph_ItemsType<"Order", "order",
    "distinct nodes or edges in order">;
def Graph_SeqType : Graph_ItemsType<"Seq", "seq",
    "scalars or collections in order">;
def Graph_RangeType : Graph_ItemsType<"Range", "range",
    "what a loop iterates over">;

def Graph_RelationType : Graph_Type<"Relation", "relation",
    "rows of scalars, in no order, that a program only adds to"> {
  let parameters = (ins ArrayRefParameter<"::mlir::Type">:$columns);
  let assemblyFormat = "`<` custom<NestedList>($columns) `>`";
  let genVerifyDecl = 1;
}

def Graph_AccumulatorType : Graph_Type<"Accumulator", "acc",
    "scalars that a parallel loop reduces"> {
  let description = [{
    The first type is that of the reduced value. Any others are its payload,
    which is replaced whenever the value strictly improves.
  }];
  let parameters = (ins EnumParameter<Graph_Reduction>:$kind,
                        ArrayRefParameter<"::mlir::Type">:$types);
  let assemblyFormat = "`<` $kind `,` custom<NestedList>($types) `>`";
  let genVerifyDecl = 1;
}

def Graph_Element : AnyTypeOf<[Graph_NodeType, Graph_EdgeType]>;
def Graph_Scalar : Type<CPred<"::gm::graph::isScalar($_self)">, "a scalar">;
def Graph_Value : AnyTypeOf<[Graph_Scalar,
    Type<CPred<"::gm::graph::isVector($_self)">, "a vector of numbers">]>;
def Graph_Collection : AnyTypeOf<[Graph_SetType, Graph_OrderType,
                                  Graph_SeqType, Graph_MapType]>;

def Graph_Frontier
    : Type<CPred<"$_self == ::gm::graph::getFrontierType($_self.getContext())">,
           "a Boolean node property", "::gm::graph::PropertyType">,
      BuildableType<"::gm::graph::getFrontierType($_builder.getContext())">;

class RangeOf<string item>
    : Type<CPred<"$_self == ::gm::graph::RangeType::get(" #
                 !subst("$_ctxt", "$_self.getContext()", item) # ")">,
           "a range of the op's items", "::gm::graph::RangeType">,
      BuildableType<"::gm::graph::RangeType::get(" #
                    !subst("$_ctxt", "$_builder.getContext()", item) # ")">;

// Constraints that also let the parser and the builders infer a type.
class KeyOf<string handle, string value> : TypesMatchWith<
    "'" # value # "' has the key type of '" # handle # "'", handle, value,
    "::gm::graph::getKeyType($_self)">;
class ValueOf<string handle, string value> : TypesMatchWith<
    "'" # value # "' has the value type of '" # handle # "'", handle, value,
    "::gm::graph::getValueType($_self)">;

def Graph_Vectors : Type<CPred<"::gm::graph::holdsVectors($_self)">,
    "a property of vectors", "::gm::graph::PropertyType">;

class LaneOf<string handle, string value> : TypesMatchWith<
    "'" # value # "' has the type of a lane of '" # handle # "'", handle, value,
    "::gm::graph::getLaneType($_self)">;

#endif // GM_GRAPH_BASE_TD
