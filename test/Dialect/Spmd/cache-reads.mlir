// RUN: %opt --spmdize --cache-reads --remarks-filter='cache.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @one_of_two(
// CHECK-SAME: %[[FIXED:[^:]*]]: !graph.property<node, i32> {{[^%]*}}%[[WRITTEN:[^:]*]]: !graph.property<node, i32>
// CHECK: spmd.expose %[[FIXED]]
// CHECK-NEXT: spmd.parallel
// CHECK: spmd.cached_get %[[FIXED]]
// CHECK: spmd.remote_load %[[WRITTEN]]
func.func @one_of_two(%fixed: !ints {graph.name = "fixed"}, %written: !ints,
                      %g: !graph.graph, %up: !graph.property<node, node>) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %m = graph.load %up[%n] : <node, node>
    // expected-remark @below {{'fixed' is read one-sidedly, through a cache}}
    %x = graph.load %fixed[%m] : <node, i32>
    %y = graph.load %written[%m] : <node, i32>
    %sum = arith.addi %x, %y : i32
    graph.store %written[%n], %sum : <node, i32>
  }
  return
}
