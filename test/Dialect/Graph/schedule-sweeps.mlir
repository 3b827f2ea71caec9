// RUN: %opt --schedule-sweeps=schedule=dag %s | FileCheck %s
// RUN: gm-opt --split-input-file --schedule-sweeps --remarks-filter='.*' %s 2>&1 \
// RUN:   | FileCheck %s --check-prefix=SERIAL --implicit-check-not=graph.sweep
// RUN: not gm-opt --schedule-sweeps=schedule=best %s 2>&1 | FileCheck %s --check-prefix=BAD

// SERIAL: this loop runs in id order; --sweep=chromatic, dag or laika would run it in parallel
// BAD: the schedules are serial, chromatic, dag and laika, not 'best'

!ints = !graph.property<node, i32>

// CHECK-LABEL: @relax(
// CHECK-SAME: %[[START:[^:]*]]: i32
// CHECK: %[[ORDER:.*]] = graph.sweep dag
// CHECK: graph.foreach {{.*}} in %[[ORDER]] {{.*}} max(%[[START]] : i32)
// CHECK: arith.constant -2147483648
// CHECK: graph.accumulate
func.func @relax(%g: !graph.graph, %p: !ints, %start: i32) -> i32 {
  %all = graph.nodes %g
  %most = graph.for %n in %all : <node> carry(%seen = %start : i32) {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.reduce add %p[%n], %x : <node, i32>
    }
    %mine = graph.load %p[%n] : <node, i32>
    %more = arith.cmpi sgt, %mine, %seen : i32
    %next = arith.select %more, %mine, %seen : i32
    graph.yield %next : i32
  }
  return %most : i32
}

// No node reads what another writes, so any order will do.
// CHECK-LABEL: @independent(
// CHECK-NOT: graph.sweep
// CHECK: graph.foreach
func.func @independent(%g: !graph.graph, %p: !ints, %x: i32) {
  %all = graph.nodes %g
  graph.for %n in %all : <node> {
    graph.store %p[%n], %x : <node, i32>
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: graph.foreach
func.func @near_misses(%g: !graph.graph, %p: !ints, %q: !graph.property<node, node>,
                       %one: i32, %half: f64, %root: !graph.node) -> (i32, f64, i32) {
  %all = graph.nodes %g
  // expected-remark @below {{a variable depends on the order}}
  %count = graph.for %n in %all : <node> carry(%i = %one : i32) {
    graph.store %p[%n], %i : <node, i32>
    %next = arith.addi %i, %one : i32
    graph.yield %next : i32
  }
  // expected-remark @below {{a variable depends on the order}}
  %sum = graph.for %n in %all : <node> carry(%s = %half : f64) {
    graph.store %p[%n], %one : <node, i32>
    %next = arith.addf %s, %half : f64
    graph.yield %next : f64
  }
  // expected-remark @below {{a variable depends on the order}}
  %doubled = graph.for %n in %all : <node> carry(%i = %one : i32) {
    graph.store %p[%n], %one : <node, i32>
    %next = arith.addi %i, %i : i32
    graph.yield %next : i32
  }
  graph.for %n in %all : <node> {
    // expected-remark @below {{it writes more than its own node}}
    graph.store %p[%root], %one : <node, i32>
  }
  graph.for %n in %all : <node> {
    %far = graph.load %q[%n] : <node, node>
    // expected-remark @below {{it looks beyond its neighbours}}
    %x = graph.load %p[%far] : <node, i32>
    graph.store %p[%n], %x : <node, i32>
  }
  graph.for %n in %all : <node> {
    // expected-remark @below {{it looks beyond its neighbours}}
    %x = graph.load %p[%root] : <node, i32>
    graph.store %p[%n], %x : <node, i32>
  }
  graph.for %n in %all : <node> {
    // expected-remark @below {{its order shows in what it prints or draws}}
    %x = graph.uniform
    graph.store %p[%n], %one : <node, i32>
  }
  return %count, %sum, %doubled : i32, f64, i32
}
