// RUN: %opt --spmdize --remote-to-rma --remarks-filter='.*rma' %s \
// RUN:   | FileCheck %s --implicit-check-not=spmd.remote_

!ints = !graph.property<node, i32>

// CHECK-LABEL: @parallel(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32> {{[^%]*}}%[[Q:[^:]*]]: !graph.property<node, i32> {{[^%]*}}%[[R:[^:]*]]: !graph.property<node, i32>
// CHECK-COUNT-3: spmd.expose
// CHECK-NEXT: spmd.parallel
// CHECK: %[[AT:.*]] = spmd.locate
// CHECK-NEXT: spmd.get %[[P]][%[[AT]]]
// CHECK-NEXT: spmd.put %[[Q]][%[[AT]]]
// CHECK-NEXT: spmd.accumulate add %[[R]][%[[AT]]]
// Another rank may be reducing into the same element.
// CHECK-NEXT: %[[OWN:.*]] = spmd.own_address
// CHECK-NEXT: spmd.accumulate add %[[R]][%[[OWN]]]
// No other rank reduces into this one.
// CHECK-NEXT: spmd.reduce add
func.func @parallel(%p: !ints {graph.name = "p"}, %q: !ints {graph.name = "q"}, %r: !ints,
                    %own: !ints, %g: !graph.graph, %up: !graph.property<node, node>) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %m = graph.load %up[%n] : <node, node>
    // expected-remark @below {{one one-sided read per access to 'p'}}
    %x = graph.load %p[%m] : <node, i32>
    // expected-remark @below {{one one-sided write per access to 'q'}}
    graph.store %q[%m], %x : <node, i32>
    // expected-remark @below {{one one-sided write}}
    graph.reduce add %r[%m], %x : <node, i32>
    graph.reduce add %r[%n], %x : <node, i32>
    graph.reduce add %own[%n], %x : <node, i32>
  }
  return
}

// CHECK-LABEL: @replicated(
// CHECK-NOT: spmd.expose
// CHECK: %[[INDEX:.*]] = spmd.find
// CHECK: scf.if
// CHECK-NEXT: spmd.reduce add %{{.*}}[%[[INDEX]]]
func.func @replicated(%p: !ints, %g: !graph.graph, %n: !graph.node, %x: i32) {
  graph.reduce add %p[%n], %x : <node, i32>
  return
}

// CHECK-LABEL: @frontier(
// CHECK: spmd.put %[[F:[0-9]+]]
// CHECK: spmd.rescan %[[F]]
func.func @frontier(%g: !graph.graph, %root: !graph.node) {
  %f = graph.frontier %g
  %yes = arith.constant true
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{one one-sided write}}
    graph.store %f[%root], %yes : <node, i1>
  }
  return
}
