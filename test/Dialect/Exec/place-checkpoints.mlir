// RUN: %opt --spmdize --convert-loops-to-scf --place-checkpoints \
// RUN:   --place-checkpoints %s | FileCheck %s

!ints = !graph.property<node, i32>

// What is only read, dead, or known from the parameters is not saved.
// CHECK-LABEL: @live(
// CHECK-SAME: %[[OUT:[^ ]*]]: !graph.property<node, i32>, %[[ROUNDS:[^ ]*]]: i32)
// CHECK: %[[DRAWN:.*]] = graph.uniform
// CHECK: memref.store %[[DRAWN]], %[[CELL:.*]][]
// CHECK: %[[R:.*]]:2 = exec.resume 0 handles(%[[OUT]] : !graph.property<node, i32>) values({{.*}} : i32, f64)
// CHECK-NEXT: memref.store %[[R]]#1, %[[CELL]][]
// CHECK-NEXT: scf.for %[[I:.*]] = %[[R]]#0 to %[[ROUNDS]]
// CHECK-NEXT: %[[NOW:.*]] = memref.load %[[CELL]][]
// CHECK-NEXT: exec.checkpoint %[[I]], %[[NOW]]
// CHECK-NOT: exec.resume
// CHECK-NOT: exec.checkpoint
// CHECK: %[[LAST:.*]] = memref.load %[[CELL]][]
// CHECK-NEXT: return %[[LAST]]
func.func @live(%g: !graph.graph, %in: !ints, %out: !ints, %rounds: i32) -> f64
    attributes {graph.entry} {
  %zero = arith.constant 0 : i32
  %one = arith.constant 1 : i32
  %all = graph.nodes %g
  %dead = graph.property %g : <node, i32>
  graph.foreach %n in %all : <node> {
    graph.store %dead[%n], %one : <node, i32>
  }
  %drawn = graph.uniform
  %step = arith.addi %rounds, %one : i32
  scf.for %i = %zero to %rounds step %one : i32 {
    scf.for %j = %zero to %rounds step %step : i32 {
      graph.foreach %n in %all : <node> {
        %x = graph.load %in[%n] : <node, i32>
        graph.store %out[%n], %x : <node, i32>
      }
    }
  }
  return %drawn : f64
}

// -----

// The ranks do not meet in this loop.
// CHECK-LABEL: @scalar(
// CHECK-NOT: exec.resume
func.func @scalar(%rounds: i32) -> i32 attributes {graph.entry} {
  %one = arith.constant 1 : i32
  %power = scf.for %i = %one to %rounds step %one iter_args(%p = %one) -> i32 : i32 {
    %next = arith.addi %p, %p : i32
    scf.yield %next : i32
  }
  return %power : i32
}
