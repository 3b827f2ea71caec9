// An op that does not say how far it reaches counts as one-sided.
// RUN: %opt --allow-unregistered-dialect --solo-regions --aggregate-writes \
// RUN:   --mirror-reads --remote-to-rma --place-barriers --thread-loops \
// RUN:   --remarks-filter='thread.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// It may write `p` anywhere, so no mirror stands in for `p`, and the local
// reduction is atomic.
// CHECK-LABEL: @in_parallel(
// CHECK-NOT: spmd.refresh
// CHECK: spmd.expose %arg1
// CHECK-NEXT: spmd.barrier
// CHECK-NOT: exec.kernel
// CHECK: "other.op"
// CHECK: spmd.get
// CHECK: spmd.accumulate
// CHECK: spmd.barrier
// CHECK-NEXT: return
func.func @in_parallel(%g: !graph.graph, %p: !ints) attributes {spmd.distributed} {
  spmd.parallel {
    %owned = spmd.owned %g
    graph.foreach %slot in %owned : <index> {
      // expected-remark @below {{one thread per rank}}
      "other.op"(%p) : (!ints) -> ()
      %row = spmd.row out %g[%slot]
      graph.foreach %at in %row : <index> {
        %far = spmd.neighbor out %g[%at]
        %m = spmd.node %g[%far]
        %x = spmd.remote_load %p[%m] : <node, i32>
        spmd.reduce add %p[%slot], %x : <node, i32>
      }
    }
  }
  return
}

// Known effects are not enough, if the op takes the graph.
// CHECK-LABEL: @undeclared(
// CHECK-NOT: exec.kernel
func.func @undeclared(%g: !graph.graph, %p: !ints) attributes {spmd.distributed} {
  spmd.parallel {
    %owned = spmd.owned %g
    graph.foreach %slot in %owned : <index> {
      %n = spmd.node %g[%slot]
      // expected-remark @below {{because 'graph.degree' may not be local}}
      %x = graph.degree out %g[%n]
      spmd.store %p[%slot], %x : <node, i32>
    }
  }
  return
}

// It may need all ranks.
// CHECK-LABEL: @in_sequence(
// CHECK-NOT: spmd.solo
// CHECK: graph.for
// CHECK: spmd.barrier
// CHECK-NEXT: spmd.get
// CHECK: spmd.barrier
// CHECK-NEXT: "other.op"
func.func @in_sequence(%g: !graph.graph, %p: !ints) attributes {spmd.distributed} {
  %all = graph.nodes %g
  graph.for %n in %all : <node> {
    %x = spmd.remote_load %p[%n] : <node, i32>
    "other.op"(%p, %x) : (!ints, i32) -> ()
  }
  return
}
