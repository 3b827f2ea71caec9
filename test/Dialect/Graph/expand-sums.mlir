// RUN: gm-opt --expand-sums --normalize-zeros --normalize-zeros %s | FileCheck %s

// CHECK-LABEL: @accumulator(
// CHECK: %[[R:.*]]:2 = graph.foreach {{.*}} = add(%[[START:[^ ]*]] : i32), {{.*}} = min(
// CHECK: graph.absorb %[[R]]#0 by %[[START]], %{{.*}} : i32
func.func @accumulator(%g: !graph.graph, %p: !graph.property<node, i32>, %start: i32) -> i32 {
  %nodes = graph.nodes %g
  %total = graph.foreach %n in %nodes : <node> reduce(%s = sum(%start : i32)) {
    %term = graph.load %p[%n] : <node, i32>
    graph.accumulate %s, %term : <sum, i32>
  }
  return %total : i32
}

// A node's own element changes at once, and a neighbour's after the loop.
// CHECK-LABEL: @elements(
// CHECK: graph.foreach %[[N:[^ ]*]] in
// CHECK:   %[[OWN:.*]] = graph.absorb
// CHECK:   graph.store %arg1[%[[N]]], %[[OWN]]
// CHECK:     graph.reduce add %[[TERMS:[0-9]*]][
// CHECK:     scf.if
// CHECK:       graph.reduce min
// CHECK: graph.foreach
// CHECK:   graph.load %[[TERMS]]
// CHECK:   graph.absorb
func.func @elements(%g: !graph.graph, %p: !graph.property<node, i32>, %term: i32) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    graph.reduce sum %p[%n], %term : <node, i32>
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      graph.reduce sum %p[%m], %term : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @zeros(
// CHECK: %[[TERM:.*]] = arith.addf %arg2, %{{.*}} : f64
// CHECK-NEXT: graph.reduce min %arg0[%arg1], %[[TERM]]
// CHECK-NEXT: graph.reduce add %arg0[%arg1], %arg2
func.func @zeros(%p: !graph.property<node, f64>, %n: !graph.node, %term: f64) {
  graph.reduce min %p[%n], %term : <node, f64>
  graph.reduce add %p[%n], %term : <node, f64>
  return
}
