// RUN: %opt --spmdize --broadcast-reads --remarks-filter='broadcast.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// The check for NIL stays where the read was: no iteration may reach it.
// CHECK-LABEL: @uniform(
// CHECK: %[[KEY:.*]] = spmd.broadcast_load
// CHECK-NEXT: %[[X:.*]] = spmd.broadcast_load %{{.*}}[%[[KEY]]]
// CHECK-NEXT: spmd.parallel
// CHECK: scf.if
// CHECK-COUNT-2: graph.assert
// CHECK: spmd.store %{{.*}}, %[[X]]
func.func @uniform(%g: !graph.graph, %up: !graph.property<node, node>,
                   %p: !ints {graph.name = "p"}, %q: !ints, %root: !graph.node, %c: i1) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    scf.if %c {
      // expected-remark @below {{the owner broadcasts this element}}
      %key = graph.load %up[%root] : <node, node>
      // expected-remark @below {{the owner broadcasts this element of 'p'}}
      %x = graph.load %p[%key] : <node, i32>
      graph.store %q[%n], %x : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @written(
// CHECK-NOT: spmd.broadcast_load
func.func @written(%g: !graph.graph, %p: !ints {graph.name = "p"}, %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{each iteration reads this element itself, because the loop writes 'p'}}
    %x = graph.load %p[%root] : <node, i32>
    graph.store %p[%n], %x : <node, i32>
  }
  return
}
