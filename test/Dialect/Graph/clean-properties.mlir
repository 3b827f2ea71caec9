// RUN: %opt --clean-properties --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @never_read(
// CHECK-NOT: graph.property %
// A write to NIL still stops the run.
// CHECK: graph.assert
// CHECK-NEXT: graph.reduce min %{{.*}} : <node, i32>{{$}}
func.func @never_read(%g: !graph.graph, %p: !ints, %n: !graph.node, %x: i32) {
  // expected-remark @below {{'dead' is never read, so it is dropped}}
  %dead = graph.property %g {graph.name = "dead"} : <node, i32>
  graph.store %dead[%n], %x : <node, i32>
  graph.reduce min %p[%n], %x : <node, i32> with(%dead = %x : <node, i32>)
  return
}

// CHECK-LABEL: @decides_a_payload(
// CHECK: graph.property %
func.func @decides_a_payload(%g: !graph.graph, %p: !ints, %n: !graph.node, %x: i32) {
  %best = graph.property %g : <node, i32>
  graph.reduce min %best[%n], %x : <node, i32> with(%p = %x : <node, i32>)
  return
}

// CHECK-LABEL: @copies(
// CHECK: graph.swap
// CHECK-NOT: graph.swap
func.func @copies(%g: !graph.graph, %p: !ints {graph.name = "p"}, %x: i32, %c: i1) {
  %next = graph.property %g {graph.name = "next"} : <node, i32>
  %partly = graph.property %g : <node, i32>
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      graph.store %next[%n], %x : <node, i32>
      scf.if %c {
        graph.store %partly[%n], %x : <node, i32>
      }
    }
    // expected-remark @below {{'p' and 'next' trade places in place of a copy}}
    graph.foreach %n in %all : <node> {
      %y = graph.load %next[%n] : <node, i32>
      graph.store %p[%n], %y : <node, i32>
    }
    // The next round needs what this one left in `partly`.
    graph.foreach %n in %all : <node> {
      %y = graph.load %partly[%n] : <node, i32>
      graph.store %p[%n], %y : <node, i32>
    }
  }
  return
}
