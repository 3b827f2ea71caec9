// RUN: %opt --spmdize --solo-regions --remarks-filter='solo.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @sequential(
// CHECK-SAME: %[[KEPT:[^:]*]]: !graph.seq<node>
// CHECK: %[[LAST:.*]] = spmd.solo -> i32 {
// CHECK-NEXT: graph.for
// CHECK: spmd.broadcast_collection %[[KEPT]]
// CHECK-NEXT: return %[[LAST]]
func.func @sequential(%kept: !graph.seq<node>, %g: !graph.graph, %p: !ints, %x: i32) -> i32 {
  %scratch = graph.collection : !graph.seq<node>
  %all = graph.nodes %g
  // expected-remark @below {{one rank runs this sequential loop}}
  %last = graph.for %n in %all : <node> carry(%seen = %x : i32) {
    %y = graph.load %p[%n] : <node, i32>
    graph.insert back %kept, %n : !graph.seq<node>
    graph.insert back %scratch, %n : !graph.seq<node>
    graph.yield %y : i32
  }
  return %last : i32
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: spmd.solo
func.func @near_misses(%g: !graph.graph, %p: !ints, %s: !graph.seq<node>) {
  %all = graph.nodes %g
  // It holds a parallel loop.
  graph.for %n in %all : <node> {
    %y = graph.load %p[%n] : <node, i32>
    graph.foreach %m in %all : <node> {
      graph.store %p[%m], %y : <node, i32>
    }
  }
  // It needs nothing remote.
  graph.for %n in %all : <node> {
    graph.insert back %s, %n : !graph.seq<node>
  }
  return
}

// The outer loop changes what `item` lends, so all ranks run it. They must all
// take what the inner one accumulates.
// CHECK-LABEL: @accumulates_outside(
// CHECK-NOT: spmd.solo
func.func @accumulates_outside(%g: !graph.graph, %p: !ints, %k: i64, %x: i32,
                               %sets: !graph.seq<set<node>>, %root: !graph.node) -> i32 {
  %item = graph.item %sets[%k] : !graph.seq<set<node>>
  %range = graph.interval %k
  %all = graph.nodes %g
  %sum = graph.foreach %i in %range : <i64> reduce(%s = add(%x : i32)) {
    graph.insert back %item, %root : !graph.set<node>
    graph.for %n in %all : <node> {
      %y = graph.load %p[%n] : <node, i32>
      graph.accumulate %s, %y : <add, i32>
    }
  }
  return %sum : i32
}
