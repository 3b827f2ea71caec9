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

// CHECK-LABEL: @nested_conditions(
// CHECK: %[[TERM:.*]] = graph.property %
// CHECK-NOT: graph.property %
// CHECK: %[[BOTH:.*]] = arith.andi
// CHECK: graph.store %[[TERM]][%{{.*}}], %[[BOTH]]
// CHECK: %[[FLAG:.*]] = graph.load %[[TERM]]
// CHECK-NEXT: scf.if %[[FLAG]]
// CHECK-NEXT: graph.reduce
func.func @nested_conditions(%g: !graph.graph, %p: !reals, %q: !reals,
                             %low: f64, %high: f64) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, f64>
      %above = arith.cmpf ogt, %x, %low : f64
      scf.if %above {
        %below = arith.cmpf olt, %x, %high : f64
        // expected-remark @below {{this is computed once per node, not once per edge}}
        scf.if %below {
          graph.reduce add %q[%n], %low : <node, f64>
        }
      }
    }
  }
  return
}

// The outer condition guards a division, which therefore stays behind it.
// CHECK-LABEL: @guarded_division(
// CHECK-NOT: arith.andi
// CHECK: scf.if
// CHECK: arith.divsi
func.func @guarded_division(%g: !graph.graph, %p: !graph.property<node, i32>,
                            %q: !reals, %k: i32, %one: f64) {
  %zero = arith.constant 0 : i32
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      // expected-remark @below {{this is computed once per node, not once per edge}}
      %positive = arith.cmpi sgt, %x, %zero : i32
      scf.if %positive {
        %ratio = arith.divsi %k, %x : i32
        %large = arith.cmpi sgt, %ratio, %x : i32
        scf.if %large {
          graph.reduce add %q[%n], %one : <node, f64>
        }
      }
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
