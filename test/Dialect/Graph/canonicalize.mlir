// RUN: %opt --canonicalize --cse %s | FileCheck %s

// CHECK-LABEL: @positions(
// CHECK-SAME: %[[N:[^:]*]]: !graph.node, %[[K:[^:]*]]: i64
// CHECK: %[[NIL:.*]] = arith.constant -1 : i64
// CHECK: %[[EDGE:.*]] = graph.at
// CHECK: return %[[NIL]], %[[K]], %[[N]], %[[EDGE]]
func.func @positions(%n: !graph.node, %k: i64)
    -> (i64, i64, !graph.node, !graph.edge) {
  %nil = graph.nil : !graph.node
  %0 = graph.position %nil : !graph.node
  %at = graph.at %k : !graph.node
  %1 = graph.position %at : !graph.node
  %place = graph.position %n : !graph.node
  %2 = graph.at %place : !graph.node
  %3 = graph.at %place : !graph.edge
  return %0, %1, %2, %3 : i64, i64, !graph.node, !graph.edge
}

// CHECK-LABEL: @near_end(
// CHECK-SAME: %[[N:[^:]*]]: !graph.node,
// CHECK-NOT: graph.source
// CHECK: %[[TO:.*]] = graph.target
// CHECK: graph.store %{{.*}}[%[[TO]]], %[[N]]
func.func @near_end(%n: !graph.node, %g: !graph.graph,
                    %p: !graph.property<node, node>) {
  %row = graph.incident out %g[%n]
  graph.foreach %e in %row : <edge> {
    %from = graph.source %g[%e]
    %to = graph.target %g[%e]
    graph.store %p[%to], %from : <node, node>
  }
  return
}

// CHECK-LABEL: @dead_accumulators(
// CHECK-SAME: %[[X:[^:]*]]: i32,
// CHECK: %[[R:.*]] = graph.foreach {{.*}} reduce(%[[A:[^ ]*]] = max(%[[X]] : i32)) {
// CHECK-NEXT: graph.accumulate %[[A]]
// CHECK-NEXT: }
// CHECK: return %[[X]], %[[R]]
func.func @dead_accumulators(%x: i32, %y: i32, %all: !graph.range<node>)
    -> (i32, i32) {
  %r:3 = graph.foreach %n in %all : <node> reduce(%unfed = add(%x : i32),
      %unseen = min(%x : i32), %kept = max(%x : i32)) {
    graph.accumulate %unseen, %y : <min, i32>
    graph.accumulate %kept, %y : <max, i32>
  }
  return %r#0, %r#2 : i32, i32
}

// CHECK-LABEL: @asserts(
// CHECK-NOT: holds
// CHECK: graph.assert %{{.*}}, "may fail"
func.func @asserts(%c: i1) {
  %yes = arith.constant true
  graph.assert %yes, "holds"
  graph.assert %c, "may fail"
  return
}

// The effects tell upstream passes what may be merged or dropped.
// CHECK-LABEL: @effects(
// CHECK: %[[A:.*]] = graph.load
// CHECK-NEXT: graph.store %{{.*}}, %[[A]]
// CHECK-NEXT: graph.load
// CHECK-NEXT: graph.uniform
// CHECK-NEXT: graph.uniform
// CHECK-NEXT: spmd.barrier
// CHECK-NEXT: return
func.func @effects(%g: !graph.graph, %n: !graph.node, %m: !graph.node,
                   %p: !graph.property<node, i32>) -> i32 {
  %unused = graph.property %g : <node, i32>
  %a = graph.load %p[%n] : <node, i32>
  %b = graph.load %p[%n] : <node, i32>
  graph.store %p[%m], %b : <node, i32>
  %c = graph.load %p[%n] : <node, i32>
  %u = graph.uniform
  %v = graph.uniform
  spmd.barrier
  %d = arith.addi %a, %c : i32
  return %c : i32
}
