// RUN: %opt --distribute-sets --remarks-filter='.*' %s | FileCheck %s

// CHECK-LABEL: @filled_in_parallel(
// CHECK: %[[FLAGS:.*]] = graph.property %{{.*}} {graph.name = "s"} : <node, i1>
// CHECK-NOT: !graph.set
// CHECK: graph.store %[[FLAGS]]
// CHECK: graph.foreach
// CHECK-NEXT: graph.load %[[FLAGS]]
// CHECK: %[[COUNT:.*]] = graph.foreach {{.*}} = add(
// CHECK: return %[[COUNT]]
func.func @filled_in_parallel(%g: !graph.graph) -> i64 {
  // expected-remark @below {{'s' is spread over the ranks, as one flag per element}}
  %s = graph.collection {graph.name = "s"} : !graph.set<node>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.insert back %s, %n : !graph.set<node>
  }
  %items = graph.items %s : !graph.set<node>
  graph.foreach %n in %items : <node> {
    graph.print "member"
  }
  %size = graph.size %s : !graph.set<node>
  return %size : i64
}

// A loop that only asks for the size must not count each time.
// CHECK-LABEL: @asked_often(
// CHECK: %[[COUNT:.*]] = graph.foreach {{.*}} = add(
// CHECK: graph.update any %[[SIZE:.*]][%{{.*}}], %[[COUNT]]
// CHECK: graph.for %
// CHECK-NEXT: graph.get %[[SIZE]]
func.func @asked_often(%g: !graph.graph) {
  // expected-remark @below {{is spread over the ranks}}
  %s = graph.collection : !graph.set<node>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.insert back %s, %n : !graph.set<node>
  }
  graph.for %n in %all : <node> {
    %size = graph.size %s : !graph.set<node>
  }
  return
}

// CHECK-LABEL: @small(
// CHECK-NOT: graph.property
func.func @small(%g: !graph.graph, %n: !graph.node) {
  %s = graph.collection : !graph.set<node>
  graph.insert back %s, %n : !graph.set<node>
  return
}

// CHECK-LABEL: @counted_meanwhile(
// CHECK-NOT: graph.property
func.func @counted_meanwhile(%g: !graph.graph) {
  %s = graph.collection {graph.name = "s"} : !graph.set<node>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.insert back %s, %n : !graph.set<node>
    // expected-remark @below {{every rank keeps all of 's', because this needs the whole set while it changes}}
    %size = graph.size %s : !graph.set<node>
  }
  return
}

// CHECK-LABEL: @two_graphs(
// CHECK-NOT: graph.property
func.func @two_graphs(%g: !graph.graph, %h: !graph.graph) {
  // expected-remark @below {{because the procedure has several graphs}}
  %s = graph.collection : !graph.set<node>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.insert back %s, %n : !graph.set<node>
  }
  return
}
