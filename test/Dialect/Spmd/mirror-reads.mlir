// RUN: %opt --spmdize --mirror-reads --remarks-filter='mirror.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @rounds(
// CHECK-SAME: %[[FIXED:[^:]*]]: !graph.property<edge, i32>, %[[P:[^:]*]]: !graph.property<node, i32>
// CHECK: spmd.refresh %[[FIXED]]
// CHECK-NEXT: graph.for
// CHECK-NEXT: spmd.refresh %[[P]]
// CHECK: %[[SLOT:.*]] = spmd.neighbor in
// CHECK: %[[MIRROR:.*]] = spmd.edge_mirror
// CHECK: spmd.load %[[FIXED]][%[[MIRROR]]]
// CHECK: spmd.load %[[P]][%[[SLOT]]]
func.func @rounds(%fixed: !graph.property<edge, i32>, %p: !ints {graph.name = "p"},
                  %g: !graph.graph) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      %row = graph.incident in %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.source %g[%e]
        // expected-remark @below {{come from mirrors, refreshed once for all rounds}}
        %x = graph.load %fixed[%e] : <edge, i32>
        // expected-remark @below {{neighbours' values of 'p' come from mirrors, refreshed before the loop}}
        %y = graph.load %p[%m] : <node, i32>
        %sum = arith.addi %x, %y : i32
        graph.reduce min %p[%n], %sum : <node, i32>
      }
    }
  }
  return
}

// CHECK-LABEL: @written_remotely(
// CHECK-NOT: spmd.refresh
// CHECK: spmd.remote_load
func.func @written_remotely(%g: !graph.graph, %p: !ints, %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{read one-sidedly, because the loop also writes them that way}}
      %y = graph.load %p[%m] : <node, i32>
      graph.store %p[%root], %y : <node, i32>
    }
  }
  return
}
