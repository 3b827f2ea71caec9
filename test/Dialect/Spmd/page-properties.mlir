// RUN: %opt --spmdize --solo-regions --page-properties --remarks-filter='page.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @sequential(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %[[Q:[^:]*]]: !graph.property<node, i32>
// CHECK: spmd.solo
// CHECK:   %[[OLD:.*]] = spmd.paged_load %[[P]]
// CHECK:   %[[LESS:.*]] = arith.cmpi slt, %{{.*}}, %[[OLD]]
// CHECK:   scf.if %[[LESS]]
// CHECK:     spmd.paged_store %[[P]]
// CHECK:     spmd.paged_store %[[Q]]
// CHECK:   spmd.remote_store {{.*}} : <edge, i32>
func.func @sequential(%p: !ints, %q: !ints, %w: !graph.property<edge, i32>,
                      %g: !graph.graph, %e: !graph.edge, %x: i32) {
  %all = graph.nodes %g
  // expected-remark @below {{node properties are copied in pages}}
  graph.for %n in %all : <node> {
    graph.reduce min %p[%n], %x : <node, i32> with(%q = %x : <node, i32>)
    graph.store %w[%e], %x : <edge, i32>
  }
  return
}

// CHECK-LABEL: @parallel(
// CHECK-NOT: spmd.paged
func.func @parallel(%g: !graph.graph, %p: !ints, %m: !graph.node, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.reduce min %p[%m], %x : <node, i32>
  }
  return
}
