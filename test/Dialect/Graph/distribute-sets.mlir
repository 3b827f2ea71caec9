// RUN: %opt --distribute-sets --remarks-filter='.*' %s | FileCheck %s

// CHECK-LABEL: @filled_in_parallel(
// CHECK: %[[FLAGS:.*]] = graph.property %{{.*}} {graph.name = "s"} : <node, i1>
// CHECK-NOT: !graph.set
// CHECK: graph.store %[[FLAGS]]
// CHECK: %[[COUNT:.*]] = graph.foreach {{.*}} = add(
// CHECK: graph.update any %[[SIZE:.*]][%{{.*}}], %[[COUNT]]
// CHECK: graph.foreach
// CHECK-NEXT: graph.load %[[FLAGS]]
// CHECK: graph.get %[[SIZE]]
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
