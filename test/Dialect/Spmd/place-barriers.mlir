// RUN: %opt --spmdize --remote-to-rma --place-barriers %s \
// RUN:   | FileCheck %s --implicit-check-not=spmd.barrier

!ints = !graph.property<node, i32>

// CHECK-LABEL: @write_read_write(
// CHECK: spmd.store
// CHECK: spmd.barrier
// CHECK: spmd.get
// CHECK: spmd.get
// CHECK: spmd.barrier
// CHECK: spmd.store
func.func @write_read_write(%g: !graph.graph, %n: !graph.node, %m: !graph.node, %x: i32) {
  %p = graph.property %g : <node, i32>
  graph.store %p[%n], %x : <node, i32>
  %a = graph.load %p[%n] : <node, i32>
  %b = graph.load %p[%m] : <node, i32>
  %sum = arith.addi %a, %b : i32
  graph.store %p[%m], %sum : <node, i32>
  return
}

// CHECK-LABEL: @all_reduce_orders(
// CHECK: spmd.all_reduce
// CHECK: spmd.get
func.func @all_reduce_orders(%g: !graph.graph, %root: !graph.node, %x: i32) -> (i32, i32) {
  %p = graph.property %g : <node, i32>
  %all = graph.nodes %g
  %sum = graph.foreach %n in %all : <node> reduce(%s = add(%x : i32)) {
    graph.store %p[%n], %x : <node, i32>
    graph.accumulate %s, %x : <add, i32>
  }
  %y = graph.load %p[%root] : <node, i32>
  return %sum, %y : i32, i32
}

// The write of one round comes before the read of the next.
// CHECK-LABEL: @around_a_loop(
// CHECK: spmd.barrier
// CHECK: spmd.get
// CHECK: graph.for
// CHECK: spmd.barrier
// CHECK: spmd.get
// CHECK: spmd.barrier
// CHECK-NEXT: scf.if
func.func @around_a_loop(%g: !graph.graph, %root: !graph.node) -> i32 {
  %p = graph.property %g : <node, i32>
  %first = graph.load %p[%root] : <node, i32>
  %all = graph.nodes %g
  graph.for %n in %all : <node> {
    %x = graph.load %p[%root] : <node, i32>
    graph.store %p[%n], %x : <node, i32>
  }
  return %first : i32
}

// The caller reads what the puts wrote. Accesses to `q` are all local.
// CHECK-LABEL: @parameter(
// CHECK: spmd.barrier
// CHECK: spmd.put
// CHECK: spmd.store
// CHECK: spmd.barrier
// CHECK-NEXT: return
func.func @parameter(%g: !graph.graph, %p: !ints, %q: !ints, %root: !graph.node, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    graph.store %p[%root], %x : <node, i32>
  }
  graph.foreach %n in %all : <node> {
    graph.store %q[%n], %x : <node, i32>
  }
  return
}

// The same around a parallel loop that runs sequentially.
// CHECK-LABEL: @around_a_foreach(
// CHECK: graph.foreach
// CHECK: spmd.barrier
// CHECK-NEXT: spmd.get
// CHECK: spmd.barrier
// CHECK-NEXT: scf.if
// CHECK: spmd.barrier
// CHECK-NEXT: spmd.get
func.func @around_a_foreach(%g: !graph.graph, %root: !graph.node,
                            %queue: !graph.seq<node>) -> i32 {
  %p = graph.property %g : <node, i32>
  %steps = graph.items %queue : !graph.seq<node>
  graph.foreach %i in %steps : <node> {
    %m = graph.pop front %queue : !graph.seq<node>
    %x = graph.load %p[%root] : <node, i32>
    graph.store %p[%root], %x : <node, i32>
  }
  %last = graph.load %p[%root] : <node, i32>
  return %last : i32
}
