// RUN: %opt --fuse-loops --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @same_node(
// CHECK: %[[SUM:.*]] = graph.foreach %[[N:[^ ]*]] in
// CHECK-NEXT: graph.store %[[P:.*]][%[[N]]]
// CHECK-NEXT: graph.load %[[P]][%[[N]]]
// CHECK-NEXT: graph.accumulate
// CHECK: return %[[SUM]]
func.func @same_node(%g: !graph.graph, %p: !ints, %x: i32) -> i32 {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.store %p[%n], %x : <node, i32>
  }
  %zero = arith.constant 0 : i32
  // expected-remark @below {{shares one pass over the nodes with the loop before}}
  %sum = graph.foreach %n in %all : <node> reduce(%s = add(%zero : i32)) {
    %y = graph.load %p[%n] : <node, i32>
    graph.accumulate %s, %y : <add, i32>
  }
  return %sum : i32
}

// CHECK-LABEL: @near_misses(
// CHECK-COUNT-6: graph.foreach {{.*}} : <node>
func.func @near_misses(%g: !graph.graph, %h: !graph.graph, %p: !ints, %x: i32,
                       %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.store %p[%n], %x : <node, i32>
  }
  // It reads what another node's iteration wrote.
  %sum = graph.foreach %n in %all : <node> reduce(%s = add(%x : i32)) {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %y = graph.load %p[%m] : <node, i32>
      graph.accumulate %s, %y : <add, i32>
    }
  }
  // It needs the total.
  %max = graph.foreach %n in %all : <node> reduce(%s = max(%x : i32)) {
    graph.accumulate %s, %sum : <max, i32>
  }
  // It cannot pass this read.
  %old = graph.load %p[%root] : <node, i32>
  graph.foreach %n in %all : <node> {
    graph.store %p[%n], %x : <node, i32>
  }
  // Its iterations have streams of random numbers of their own.
  graph.foreach %n in %all : <node> {
    %u = graph.uniform
  }
  %others = graph.nodes %h
  graph.foreach %n in %others : <node> {
  }
  return
}
