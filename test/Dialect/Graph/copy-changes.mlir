// RUN: %opt --copy-changes --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @sparse(
// The two may differ before the first round.
// CHECK: %[[CHANGED:.*]] = graph.frontier
// CHECK: graph.foreach
// CHECK:   graph.store %[[CHANGED]]
// CHECK: graph.for %
// CHECK:   graph.reduce min {{.*}} with(%[[CHANGED]] = %true
// CHECK:   graph.store %[[CHANGED]]
// CHECK:   %[[MEMBERS:.*]] = graph.members %[[CHANGED]]
// CHECK:   graph.foreach %{{.*}} in %[[MEMBERS]]
// CHECK:   graph.reset %[[CHANGED]]
func.func @sparse(%g: !graph.graph, %old: !ints, %new: !ints {graph.name = "new"},
                  %some: !graph.range<node>, %x: i32) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %some : <node> {
      graph.reduce min %new[%n], %x : <node, i32>
      graph.store %old[%n], %x : <node, i32>
    }
    // expected-remark @below {{copies only the elements of 'new' that have changed}}
    graph.foreach %n in %all : <node> {
      %y = graph.load %new[%n] : <node, i32>
      graph.store %old[%n], %y : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @dense(
// CHECK-NOT: graph.frontier
func.func @dense(%g: !graph.graph, %old: !ints, %new: !ints, %x: i32) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      graph.reduce add %new[%n], %x : <node, i32>
    }
    graph.foreach %n in %all : <node> {
      %y = graph.load %new[%n] : <node, i32>
      graph.store %old[%n], %y : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @swapped_with_a_third(
// CHECK-NOT: graph.frontier
func.func @swapped_with_a_third(%g: !graph.graph, %old: !ints, %new: !ints, %third: !ints) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.swap %new, %third : <node, i32>
    graph.foreach %n in %all : <node> {
      %y = graph.load %new[%n] : <node, i32>
      graph.store %old[%n], %y : <node, i32>
    }
  }
  return
}
