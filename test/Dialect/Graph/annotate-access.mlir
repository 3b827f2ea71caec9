// RUN: %opt --annotate-access %s | FileCheck %s

!ints = !graph.property<node, i32>
!pointers = !graph.property<node, node>

// CHECK-LABEL: @rows(
func.func @rows(%g: !graph.graph, %p: !ints, %w: !graph.property<edge, i32>) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // CHECK: graph.load {{.*}} {access = "owned"}
    %0 = graph.load %p[%n] : <node, i32>
    %out = graph.incident out %g[%n]
    graph.foreach %e in %out : <edge> {
      %m = graph.target %g[%e]
      // CHECK: graph.load {{.*}} {access = "owned"}
      %1 = graph.load %w[%e] : <edge, i32>
      // CHECK: graph.reduce {{.*}} {access = "neighbor(out)"}
      graph.reduce add %p[%m], %1 : <node, i32>
      %far = graph.incident out %g[%m]
      graph.foreach %f in %far : <edge> {
        %k = graph.target %g[%f]
        // CHECK: graph.load {{.*}} {access = "anywhere"}
        %2 = graph.load %p[%k] : <node, i32>
      }
    }
    %in = graph.incident in %g[%n]
    graph.for %e in %in : <edge> {
      %m = graph.source %g[%e]
      // CHECK: graph.load {{.*}} {access = "neighbor(in)"}
      %1 = graph.load %w[%e] : <edge, i32>
      // CHECK: graph.store {{.*}} {access = "neighbor(in)"}
      graph.store %p[%m], %1 : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @chains(
func.func @chains(%g: !graph.graph, %root: !graph.node, %p: !ints,
                  %up: !pointers, %moved: !pointers) {
  // CHECK: graph.load {{.*}} {access = "uniform"}
  %0 = graph.load %p[%root] : <node, i32>
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // CHECK: graph.load {{.*}} {access = "owned"}
    // CHECK: graph.load {{.*}} {access = "chain(1)"}
    // CHECK: graph.load {{.*}} {access = "chain(2)"}
    %a = graph.load %up[%n] : <node, node>
    %b = graph.load %up[%a] : <node, node>
    %1 = graph.load %p[%b] : <node, i32>
    // CHECK-COUNT-2: graph.load {{.*}} {access = "uniform"}
    %c = graph.load %up[%root] : <node, node>
    %2 = graph.load %p[%c] : <node, i32>
    // A pointer that the loop writes differs between iterations.
    // CHECK: graph.load {{.*}} {access = "uniform"}
    // CHECK: graph.load {{.*}} {access = "anywhere"}
    %d = graph.load %moved[%root] : <node, node>
    %3 = graph.load %p[%d] : <node, i32>
    graph.store %moved[%n], %b : <node, node>
  }
  return
}
