// RUN: %opt --spmdize --mirror-reads --pack-flags --remarks-filter='pack.*' %s \
// RUN:   | FileCheck %s

!flags = !graph.property<node, i1>

// CHECK-LABEL: @all_nodes(
// CHECK: spmd.refresh %[[P:[^ ]*]]
// CHECK: %[[WORDS:.*]] = exec.pack_flags %[[P]]
// CHECK: %[[SLOT:.*]] = spmd.neighbor out
// CHECK: %[[NUMBER:.*]] = arith.shrui %[[SLOT]], %c6
// CHECK: memref.load %[[WORDS]][%[[NUMBER]]]
// CHECK-NOT: spmd.load
func.func @all_nodes(%p: !flags, %q: !flags, %g: !graph.graph) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{are read as bits}}
      %flag = graph.load %p[%m] : <node, i1>
      graph.reduce or %q[%n], %flag : <node, i1>
    }
  }
  return
}

// CHECK-LABEL: @written(
// CHECK-NOT: exec.pack_flags
func.func @written(%p: !flags, %q: !flags, %g: !graph.graph) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{stay bytes, because the loop writes them}}
      %flag = graph.load %p[%m] : <node, i1>
      graph.reduce or %p[%n], %flag : <node, i1>
    }
  }
  return
}

// CHECK-LABEL: @few_nodes(
// CHECK-NOT: exec.pack_flags
func.func @few_nodes(%p: !flags, %q: !flags, %g: !graph.graph) {
  %frontier = graph.frontier %g
  %nodes = graph.members %frontier
  graph.foreach %n in %nodes : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %flag = graph.load %p[%m] : <node, i1>
      graph.reduce or %q[%n], %flag : <node, i1>
    }
  }
  return
}
