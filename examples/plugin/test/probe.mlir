// RUN: gm-opt --load-dialect-plugin=%probe --run-asynchronously --thread-loops \
// RUN:   --remarks-filter='thread.*' --verify-diagnostics %s | FileCheck %s

// Without the op, this loop would run asynchronously and in threads.
// CHECK: graph.advance
// CHECK-NOT: exec.kernel
// CHECK: spmd.deliver
!ints = !graph.property<node, i32>
func.func @steps(%g: !graph.graph, %value: !ints, %other: !ints)
    attributes {spmd.distributed} {
  %true = arith.constant true
  %queue = graph.frontier %g
  %box = spmd.outbox sparse min %value, %queue : !ints, !graph.property<node, i1>
  graph.fixpoint attributes {monotone, unordered} {
    %more, %isWide = graph.advance %queue by min %value : <node, i32>
    graph.condition %more
  } round {
    spmd.parallel {
      %slots = spmd.owned_ready %queue
      graph.foreach %slot in %slots : <index> {
        %own = spmd.load %value[%slot] : <node, i32>
        %at = spmd.own_address %slot
        // expected-remark @below {{this needs the ranks in step}}
        // expected-remark @below {{one thread per rank, because it makes one-sided}}
        "probe.minimize"(%other, %at, %own) : (!ints, !spmd.address, i32) -> ()
        spmd.post %box[%slot : index], %own, %true : i32, i1
      }
    }
    spmd.deliver %box
    graph.yield
  }
  spmd.close %box
  return
}
