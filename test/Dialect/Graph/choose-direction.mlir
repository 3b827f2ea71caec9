// RUN: %opt --raise-loops --choose-schedules --choose-direction \
// RUN:   --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @offer(
// CHECK: %[[F:.*]] = graph.frontier
// A round pulls only if the least and the greatest offer agree.
// CHECK: %[[SURVEY:.*]]:3 = graph.foreach {{.*}} = add({{.*}} = min({{.*}} = max(
// CHECK: arith.cmpi eq, %[[SURVEY]]#1, %[[SURVEY]]#2
// CHECK: scf.if
// CHECK:   graph.foreach %[[N:.*]] in
// CHECK:     graph.incident in %{{.*}}[%[[N]]]
// CHECK:     %[[FOUND:.*]]:2 = graph.foreach {{.*}} = or(
// CHECK:       graph.load %[[F]]
// CHECK:     scf.if %[[FOUND]]#0
// CHECK:       graph.reduce min %{{.*}}[%[[N]]], {{.*}} = %[[FOUND]]#1
// CHECK: } else {
// CHECK:   graph.incident out
func.func @offer(%g: !graph.graph, %old: !ints, %new: !ints,
                 %parent: !graph.property<node, node>) {
  %f = graph.frontier %g
  %members = graph.members %f
  // expected-remark @below {{a round with many members pulls}}
  graph.foreach %n in %members : <node> {
    %x = graph.load %old[%n] : <node, i32>
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      graph.reduce min %new[%m], %x : <node, i32> with(%parent = %n : <node, node>)
    }
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: graph.incident in
func.func @near_misses(%g: !graph.graph, %p: !ints, %w: !graph.property<edge, i32>,
                       %flags: !graph.property<node, i1>, %x: i32, %j: index, %k: index) {
  %f = graph.frontier %g
  %members = graph.members %f
  scf.for %i = %j to %k step %k {
    graph.foreach %n in %members : <node> {
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.target %g[%e]
        // expected-remark @below {{always pushes, because here it matters which edge leads to a node, or how many do}}
        graph.reduce add %p[%m], %x : <node, i32>
      }
    }
    graph.foreach %n in %members : <node> {
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.target %g[%e]
        %length = graph.load %w[%e] : <edge, i32>
        // expected-remark @below {{always pushes}}
        graph.reduce min %p[%m], %length : <node, i32>
      }
    }
    graph.foreach %n in %members : <node> {
      %on = graph.load %flags[%n] : <node, i1>
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.target %g[%e]
        // expected-remark @below {{always pushes}}
        scf.if %on {
          graph.store %p[%m], %x : <node, i32>
        }
      }
    }
  }
  return
}

// -----

!ints = !graph.property<node, i32>

// A repeated sum into all neighbours becomes a gather, which can use tiles.
// CHECK-LABEL: @scatter(
// CHECK: graph.foreach %[[N:.*]] in
// CHECK:   graph.incident in %{{.*}}[%[[N]]]
// CHECK:   %[[SUM:.*]] = graph.foreach {{.*}} = add({{.*}}tiled
// CHECK:     %[[FROM:.*]] = graph.source
// CHECK:     graph.load %{{.*}}[%[[FROM]]]
// CHECK:   graph.reduce add %{{.*}}[%[[N]]], %[[SUM]]
func.func @scatter(%g: !graph.graph, %p: !ints, %q: !ints, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    // expected-remark @below {{the loop pulls}}
    graph.foreach %n in %all : <node> {
      %term = graph.load %p[%n] : <node, i32>
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.target %g[%e]
        graph.reduce add %q[%m], %term : <node, i32>
      }
    }
  }
  return
}
