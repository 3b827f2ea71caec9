//===- KernelOps.td - Threads and worklists ----------------*- tablegen -*-===//

include "mlir/Interfaces/ControlFlowInterfaces.td"

def Exec_DivideOp : Exec_Op<"divide", [KeepsOrder]> {
  let summary = "Divides a loop among threads, and says how many are worth it";
  let description = [{
    The source is the graph or the frontier that the loop's range comes from.
    Shares are balanced by the edges in `rows`. With `postponing`, they leave out the
    nodes whose rows are too long for one thread.
  }];
  let arguments = (ins Exec_Work:$work,
      Arg<AnyTypeOf<[Graph_GraphType, Graph_Frontier]>, "", [MemRead]>:$source,
      OptionalAttr<Graph_Direction>:$rows, UnitAttr:$postponing);
  let results = (outs I32:$count);
  let assemblyFormat = [{
    $work $source (`by` $rows^)? (`postponing` $postponing^)? attr-dict `:`
    type($source)
  }];
  let hasVerifier = 1;
}

def Exec_PostponedOp : Exec_Op<"postponed", [KeepsOrder]> {
  let summary = "The slots that the last kernel has left out";
  let results = (outs Spmd_WordList:$slots);
  let assemblyFormat = "attr-dict";
}

def Exec_DivideRowOp : Exec_Op<"divide_row", [KeepsOrder]> {
  let summary = "Like `exec.divide`, for a loop over one row";
  let arguments = (ins Graph_Direction:$direction, Graph_GraphType:$graph,
                       Index:$slot);
  let results = (outs I32:$count);
  let assemblyFormat = "$direction $graph `[` $slot `]` attr-dict";
}

def Exec_KernelOp : Exec_Op<"kernel", [KeepsOrder, RecursiveMemoryEffects,
    AttrSizedOperandSegments, NoRegionArguments,
    SingleBlockImplicitTerminator<"::gm::exec::YieldOp">]> {
  let summary = "Runs the loop that was just divided, on one thread or many";
  let description = [{
    Each of `count` threads runs the region, whose loop gives it a share of the
    items. What they yield is reduced as by `spmd.all_reduce`.

    Like OpenMP's data-sharing clauses, two lists name the properties in which
    threads may meet. Every other element has one thread to itself.

    | Clause | An element of such a property |
    |---|---|
    | `watched` | has one writer at a time, and other threads read it |
    | `atomic` | has several writers, which use compare-and-swap |
    | `locked` | the same, but they take a lock, because some update has a payload |

    A thread that runs alone ignores the clauses, and uses no atomic operation. A
    `cold` kernel is a fallback, which is compiled for size and gets no versions.

    ```mlir
    %n = exec.divide nodes %g by out : !graph.graph
    exec.kernel %n by [] atomic(%dist : !graph.property<node, f64>) {
      graph.foreach %slot in %owned : <index> { ... }
    }
    ```
  }];
  let arguments = (ins I32:$count, TypeArrayAttr:$reductions,
      OptionalAttr<Exec_Protocol>:$protocol,
      Variadic<Graph_PropertyType>:$contended,
      Variadic<Graph_PropertyType>:$watched, UnitAttr:$cold);
  let results = (outs Variadic<Graph_Scalar>:$results);
  let regions = (region SizedRegion<1>:$region);
  let assemblyFormat = [{
    (`cold` $cold^)? $count `by` $reductions
    (`watched` `(` $watched^ `:` type($watched) `)`)?
    ($protocol^ `` `(` $contended `:` type($contended) `)`)?
    (`->` type($results)^)? $region attr-dict
  }];
  let hasRegionVerifier = 1;
}

def Exec_YieldOp : Exec_Op<"yield", [Pure, ReturnLike, Terminator,
                                     HasParent<"KernelOp">]> {
  let summary = "Gives a thread's results";
  let arguments = (ins Variadic<Graph_Scalar>:$values);
  let builders = [OpBuilder<(ins), [{ /* No values. */ }]>];
  let assemblyFormat = "attr-dict ($values^ `:` type($values))?";
}

def Exec_NextPortionOp : Exec_Op<"next_portion", [KeepsOrder]> {
  let summary = "The bounds of this thread's next portion, unless none is left";
  let description = "It is only for a kernel that several threads run.";
  let results = (outs I1:$more, Index:$first, Index:$end);
  let assemblyFormat = "attr-dict";
}

def Exec_TakeOp : Exec_Op<"take"> {
  let summary = "The next slots of a queue's step, unless it is over";
  let arguments = (ins Arg<Graph_Frontier, "", [MemRead, MemWrite]>:$queue);
  let results = (outs I1:$more, Spmd_SlotList:$slots);
  let assemblyFormat = "$queue attr-dict";
}
