// RUN: %opt --expand-deferred --spmdize --mirror-reads --update-in-place \
// RUN:   --remarks-filter='update.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// The read moves ahead of the write that it must not see.
// CHECK-LABEL: @own_node(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property
// CHECK-NOT: graph.property %
// CHECK: graph.foreach
// CHECK-NEXT: %[[OLD:.*]] = spmd.load %[[P]]
// CHECK-NEXT: scf.if
// CHECK-NEXT: spmd.store %[[P]]
// CHECK: graph.print "{}"(%[[OLD]]
// CHECK-NOT: graph.swap
func.func @own_node(%p: !ints {graph.name = "p"}, %g: !graph.graph, %x: i32, %c: i1) {
  %later = graph.pending %p : <node, i32>
  %all = graph.nodes %g
  // expected-remark @below {{'p' is updated in place, because no other node reads it during the loop}}
  graph.foreach %n in %all : <node> {
    scf.if %c {
      graph.defer %later[%n], %x : <node, i32>
    }
    %old = graph.load %p[%n] : <node, i32>
    graph.print "{}"(%old : i32)
  }
  graph.commit %later : <node, i32>
  return
}

// CHECK-LABEL: @read_by_neighbours(
// CHECK: graph.swap
func.func @read_by_neighbours(%p: !ints, %g: !graph.graph) {
  %later = graph.pending %p : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.for %e in %row : <edge> {
      %m = graph.target %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.defer %later[%n], %x : <node, i32>
    }
  }
  graph.commit %later : <node, i32>
  return
}

// CHECK-LABEL: @read_before_the_commit(
// CHECK: graph.swap
func.func @read_before_the_commit(%p: !ints, %g: !graph.graph, %x: i32,
                                  %root: !graph.node) -> i32 {
  %later = graph.pending %p : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.defer %later[%n], %x : <node, i32>
  }
  %old = graph.load %p[%root] : <node, i32>
  graph.commit %later : <node, i32>
  return %old : i32
}
