// RUN: %opt --forward-loads %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @reused(
// CHECK-SAME: %[[X:[^:]*]]: i32
// CHECK: %[[A:.*]] = graph.load
// CHECK-NOT: graph.load
// CHECK: graph.print "{} {}"(%[[A]], %[[X]] :
func.func @reused(%x: i32, %c: i1, %all: !graph.range<node>, %p: !ints, %q: !ints) {
  graph.foreach %n in %all : <node> {
    %a = graph.load %p[%n] : <node, i32>
    graph.store %q[%n], %x : <node, i32>
    scf.if %c {
      %b = graph.load %p[%n] : <node, i32>
      %d = graph.load %q[%n] : <node, i32>
      graph.print "{} {}"(%b, %d : i32, i32)
    }
  }
  return
}

// Another key may be the same node.
// CHECK-LABEL: @other_key(
// CHECK-COUNT-2: graph.load
func.func @other_key(%m: !graph.node, %all: !graph.range<node>, %p: !ints) {
  graph.foreach %n in %all : <node> {
    %a = graph.load %p[%n] : <node, i32>
    graph.store %p[%m], %a : <node, i32>
    %b = graph.load %p[%n] : <node, i32>
  }
  return
}

// CHECK-LABEL: @written_in_a_branch_or_a_loop(
// CHECK-COUNT-3: graph.load
func.func @written_in_a_branch_or_a_loop(%c: i1, %all: !graph.range<node>, %p: !ints) {
  graph.foreach %n in %all : <node> {
    %a = graph.load %p[%n] : <node, i32>
    scf.if %c {
      graph.reduce add %p[%n], %a : <node, i32>
    }
    %b = graph.load %p[%n] : <node, i32>
    graph.for %m in %all : <node> {
      %d = graph.load %p[%n] : <node, i32>
      graph.reduce add %p[%n], %d : <node, i32>
    }
  }
  return
}
