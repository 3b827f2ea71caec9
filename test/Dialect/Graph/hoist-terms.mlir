// RUN: %opt --hoist-terms --remarks-filter='.*' %s | FileCheck %s

!reals = !graph.property<node, f64>

// CHECK-LABEL: @share(
// CHECK: %[[TERM:.*]] = graph.property
// CHECK: graph.foreach %[[N:.*]] in
// CHECK:   graph.degree out %{{.*}}[%[[N]]]
// CHECK:   %[[SHARE:.*]] = arith.divf
// CHECK:   graph.store %[[TERM]][%[[N]]], %[[SHARE]]
// CHECK: %[[M:.*]] = graph.source
// CHECK-NEXT: graph.load %[[TERM]][%[[M]]]
// CHECK-NEXT: graph.reduce
func.func @share(%g: !graph.graph, %p: !reals, %q: !reals) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, f64>
      %degree = graph.degree out %g[%m]
      %real = arith.sitofp %degree : i32 to f64
      // expected-remark @below {{this is computed once per node, not once per edge}}
      %share = arith.divf %x, %real : f64
      graph.reduce add %q[%n], %share : <node, f64>
    }
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: graph.property %
func.func @near_misses(%g: !graph.graph, %p: !reals, %q: !reals, %k: f64,
                       %ints: !graph.property<node, i32>, %one: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %own = graph.load %p[%n] : <node, f64>
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, f64>
      %cheap = arith.addf %x, %k : f64
      %of_both = arith.divf %x, %own : f64
      %written = graph.load %q[%m] : <node, f64>
      %changing = arith.divf %written, %k : f64
      %divisor = graph.load %ints[%m] : <node, i32>
      %may_fail = arith.divsi %one, %divisor : i32
      graph.print "{} {} {}"(%cheap, %of_both, %may_fail : f64, f64, i32)
      graph.store %q[%n], %changing : <node, f64>
    }
  }
  return
}
