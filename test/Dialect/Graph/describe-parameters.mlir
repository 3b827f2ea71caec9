// RUN: %opt --describe-parameters %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @entry(
// CHECK-SAME: !graph.node,
// CHECK-SAME: i32> {graph.access = "r"},
// CHECK-SAME: i32> {graph.access = "w"},
// CHECK-SAME: i32> {graph.access = "rw"},
// CHECK-SAME: i32> {graph.access = ""},
// CHECK-SAME: i32> {graph.access = "rw"},
// CHECK-SAME: set<node>> {graph.access = "rw"})
func.func @entry(%n: !graph.node, %read: !ints, %written: !ints, %reduced: !ints,
                 %unused: !ints, %described: !ints {graph.access = "rw"},
                 %sets: !graph.property<node, set<node>>) attributes {graph.entry} {
  %x = graph.load %read[%n] : <node, i32>
  graph.store %written[%n], %x : <node, i32>
  graph.reduce add %reduced[%n], %x : <node, i32>
  %set = graph.element %sets[%n] : <node, set<node>>
  graph.insert back %set, %n : !graph.set<node>
  return
}

// CHECK-LABEL: @helper(
// CHECK-NOT: graph.access
func.func @helper(%p: !ints) {
  return
}
