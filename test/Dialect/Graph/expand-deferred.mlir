// RUN: %opt --expand-deferred %s | FileCheck %s --implicit-check-not=graph.defer

!ints = !graph.property<node, i32>

// CHECK-LABEL: @every_element(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property
// CHECK: %[[NEXT:.*]] = graph.property %{{.*}} {graph.name = "next p"}
// CHECK-NOT: graph.load
// CHECK: graph.store %[[NEXT]]
// CHECK: graph.swap %[[P]], %[[NEXT]]
func.func @every_element(%p: !ints {graph.name = "p"}, %g: !graph.graph, %x: i32) {
  %later = graph.pending %p : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.defer %later[%n], %x : <node, i32>
  }
  graph.commit %later : <node, i32>
  return
}

// CHECK-LABEL: @some_elements(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property
// CHECK: graph.foreach %[[N:.*]] in
// CHECK-NEXT: %[[OLD:.*]] = graph.load %[[P]][%[[N]]]
// CHECK-NEXT: graph.store %[[NEXT:.*]][%[[N]]], %[[OLD]]
// CHECK: scf.if
// CHECK-NEXT: graph.store %[[NEXT]]
// CHECK: graph.swap %[[P]], %[[NEXT]]
func.func @some_elements(%p: !ints, %g: !graph.graph, %x: i32, %c: i1) {
  %later = graph.pending %p : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    scf.if %c {
      graph.defer %later[%n], %x : <node, i32>
    }
  }
  graph.commit %later : <node, i32>
  return
}

// CHECK-LABEL: @few_elements(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property
// CHECK-NOT: graph.property %
// CHECK: %[[MAP:.*]] = graph.collection : !graph.map<node, i32>
// CHECK: graph.update any %[[MAP]]
// CHECK: graph.items %[[MAP]]
// CHECK: %[[VALUE:.*]] = graph.get %[[MAP]]
// CHECK-NEXT: graph.store %[[P]][%{{.*}}], %[[VALUE]]
func.func @few_elements(%p: !ints, %g: !graph.graph, %x: i32, %s: !graph.set<node>) {
  %later = graph.pending %p : <node, i32>
  %some = graph.items %s : !graph.set<node>
  graph.foreach %n in %some : <node> {
    graph.defer %later[%n], %x : <node, i32>
  }
  graph.commit %later : <node, i32>
  return
}
