// RUN: %opt --expand-traversals --remarks-filter='.*' %s \
// RUN:   | FileCheck %s --implicit-check-not=graph.bfs --implicit-check-not=graph.dfs

!ints = !graph.property<node, i32>

// CHECK-LABEL: @levels(
// CHECK: graph.assert %{{.*}}, "traversal from NIL"
// CHECK: %[[REACHED:.*]] = graph.frontier
// CHECK: %[[LEVEL:.*]] = graph.frontier
// CHECK: %[[NEXT:.*]] = graph.frontier
// CHECK-NOT: "depth"
// CHECK: scf.while
// CHECK:   graph.incident in
// CHECK:   graph.reduce or %[[REACHED]]{{.*}} with(%[[NEXT]] =
// CHECK-NOT: graph.save
// CHECK:   graph.swap %[[LEVEL]], %[[NEXT]]
func.func @levels(%g: !graph.graph, %root: !graph.node, %p: !ints, %x: i32) {
  // expected-remark @below {{all ranks visit each level together}}
  graph.bfs in %g from %root forward {
  ^bb0(%level: !graph.range<node>):
    graph.foreach %n in %level : <node> {
      graph.store %p[%n], %x : <node, i32>
    }
    graph.yield
  }
  return
}

// CHECK-LABEL: @way_back(
// CHECK: %[[DEPTH:.*]] = graph.property %{{.*}} {graph.name = "depth"}
// CHECK: scf.while
// CHECK:   graph.save %[[LEVEL:.*]]
// CHECK: scf.while
// CHECK:   graph.restore %[[LEVEL]]
// CHECK:   graph.incident in
// CHECK:   graph.load %[[DEPTH]]
// CHECK:   scf.if
// CHECK-NEXT: graph.reduce add
func.func @way_back(%g: !graph.graph, %root: !graph.node, %p: !ints, %x: i32) {
  // expected-remark @below {{all ranks visit each level together}}
  graph.bfs out %g from %root forward {
  ^bb0(%level: !graph.range<node>):
    graph.yield
  } backward {
  ^bb0(%level: !graph.range<node>):
    graph.foreach %n in %level : <node> {
      %up = graph.up_edges %level[%n]
      graph.foreach %e in %up : <edge> {
        graph.reduce add %p[%n], %x : <node, i32>
      }
    }
    graph.yield
  }
  return
}

// CHECK-LABEL: @one_per_iteration(
// CHECK-NOT: graph.frontier
// CHECK: graph.foreach
// CHECK:   graph.collection : !graph.seq<node>
// CHECK:   graph.collection : !graph.map<node, i32>
// CHECK:   scf.while
func.func @one_per_iteration(%g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{one rank runs each such traversal, because it is inside a parallel loop}}
    graph.bfs out %g from %n forward {
    ^bb0(%level: !graph.range<node>):
      graph.yield
    }
  }
  return
}

// CHECK-LABEL: @depth_first(
// CHECK: %[[STACK:.*]] = graph.collection : !graph.seq<node>
// CHECK: scf.while
// CHECK:   graph.print "enter"
// CHECK:   graph.edge_at out
// CHECK:   graph.insert back %[[STACK]]
// CHECK:   graph.print "leave"
// CHECK:   graph.pop back %[[STACK]]
func.func @depth_first(%g: !graph.graph, %root: !graph.node) {
  graph.dfs out %g from %root forward {
  ^bb0(%n: !graph.node):
    graph.print "enter"
    graph.yield
  } backward {
  ^bb0(%n: !graph.node):
    graph.print "leave"
    graph.yield
  }
  return
}
