//===- ExecOps.td - The exec dialect -----------------------*- tablegen -*-===//

include "gm/Dialect/Spmd/IR/SpmdBase.td"
include "gm/Dialect/Exec/IR/ExecEnums.td"
include "gm/Dialect/Exec/IR/ExecInterfaces.td"

def Exec_Dialect : Dialect {
  let name = "exec";
  let cppNamespace = "::gm::exec";
  let summary = "How one rank gets through its share of the work";
  let description = [{
    Threads, worklists, tiles, prefetching and checkpoints. A program is complete
    without the passes that make these ops, and none changes which rank owns or
    sends what.

    ## Rationale

    These choices depend on the cores and caches of one machine, where those of
    `spmd` depend on the network. They come later, and `spmd` knows nothing of them.

    A loop exists once. Where its best code depends on something that only the run
    knows, such as the number of threads or the graph's locality, a pass or a
    lowering writes an `scf.if` around the few ops that differ. At the end
    `version-kernels` moves such tests out of the hot loops, as far as its budget
    goes. So passes do not multiply each other's copies.

    Left out:

    - Atomic loads and updates as ops. Sharing is a fact about a property in a loop,
      so `exec.kernel` states it once and the accesses stay as they are.
    - Thread numbers, locks and schedules. The runtime deals out the work, and
      `omp` appears only in the lowering, to start the threads.
    - Vectors and unrolling, which are LLVM's.
  }];
  let dependentDialects = ["::gm::spmd::SpmdDialect"];
}

class Exec_Op<string mnemonic, list<Trait> traits = []>
    : Op<Exec_Dialect, mnemonic, traits # [Local]>;

include "gm/Dialect/Exec/IR/KernelOps.td"
include "gm/Dialect/Exec/IR/TileOps.td"
include "gm/Dialect/Exec/IR/OverlapOps.td"
include "gm/Dialect/Exec/IR/PrefetchOps.td"
include "gm/Dialect/Exec/IR/CheckpointOps.td"
