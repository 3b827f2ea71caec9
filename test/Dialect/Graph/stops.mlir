// RUN: gm-opt --canonicalize --loop-invariant-code-motion --cse %s | FileCheck %s

// What may meet NIL stays, though nothing uses it. A read leaves its check.
// CHECK-LABEL: @unused(
// CHECK: graph.assert {{.*}} "property of NIL"
// CHECK: graph.degree
// CHECK: graph.target
// CHECK: graph.foreach
func.func @unused(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node, %e: !graph.edge) {
  %value = graph.load %p[%n] : <node, i32>
  %degree = graph.degree out %g[%n]
  %end = graph.target %g[%e]
  %row = graph.incident out %g[%n]
  graph.foreach %edge in %row : <edge> {
  }
  return
}

// CHECK-LABEL: @never_nil(
// CHECK-NEXT: return
func.func @never_nil(%g: !graph.graph, %p: !graph.property<node, i32>) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %value = graph.load %p[%m] : <node, i32>
      %degree = graph.degree in %g[%m]
    }
  }
  return
}

// It stays in a loop that may have no item, and is not repeated.
// CHECK-LABEL: @invariant(
// CHECK: graph.foreach
// CHECK-NEXT: %[[DEGREE:.*]] = graph.degree
// CHECK-NEXT: arith.muli %[[DEGREE]], %[[DEGREE]]
func.func @invariant(%g: !graph.graph, %p: !graph.property<node, i32>, %other: !graph.node) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %first = graph.degree out %g[%other]
    %second = graph.degree out %g[%other]
    %square = arith.muli %first, %second : i32
    graph.store %p[%n], %square : <node, i32>
  }
  return
}
