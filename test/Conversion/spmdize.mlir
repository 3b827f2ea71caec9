// RUN: %opt --spmdize --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @ownership(
// CHECK-SAME: attributes {spmd.distributed}
// CHECK: spmd.remote_load
// CHECK: spmd.parallel {
// CHECK:   %[[OWNED:.*]] = spmd.owned
// CHECK:   graph.foreach %[[SLOT:.*]] in %[[OWNED]]
// CHECK:     spmd.store %{{.*}}[%[[SLOT]]]
// CHECK:     %[[ROW:.*]] = spmd.row out %{{.*}}[%[[SLOT]]]
// CHECK:     graph.foreach %[[AT:.*]] in %[[ROW]]
// CHECK:       %[[FAR:.*]] = spmd.neighbor out %{{.*}}[%[[AT]]]
// CHECK:       %[[M:.*]] = spmd.node %{{.*}}[%[[FAR]]]
// CHECK:       spmd.load %{{.*}}[%[[AT]]] : <edge, i32>
// CHECK:       spmd.remote_reduce min %{{.*}}[%[[M]]]
func.func @ownership(%g: !graph.graph, %p: !ints, %w: !graph.property<edge, i32>,
                     %root: !graph.node) {
  %x = graph.load %p[%root] : <node, i32>
  %all = graph.nodes %g
  // expected-remark @below {{each rank runs the items that it owns}}
  graph.foreach %n in %all : <node> {
    graph.store %p[%n], %x : <node, i32>
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %y = graph.load %w[%e] : <edge, i32>
      graph.reduce min %p[%m], %y : <node, i32>
    }
  }
  return
}

// A sum's initial value counts once. A rank that never wrote an `any` loses.
// CHECK-LABEL: @accumulators(
// CHECK-SAME: %[[X:[^:]*]]: i32
// CHECK: graph.foreach {{.*}} = add(%c0_i32 : i32), {{.*}} = max(%[[X]] : i32)
// CHECK: %[[ALL:.*]]:4 = spmd.all_reduce
// CHECK-SAME: [!graph.acc<add, i32>, !graph.acc<max, i32>, !graph.acc<or, i1, i32>]
// CHECK: %[[SUM:.*]] = arith.addi %[[X]], %[[ALL]]#0
// CHECK: return %[[SUM]], %[[ALL]]#1, %[[ALL]]#3
func.func @accumulators(%x: i32, %y: i32, %g: !graph.graph) -> (i32, i32, i32) {
  %all = graph.nodes %g
  %r:3 = graph.foreach %n in %all : <node>
      reduce(%a = add(%x : i32), %b = max(%x : i32), %c = any(%x : i32)) {
    graph.accumulate %a, %y : <add, i32>
    graph.accumulate %b, %y : <max, i32>
    graph.accumulate %c, %y : <any, i32>
  }
  return %r#0, %r#1, %r#2 : i32, i32, i32
}

// CHECK-LABEL: @collections(
// CHECK: spmd.share %[[TO:.*]] : !graph.seq<node>
// CHECK: spmd.parallel
// CHECK:   spmd.find
// CHECK:   scf.if
// CHECK:     spmd.iteration
// CHECK: spmd.merge %[[TO]]
func.func @collections(%g: !graph.graph, %from: !graph.set<node>, %to: !graph.seq<node>) {
  %items = graph.items %from : !graph.set<node>
  graph.foreach %n in %items : <node> {
    graph.insert back %to, %n : !graph.seq<node>
  }
  return
}

// No rank owns NIL. The second sequence cannot hold it.
// CHECK-LABEL: @nil_as_an_item(
// CHECK: %[[HAS:.*]] = graph.contains
// CHECK-NEXT: scf.if %[[HAS]] {
// CHECK-NEXT: graph.foreach
// CHECK: } else {
// CHECK-NEXT: spmd.parallel
// CHECK-NOT: graph.contains
func.func @nil_as_an_item(%g: !graph.graph, %any: !graph.seq<node>, %m: !graph.node,
                          %nodes: !graph.seq<node>) {
  graph.insert back %any, %m : !graph.seq<node>
  %first = graph.items %any : !graph.seq<node>
  graph.foreach %n in %first : <node> {
    graph.print "item"
  }
  %all = graph.nodes %g
  graph.for %n in %all : <node> {
    graph.insert back %nodes, %n : !graph.seq<node>
  }
  %second = graph.items %nodes : !graph.seq<node>
  graph.foreach %n in %second : <node> {
    graph.print "item"
  }
  return
}

// CHECK-LABEL: @others_collections(
// CHECK: spmd.replicate
// CHECK-NEXT: spmd.parallel
func.func @others_collections(%g: !graph.graph, %root: !graph.node,
                              %sets: !graph.property<node, set<node>> {graph.name = "sets"}) {
  %all = graph.nodes %g
  // expected-remark @below {{each rank runs the items that it owns}}
  // expected-remark @below {{every rank gets all of 'sets', because the loop reads other nodes' collections}}
  graph.foreach %n in %all : <node> {
    %set = graph.element %sets[%root] : <node, set<node>>
    %has = graph.contains %set, %n : !graph.set<node>
    graph.assert %has, "missing"
  }
  return
}

// CHECK-LABEL: @sequential(
// CHECK-NOT: spmd.parallel
func.func @sequential(%g: !graph.graph,
                      %queue: !graph.seq<node> {graph.name = "queue"}) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{runs sequentially, because it needs all of 'queue' while changing it}}
    %m = graph.pop front %queue : !graph.seq<node>
  }
  return
}

// Each rank takes a block of the integers.
// CHECK-LABEL: @integers(
// CHECK: spmd.parallel
// CHECK: %[[FIRST:.*]], %[[COUNT:.*]] = spmd.block
// CHECK: graph.interval %[[COUNT]]
// CHECK: arith.addi {{.*}}%[[FIRST]]
func.func @integers(%k: i64) {
  %range = graph.interval %k
  graph.foreach %i in %range : <i64> {
    graph.print "{}"(%i : i64)
  }
  return
}

// -----

func.func @call() {
  // expected-error @below {{cannot be distributed; run --inline first}}
  func.call @call() : () -> ()
  return
}

// -----

func.func @traversal(%g: !graph.graph, %n: !graph.node) {
  // expected-error @below {{cannot be distributed; run --expand-traversals first}}
  graph.dfs out %g from %n forward {
  ^bb0(%m: !graph.node):
    graph.yield
  }
  return
}

// -----

func.func @deferred(%p: !graph.property<node, i32>) {
  // expected-error @below {{cannot be distributed; run --expand-deferred first}}
  %later = graph.pending %p : <node, i32>
  graph.commit %later : <node, i32>
  return
}

// -----

func.func @private(%g: !graph.graph, %all: !graph.range<node>) {
  graph.foreach %n in %all : <node> {
    // expected-error @below {{cannot be distributed; run --privatize-properties first}}
    %p = graph.property %g : <node, i32>
  }
  return
}

// -----

// expected-error @below {{has a property but no graph}}
func.func @no_graph(%p: !graph.property<node, i32>) {
  return
}
