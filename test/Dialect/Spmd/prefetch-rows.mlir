// RUN: %opt --spmdize --convert-loops-to-scf --cse --prefetch-rows %s | FileCheck %s

!ints = !graph.property<node, i32>
!lengths = !graph.property<edge, i32>

// CHECK-LABEL: @listed(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %[[LEN:[^:]*]]: !graph.property<edge, i32>
// CHECK: %[[LIST:.*]] = spmd.list_members
// CHECK: %[[PLACE:.*]] = arith.minsi
// CHECK: memref.load %[[LIST]][%[[PLACE]]]
// CHECK: %[[NEXT:.*]] = arith.addi %[[FAR:[0-9]+]],
// CHECK-NEXT: spmd.prefetch_row offset out %{{.*}}[%[[FAR]]]
// CHECK-NEXT: spmd.prefetch_row offset out %{{.*}}[%[[NEXT]]]
// CHECK: %[[FIRST:.*]] = spmd.offset out
// CHECK-NEXT: spmd.prefetch_row out %{{.*}}[%[[FIRST]]]
// CHECK-NEXT: spmd.prefetch %[[LEN]][%[[FIRST]]]
// CHECK-NEXT: spmd.is_scattered
// CHECK: %[[ENTRY:.*]] = arith.minsi
// CHECK-NEXT: spmd.prefetch_row out %{{.*}}[%[[ENTRY]]]
// CHECK-COUNT-2: spmd.prefetch_row out
// CHECK-COUNT-3: spmd.prefetch %[[LEN]]
func.func @listed(%p: !ints, %len: !lengths, %g: !graph.graph) {
  %frontier = graph.frontier %g
  %members = graph.members %frontier
  graph.foreach %n in %members : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %x = graph.load %len[%e] : <edge, i32>
      graph.reduce add %p[%n], %x : <node, i32>
    }
  }
  return
}

// All rows in turn need no help.
// CHECK-LABEL: @in_order(
// CHECK-NOT: prefetch
func.func @in_order(%p: !ints, %len: !lengths, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %x = graph.load %len[%e] : <edge, i32>
      graph.reduce add %p[%n], %x : <node, i32>
    }
  }
  return
}
