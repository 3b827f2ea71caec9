// RUN: %opt --convert-loops-to-scf %s | FileCheck %s --implicit-check-not=graph.for

// CHECK-LABEL: @sum(
// CHECK: %[[CELL:.*]] = memref.alloca() : memref<f64>
// CHECK: %[[FIRST:.*]] = spmd.offset out
// CHECK: %[[END:.*]] = spmd.offset out
// CHECK: scf.for %{{.*}} = %[[FIRST]] to %[[END]]
// CHECK:   arith.addf {{.*}} fastmath<reassoc>
// CHECK: %[[SUM:.*]] = memref.load %[[CELL]]
// CHECK: return %[[SUM]]
func.func @sum(%g: !graph.graph, %slot: index, %x: f64) -> f64 {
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
func.func @exists(%k: i64, %c: i1, %no: i1) -> (i1, i1) {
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
func.func @reversed(%k: i64) -> i64 {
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
func.func @frees(%g: !graph.graph, %slot: index, %x: i32) {
  %p = graph.property %g : <node, i32>
  %s = graph.collection : !graph.set<node>
  spmd.store %p[%slot], %x : <node, i32>
  graph.clear %s : !graph.set<node>
  return
}

// -----

func.func @not_distributed(%g: !graph.graph) {
  %edges = graph.edges %g
  // expected-error @below {{has a range that needs --spmdize first}}
  graph.foreach %e in %edges : <edge> {
  }
  return
}

// -----

func.func @not_begun(%g: !graph.graph) {
  spmd.parallel {
    %slots = spmd.swept %g
    // expected-error @below {{needs one 'spmd.begin_sweep' in its region}}
    graph.foreach %slot in %slots : <index> {
    }
  }
  return
}
