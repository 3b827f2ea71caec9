//===- Passes.td - Conversions between dialects -------------*- tablegen -*-===//

include "gm/Support/StagePass.td"

def Spmdize : StagePass<"spmdize", "Source", "Graph"> {
  let summary = "Make ownership explicit";
  let description = [{
    Sequential code stays as it is, and every rank runs it. An outermost
    `graph.foreach` becomes an `spmd.parallel` in which each rank takes the items
    that it owns, and its accumulators become one `spmd.all_reduce`. Accesses to
    owned elements become local, and all others `spmd.remote_*`.

    A parallel loop that ranks cannot share, such as one that pops from a shared
    queue, runs sequentially, which is one of its valid orders.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect"];
}

def EmitSignature : Pass<"emit-signature", "::mlir::ModuleOp"> {
  let summary = "Describe the entry procedure to the runtime";
  let description = [{
    Numbers the string literals, works out which parts of each graph the code
    uses, and defines `gm_program_signature`.
  }];
  let dependentDialects = ["::mlir::LLVM::LLVMDialect"];
}

def LoopsToSCF : StagePass<"convert-loops-to-scf", "Spmd", "Rma"> {
  let summary = "Lower loops to `scf`, and accumulators to `memref`";
  let description = [{
    A loop that only asks whether some item satisfies a condition stops at the
    first that does. Also frees each property and collection at its block's end.
  }];
  let dependentDialects = ["::gm::exec::ExecDialect",
                           "::mlir::LLVM::LLVMDialect",
                           "::mlir::memref::MemRefDialect"];
}

def SpmdToRuntime : Pass<"convert-spmd-to-runtime", "::mlir::ModuleOp"> {
  let summary = "Lower `graph`, `spmd` and `exec` to loads, stores and runtime calls";
  let description = [{
    Local accesses become loads and stores on the structures of `gm/Runtime/ABI.h`,
    with alias tags that tell LLVM that properties are distinct. Everything else
    becomes a call. Each kernel becomes a function, for one thread or many. Defines
    `gm_program_entry`.

    Another dialect takes part by `lowering::RuntimeLoweringInterface`.
  }];
  let dependentDialects = ["::mlir::arith::ArithDialect",
                           "::mlir::LLVM::LLVMDialect",
                           "::mlir::memref::MemRefDialect",
                           "::mlir::scf::SCFDialect"];
}

def OutlineParts : Pass<"outline-parts", "::mlir::ModuleOp"> {
  let summary = "Cut a long function into calls of shorter ones";
  let description = [{
    Keeps the time to compile in proportion to the program. It applies to a block
    with at least twice the ops of a part, so most programs stay one function.
  }];
  let options = [Option<"partSize", "part-size", "unsigned", "4000",
      "The number of ops from which a part may end">];
  let dependentDialects = ["::mlir::LLVM::LLVMDialect"];
}
