// RUN: gm-opt --load-pass-plugin=%plugin --load-dialect-plugin=%plugin \
// RUN:   --pass-pipeline='builtin.module(func.func(count-by-degree))' \
// RUN:   --remarks-filter='.*' --split-input-file --verify-diagnostics %s \
// RUN:   | FileCheck %s

// CHECK-LABEL: @count(
// CHECK-SAME: %[[X:[^:]*]]: i32
// CHECK: %[[DEGREE:.*]] = graph.degree in
// CHECK-NEXT: %[[PRODUCT:.*]] = arith.muli %[[DEGREE]], %[[X]]
// CHECK-NEXT: %[[SUM:.*]] = arith.addi %{{.*}}, %[[PRODUCT]]
// CHECK-NEXT: return %[[SUM]]
func.func @count(%x: i32, %start: i32, %g: !graph.graph, %n: !graph.node) -> i32 {
  %row = graph.incident in %g[%n]
  // expected-remark @below {{takes the degree of a node that is uniform}}
  %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%start : i32)) {
    graph.accumulate %s, %x : <add, i32>
  }
  return %sum : i32
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: graph.degree
func.func @near_misses(%x: i32, %y: f64, %g: !graph.graph, %n: !graph.node,
                       %w: !graph.property<edge, i32>) {
  %row = graph.incident in %g[%n]
  %0 = graph.foreach %e in %row : <edge> reduce(%s = add(%x : i32)) {
    %weight = graph.load %w[%e] : <edge, i32>
    graph.accumulate %s, %weight : <add, i32>
  }
  // expected-remark @below {{a product of reals rounds differently}}
  %1 = graph.foreach %e in %row : <edge> reduce(%s = add(%y : f64)) {
    graph.accumulate %s, %y : <add, f64>
  }
  %2 = graph.foreach %e in %row : <edge> reduce(%s = add(%x : i32)) {
    graph.accumulate %s, %x : <add, i32>
  } {degrees.keep}
  return
}

// -----

func.func @misplaced(%g: !graph.graph) {
  // expected-error @below {{cannot have the attribute "degrees.keep"}}
  %all = graph.nodes %g {degrees.keep}
  return
}
