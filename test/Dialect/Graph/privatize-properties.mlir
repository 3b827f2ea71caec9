// RUN: %opt --privatize-properties --remarks-filter='.*' %s | FileCheck %s

// CHECK-LABEL: @private(
// CHECK: %[[SHARED:.*]] = graph.property
// CHECK: graph.foreach
// CHECK-NEXT: %[[MAP:.*]] = graph.collection : !graph.map<node, i32>
// CHECK: graph.update any %[[MAP]]
// CHECK: graph.update add %[[MAP]]
// CHECK: %[[Y:.*]] = graph.get %[[MAP]]
// CHECK: graph.store %[[SHARED]][%{{.*}}], %[[Y]]
func.func @private(%g: !graph.graph, %m: !graph.node, %x: i32) {
  %shared = graph.property %g : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{'own' is private to an iteration, so it is a local map}}
    %own = graph.property %g {graph.name = "own"} : <node, i32>
    graph.store %own[%m], %x : <node, i32>
    graph.reduce add %own[%n], %x : <node, i32>
    %y = graph.load %own[%m] : <node, i32>
    graph.store %shared[%n], %y : <node, i32>
  }
  return
}

// -----

func.func @private_payload(%g: !graph.graph, %p: !graph.property<node, i32>, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{is private to an iteration, so it is a local map}}
    %own = graph.property %g : <node, i32>
    // expected-error @below {{cannot be the payload of a property that iterations share}}
    graph.reduce min %p[%n], %x : <node, i32> with(%own = %x : <node, i32>)
  }
  return
}
