// RUN: %opt --spmdize --solo-regions %s | FileCheck %s

func.func @outside(%g: !graph.graph, %cell: memref<1xi32>, %i: index, %one: i32) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %view = memref.cast %cell : memref<1xi32> to memref<?xi32>
    // expected-error @below {{cannot be distributed: it may write memory from outside its parallel loop}}
    memref.store %one, %view[%i] : memref<?xi32>
  }
  return
}

// -----

func.func @atomic(%g: !graph.graph, %cell: !llvm.ptr, %one: i32) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    // expected-error @below {{cannot be distributed}}
    %old = llvm.atomicrmw add %cell, %one monotonic : !llvm.ptr, i32
  }
  return
}

// -----

// An iteration may read such memory, and write its own.
// CHECK-LABEL: @own(
// CHECK: spmd.parallel
func.func @own(%g: !graph.graph, %cell: memref<i32>) {
  %nodes = graph.nodes %g
  graph.foreach %n in %nodes : <node> {
    %mine = memref.alloca() : memref<i32>
    %value = memref.load %cell[] : memref<i32>
    memref.store %value, %mine[] : memref<i32>
  }
  return
}

// -----

// Every rank needs its copy written, so no rank runs this alone.
// CHECK-LABEL: @sequential(
// CHECK-NOT: spmd.solo
func.func @sequential(%g: !graph.graph, %p: !graph.property<node, i32>, %cell: memref<i32>) {
  %nodes = graph.nodes %g
  graph.for %n in %nodes : <node> {
    %value = graph.load %p[%n] : <node, i32>
    memref.store %value, %cell[] : memref<i32>
  }
  return
}
