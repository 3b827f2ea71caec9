//===- SpmdBase.td - The spmd dialect, its types and enums --*- tablegen -*-===//

#ifndef GM_SPMD_BASE_TD
#define GM_SPMD_BASE_TD

include "gm/Dialect/Graph/IR/GraphInterfaces.td"
include "gm/Dialect/Spmd/IR/SpmdEnums.td"
include "gm/Dialect/Spmd/IR/SpmdInterfaces.td"

def Spmd_Dialect : Dialect {
  let name = "spmd";
  let cppNamespace = "::gm::spmd";
  let summary = "Graph programs on ranks that each own part of the graph";
  let description = [{
    Every rank runs the function. Code is in one of three contexts:

    | Context | Who runs it | Its values |
    |---|---|---|
    | replicated | all ranks, in step | are the same everywhere |
    | `spmd.parallel` | each rank, on its own share | differ |
    | `spmd.solo` | rank 0 | exist there alone |

    A *collective* op is allowed only in replicated code. An `index` is a place
    in the rank's own arrays: for a node its slot, which is owned or the mirror
    of a remote neighbour, and for an edge its position in a row.

    A function in this form has the attribute `spmd.distributed`.

    ## Rationale

    The dialect says who owns an element, and how its value gets to another rank.
    It starts from one op for each remote access, which any program can run on,
    and passes replace some of those by cheaper exchanges. So an exchange is an op
    with memory effects on the properties that it carries, and upstream passes
    order it correctly without knowing of ranks.

    Each op declares its *reach* by `ReachOpInterface`. An op of any dialect that
    takes a graph or a property, and declares none, is taken to access other ranks
    one-sidedly: it gets its barriers, and blocks threads and asynchrony.

    Left out:

    - Loops, accumulators, collections and built-ins, which stay `graph` ops. A
      second set would repeat the first.
    - How one rank gets through its share, which is the `exec` dialect's.
    - Ranks, messages and buffers as values. They would tie the IR to one
      partition and one transport. The upstream `mpi` dialect has them, but no
      one-sided or all-to-all op.
  }];
  let dependentDialects = ["::gm::graph::GraphDialect"];
  let useDefaultTypePrinterParser = 1;
}

class Spmd_Op<string mnemonic, list<Trait> traits = []>
    : Op<Spmd_Dialect, mnemonic, traits>;

def CollectiveTrait : NativeOpTrait<"Collective"> {
  let cppNamespace = "::gm::spmd";
}
def Collective : TraitList<[Reaches<"Collective">, CollectiveTrait]>;

// An op that can be part of `spmd.superstep`. Alone, it is a round of its own.
def Exchange : NativeOpTrait<"Exchange"> {
  let cppNamespace = "::gm::spmd";
}

defvar KeepsOrder = MemoryEffects<[MemWrite<Resource<"::gm::OrderResource">>]>;

// Never removed, merged or hoisted by passes that do not know ranks.
class Spmd_CollectiveOp<string mnemonic, list<Trait> traits = []>
    : Spmd_Op<mnemonic, traits # [Collective, KeepsOrder]>;

def Spmd_AddressType : TypeDef<Spmd_Dialect, "Address"> {
  let mnemonic = "address";
  let summary = "a rank, and an index into its arrays";
}

def Spmd_OutboxType : TypeDef<Spmd_Dialect, "Outbox"> {
  let mnemonic = "outbox";
  let summary = "updates on their way to their owners";
}

def Spmd_RouteType : TypeDef<Spmd_Dialect, "Route"> {
  let mnemonic = "route";
  let summary = "requests that wait at other nodes for a reply";
}

def Spmd_IndexRange : RangeOf<"::mlir::IndexType::get($_ctxt)">;

class Spmd_List<string item>
    : Type<CPred<"$_self == ::gm::spmd::getListType(" #
                 !subst("$_ctxt", "$_self.getContext()", item) # ")">,
           "a one-dimensional memref of the op's items", "::mlir::MemRefType">,
      BuildableType<"::gm::spmd::getListType(" #
                    !subst("$_ctxt", "$_builder.getContext()", item) # ")">;
def Spmd_SlotList : Spmd_List<"::mlir::IntegerType::get($_ctxt, 32)">;
def Spmd_WordList : Spmd_List<"::mlir::IntegerType::get($_ctxt, 64)">;

#endif // GM_SPMD_BASE_TD
