// RUN: %opt --spmdize --mirror-reads --pad-rows --pad-rows --remarks-filter='pad.*' %s \
// RUN:   | FileCheck %s

// CHECK-LABEL: @least(
// CHECK: exec.is_scattered
// CHECK-NOT: exec.is_scattered
// CHECK: else
// CHECK: graph.interval
// CHECK: %[[PLACE:.*]] = arith.minsi
// CHECK-NEXT: spmd.neighbor out %{{.*}}[%[[PLACE]]]
// CHECK-NOT: arith.select
// CHECK-COUNT-4: graph.accumulate
// CHECK-NOT: graph.accumulate
func.func @least(%p: !graph.property<node, f64>, %q: !graph.property<node, f64>,
    %g: !graph.graph, %x: f64) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    // expected-remark @below {{four edges at a time}}
    %result = graph.foreach %e in %row : <edge> reduce(%s = min(%x : f64)) {
      %m = graph.target %g[%e]
      %value = graph.load %p[%m] : <node, f64>
      graph.accumulate %s, %value : <min, f64>
    }
    graph.store %q[%n], %result : <node, f64>
  }
  return
}

// CHECK-LABEL: @sum(
// CHECK: arith.minsi %[[PLACE:.*]], %[[LAST:.*]] : index
// CHECK: %[[VALUE:.*]] = spmd.load
// CHECK: %[[COUNTS:.*]] = arith.cmpi sle, %[[PLACE]], %[[LAST]]
// CHECK: %[[TERM:.*]] = arith.select %[[COUNTS]], %[[VALUE]], %c0_i32
// CHECK-NEXT: graph.accumulate %{{.*}}, %[[TERM]]
func.func @sum(%p: !graph.property<node, i32>, %q: !graph.property<node, i32>,
    %g: !graph.graph, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    // expected-remark @below {{four edges at a time}}
    %result = graph.foreach %e in %row : <edge> reduce(%s = add(%x : i32)) {
      %m = graph.target %g[%e]
      %value = graph.load %p[%m] : <node, i32>
      graph.accumulate %s, %value : <add, i32>
    }
    graph.store %q[%n], %result : <node, i32>
  }
  return
}

// CHECK-LABEL: @product(
// CHECK-NOT: graph.interval
func.func @product(%p: !graph.property<node, i32>, %q: !graph.property<node, i32>,
    %g: !graph.graph, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    %result = graph.foreach %e in %row : <edge> reduce(%s = mul(%x : i32)) {
      %m = graph.target %g[%e]
      %value = graph.load %p[%m] : <node, i32>
      graph.accumulate %s, %value : <mul, i32>
    }
    graph.store %q[%n], %result : <node, i32>
  }
  return
}

// CHECK-LABEL: @writes(
// CHECK-NOT: graph.interval
func.func @writes(%p: !graph.property<node, i32>, %q: !graph.property<node, i32>,
    %g: !graph.graph, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    %result = graph.foreach %e in %row : <edge> reduce(%s = min(%x : i32)) {
      %m = graph.target %g[%e]
      %value = graph.load %p[%m] : <node, i32>
      graph.accumulate %s, %value : <min, i32>
      graph.reduce add %q[%n], %value : <node, i32>
    }
    graph.store %q[%n], %result : <node, i32>
  }
  return
}
