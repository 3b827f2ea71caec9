// RUN: %opt --spmdize --fetch-rows --remarks-filter='fetch.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @two_hops(
// CHECK: spmd.batches %{{.*}} via in fetch out
// CHECK: %[[SLOT:.*]] = spmd.neighbor in
// CHECK: spmd.node_row out %{{.*}}[%[[SLOT]]]
// CHECK: graph.foreach %[[K:.*]] in %{{.*}} : <node>
// CHECK-NEXT: spmd.remote_reduce add %{{.*}}[%[[K]]]
func.func @two_hops(%g: !graph.graph, %p: !ints, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %far = graph.incident out %g[%m]
      // expected-remark @below {{the neighbours' rows are fetched in bulk}}
      graph.foreach %f in %far : <edge> {
        %k = graph.target %g[%f]
        graph.reduce add %p[%k], %x : <node, i32>
      }
    }
  }
  return
}

// An edge into the loop's node is in its own in-row, so nothing is fetched.
// CHECK-LABEL: @own_row(
// CHECK-NOT: spmd.batches
// CHECK: spmd.row_contains in
func.func @own_row(%g: !graph.graph, %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %has = graph.has_edge %g[%root, %n]
    graph.assert %has, "no edge"
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: spmd.batches
// CHECK-NOT: spmd.node_row
func.func @near_misses(%g: !graph.graph, %w: !graph.property<edge, i32>, %x: i32,
                       %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %far = graph.incident out %g[%m]
      // expected-remark @below {{because the loop uses its edges and not only their ends}}
      graph.foreach %f in %far : <edge> {
        graph.reduce add %w[%f], %x : <edge, i32>
      }
    }
    %other = graph.incident out %g[%root]
    // expected-remark @below {{this row is read one-sidedly, because its node is no neighbour}}
    graph.foreach %e in %other : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{this test is one-sided, because neither end is a neighbour}}
      %has = graph.has_edge %g[%m, %root]
      graph.assert %has, "no edge"
    }
  }
  return
}
