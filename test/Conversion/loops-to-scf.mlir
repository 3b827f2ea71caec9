// RUN: %opt --convert-loops-to-scf %s | FileCheck %s --implicit-check-not=graph.for

// CHECK-LABEL: @sum(
// CHECK: %[[CELL:.*]] = memref.alloca() : memref<f64>
// CHECK: %[[FIRST:.*]] = spmd.offset out
// CHECK: %[[END:.*]] = spmd.offset out
// CHECK: scf.for %{{.*}} = %[[FIRST]] to %[[END]]
// CHECK:   arith.addf {{.*}} fastmath<reassoc>
// CHECK: %[[SUM:.*]] = memref.load %[[CELL]]
// CHECK: return %[[SUM]]
func.func @sum(%g: !graph.graph, %slot: index, %x: f64) -> f64 attributes {spmd.distributed} {
  %row = spmd.row out %g[%slot]
  %sum = graph.foreach %at in %row : <index> reduce(%s = add(%x : f64)) {
    graph.accumulate %s, %x : <add, f64>
  }
  return %sum : f64
}

// The first loop stops once it knows; the second must print every item.
// CHECK-LABEL: @exists(
// CHECK: scf.while
// CHECK-NOT: graph.print
// CHECK: scf.for
// CHECK:   graph.print
func.func @exists(%k: i64, %c: i1, %no: i1) -> (i1, i1) attributes {spmd.distributed} {
  %range = graph.interval %k
  %a = graph.foreach %i in %range : <i64> reduce(%r = or(%no : i1)) {
    graph.accumulate %r, %c : <or, i1>
  }
  %b = graph.foreach %i in %range : <i64> reduce(%r = or(%no : i1)) {
    graph.accumulate %r, %c : <or, i1>
    graph.print "{}"(%i : i64)
  }
  return %a, %b : i1, i1
}

// CHECK-LABEL: @reversed(
// CHECK: scf.for %[[I:.*]] = %c0_i64 to %{{.*}} iter_args(
// CHECK:   %[[BACK:.*]] = arith.subi %{{.*}}, %[[I]]
// CHECK:   scf.yield %[[BACK]]
func.func @reversed(%k: i64) -> i64 attributes {spmd.distributed} {
  %range = graph.interval %k
  %last = graph.for %i in %range : <i64> reversed carry(%seen = %k : i64) {
    graph.yield %i : i64
  }
  return %last : i64
}

// CHECK-LABEL: @frees(
// CHECK: %[[P:.*]] = graph.property
// CHECK: %[[S:.*]] = graph.collection
// CHECK: spmd.free %[[S]]
// CHECK-NEXT: spmd.free %[[P]]
// CHECK-NEXT: return
func.func @frees(%g: !graph.graph, %slot: index, %x: i32) attributes {spmd.distributed} {
  %p = graph.property %g : <node, i32>
  %s = graph.collection : !graph.set<node>
  spmd.store %p[%slot], %x : <node, i32>
  graph.clear %s : !graph.set<node>
  return
}

// A row's loop is not unrolled, and only an edge's value is expected to be finite.
// CHECK-LABEL: @hints(
// CHECK: %[[INFINITE:.*]] = arith.cmpi eq
// CHECK: %[[HINT:.*]] = llvm.intr.expect %[[INFINITE]], %false
// CHECK-NOT: llvm.intr.expect
// CHECK: arith.ori %[[HINT]]
// CHECK: loop_annotation
func.func @hints(%g: !graph.graph, %len: !graph.property<edge, i32>,
                 %dist: !graph.property<node, i32>,
                 %flags: !graph.property<node, i1>, %slot: index) attributes {spmd.distributed} {
  %inf = arith.constant 2147483647 : i32
  %row = spmd.row out %g[%slot]
  graph.foreach %edge in %row : <index> {
    %far = spmd.neighbor out %g[%edge]
    %length = spmd.load %len[%edge] : <edge, i32>
    %isClosed = arith.cmpi eq, %length, %inf : i32
    %distance = spmd.load %dist[%far] : <node, i32>
    %isUnreached = arith.cmpi eq, %distance, %inf : i32
    %either = arith.ori %isClosed, %isUnreached : i1
    spmd.store %flags[%far], %either : <node, i1>
  }
  return
}

// Looking ahead stops at the list's last slot.
// CHECK-LABEL: @ahead(
// CHECK: %[[LIST:.*]] = spmd.list_members
// CHECK: scf.for %[[I:.*]] = %{{.*}} to %[[END:.*]] step
// CHECK: %[[LATER:.*]] = arith.addi %[[I]], %c8
// CHECK: %[[LAST:.*]] = arith.addi %[[END]], %c-1
// CHECK: %[[PLACE:.*]] = arith.minsi %[[LATER]], %[[LAST]]
// CHECK: memref.load %[[LIST]][%[[PLACE]]]
func.func @ahead(%flags: !graph.property<node, i1>) attributes {spmd.distributed} {
  %members = spmd.owned_members %flags : <node, i1>
  graph.foreach %slot in %members : <index> {
    %later = exec.ahead %slot by 8
    exec.prefetch %flags[%later] : <node, i1>
  }
  return
}

// -----

func.func @not_distributed(%g: !graph.graph) attributes {spmd.distributed} {
  %edges = graph.edges %g
  // expected-error @below {{failed to legalize}}
  // expected-error @below {{has a range that needs --spmdize first}}
  graph.foreach %e in %edges : <edge> {
  }
  return
}

// -----

func.func @not_begun(%g: !graph.graph) attributes {spmd.distributed} {
  spmd.parallel {
    %slots = spmd.swept %g
    // expected-error @below {{failed to legalize}}
    // expected-error @below {{needs one 'spmd.begin_sweep' in its region}}
    graph.foreach %slot in %slots : <index> {
    }
  }
  return
}
