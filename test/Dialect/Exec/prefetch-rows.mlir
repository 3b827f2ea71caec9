// RUN: %opt --spmdize --prefetch-rows --prefetch-rows %s | FileCheck %s

!ints = !graph.property<node, i32>
!lengths = !graph.property<edge, i32>

// CHECK-LABEL: @listed(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %[[LEN:[^:]*]]: !graph.property<edge, i32>
// CHECK: graph.foreach %[[SLOT:.*]] in
// CHECK-NEXT: %[[FAR:.*]] = exec.ahead %[[SLOT]] by 16
// CHECK: %[[NEXT:.*]] = arith.addi %[[FAR]],
// CHECK-NEXT: exec.prefetch_row offset out %{{.*}}[%[[FAR]]]
// CHECK-NEXT: exec.prefetch_row offset out %{{.*}}[%[[NEXT]]]
// CHECK: %[[NEAR:.*]] = exec.ahead %[[SLOT]] by 8
// CHECK-NEXT: %[[FIRST:.*]] = spmd.offset out %{{.*}}[%[[NEAR]]]
// CHECK-NEXT: exec.prefetch_row out %{{.*}}[%[[FIRST]]]
// CHECK-NEXT: exec.prefetch %[[LEN]][%[[FIRST]]]
// CHECK-NEXT: exec.is_scattered
// CHECK: %[[ENTRY:.*]] = arith.minsi
// CHECK-NEXT: exec.prefetch_row out %{{.*}}[%[[ENTRY]]]
// CHECK-COUNT-2: exec.prefetch_row out
// CHECK-COUNT-3: exec.prefetch %[[LEN]]
// CHECK-NOT: prefetch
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
