// RUN: %opt --spmdize --chain-access --remarks-filter='chain.*' %s | FileCheck %s

!pointers = !graph.property<node, node>

// CHECK-LABEL: @depth_2(
// CHECK-SAME: %[[D:[^:]*]]: !graph.property
// CHECK: spmd.superstep {
// CHECK-NEXT: spmd.request %[[ROUTE:.*]] for %[[D]]
// CHECK-NEXT: }
// CHECK-NEXT: spmd.superstep {
// CHECK-NEXT: spmd.reply %[[ROUTE]] with %[[D]] : {{.*}} into %[[D2:.*]] :
// CHECK-NEXT: }
// CHECK-NEXT: spmd.parallel
// CHECK: graph.assert
// CHECK-NEXT: spmd.load %[[D2]]
// CHECK-NOT: remote_load
func.func @depth_2(%d: !pointers, %out: !pointers, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %1 = graph.load %d[%n] : <node, node>
    // expected-remark @below {{depth 2 is evaluated ahead; the loop's chains take 2 supersteps}}
    %2 = graph.load %d[%1] : <node, node>
    graph.store %out[%n], %2 : <node, node>
  }
  return
}

// Request and reply would take 6 rounds.
// CHECK-LABEL: @depth_4(
// CHECK-SAME: %[[D:[^:]*]]: !graph.property
// CHECK: spmd.superstep {
// CHECK-NEXT: spmd.request %[[ONE:.*]] for %[[D]]
// CHECK-NEXT: }
// CHECK-NEXT: spmd.superstep {
// CHECK-NEXT: spmd.forward %[[TWO:.*]] from %[[ONE]] along %[[D]]
// CHECK-NEXT: spmd.reply %[[ONE]] with %[[D]] : {{.*}} into %[[D2:.*]] :
// CHECK-NEXT: }
// CHECK-NEXT: spmd.superstep {
// CHECK-NOT: spmd.superstep
// CHECK: spmd.reply %[[TWO]] with %[[D2]] :
// CHECK-NEXT: }
// CHECK-NEXT: spmd.parallel
// CHECK-NOT: remote_load
func.func @depth_4(%d: !pointers, %out: !pointers, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %1 = graph.load %d[%n] : <node, node>
    // expected-remark @below {{depth 2}}
    %2 = graph.load %d[%1] : <node, node>
    // expected-remark @below {{depth 3}}
    %3 = graph.load %d[%2] : <node, node>
    // expected-remark @below {{depth 4 is evaluated ahead; the loop's chains take 3 supersteps}}
    %4 = graph.load %d[%3] : <node, node>
    graph.store %out[%n], %4 : <node, node>
  }
  return
}

// The chain becomes a property of the neighbour, which mirrors can serve.
// CHECK-LABEL: @from_a_neighbour(
// CHECK: spmd.reply {{.*}} into %[[VALUE:.*]] : !graph.property<node, f64>
// CHECK: %[[M:.*]] = spmd.node %{{.*}}[%{{.*}}]
// CHECK: spmd.remote_load %[[VALUE]]
func.func @from_a_neighbour(%d: !pointers, %p: !graph.property<node, f64>, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %1 = graph.load %d[%m] : <node, node>
      // expected-remark @below {{depth 2}}
      %2 = graph.load %p[%1] : <node, f64>
      graph.print "{}"(%2 : f64)
    }
  }
  return
}

// CHECK-LABEL: @writes_what_it_chases(
// CHECK-NOT: spmd.superstep
// CHECK: spmd.remote_load
func.func @writes_what_it_chases(%d: !pointers {graph.name = "d"}, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %1 = graph.load %d[%n] : <node, node>
    // expected-remark @below {{this chain is not evaluated ahead, because the loop writes 'd'}}
    %2 = graph.load %d[%1] : <node, node>
    graph.store %d[%n], %2 : <node, node>
  }
  return
}
