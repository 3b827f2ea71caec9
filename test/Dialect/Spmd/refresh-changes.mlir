// RUN: %opt --refresh-changes --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>
!flags = !graph.property<node, i1>

// CHECK-LABEL: @members(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>
// CHECK: %[[CHANGED:.*]] = graph.frontier
// CHECK-NEXT: spmd.refresh %[[P]] :
// CHECK: graph.for
// CHECK-NEXT: spmd.refresh %[[P]] only %[[CHANGED]]
// CHECK-NEXT: graph.reset %[[CHANGED]]
// CHECK: spmd.store %[[CHANGED]][%[[SLOT:.*]]], %true
// CHECK-NEXT: spmd.store %[[P]][%[[SLOT]]]
func.func @members(%p: !ints {graph.name = "p"}, %g: !graph.graph, %f: !flags,
                   %rounds: !graph.range<i64>, %x: i32) attributes {spmd.distributed} {
  graph.for %round in %rounds : <i64> {
    // expected-remark @below {{only the values of 'p' that have changed go to the mirrors}}
    spmd.refresh %p : <node, i32>
    spmd.parallel {
      %members = spmd.owned_members %f : <node, i1>
      graph.foreach %slot in %members : <index> {
        spmd.store %p[%slot], %x : <node, i32>
      }
    }
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: only
func.func @near_misses(%p: !ints, %q: !ints, %g: !graph.graph, %root: !graph.node,
                       %rounds: !graph.range<i64>, %x: i32) attributes {spmd.distributed} {
  graph.for %round in %rounds : <i64> {
    spmd.refresh %p : <node, i32>
    spmd.refresh %q : <node, i32>
    spmd.parallel {
      %owned = spmd.owned %g
      graph.foreach %slot in %owned : <index> {
        spmd.store %p[%slot], %x : <node, i32>
      }
    }
    spmd.remote_store %q[%root], %x : <node, i32>
  }
  return
}
