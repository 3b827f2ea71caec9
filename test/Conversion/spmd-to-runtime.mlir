// RUN: %opt --convert-spmd-to-runtime %s \
// RUN:   | FileCheck %s --implicit-check-not=' graph.' --implicit-check-not=' spmd.'

// What a loop over edges does is loads and stores, with no call.
// CHECK-LABEL: func.func @local(
// CHECK-SAME: %{{.*}}: !llvm.ptr, %{{.*}}: !llvm.ptr, %{{.*}}: index) -> i64
// CHECK-NOT: call
// CHECK: llvm.load {{.*}}tbaa{{.*}} -> f64
// CHECK-NOT: call
// CHECK: llvm.store {{.*}}tbaa{{.*}} : f64
// CHECK-NOT: call
// CHECK: return
func.func @local(%g: !graph.graph, %p: !graph.property<node, f64>, %at: index) -> !graph.node {
  %slot = spmd.neighbor out %g[%at]
  %x = spmd.load %p[%slot] : <node, f64>
  spmd.store %p[%at], %x : <node, f64>
  %nil = graph.nil : !graph.node
  return %nil : !graph.node
}

// CHECK-LABEL: func.func @remote(
// CHECK: call @gm_{{.*}}expose
// CHECK: call @gm_{{.*}}get
// CHECK: call @gm_barrier
func.func @remote(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node) -> i32 {
  spmd.expose %p : <node, i32>
  %at = spmd.locate %g[%n] : !graph.node
  %x = spmd.get %p[%at] : <node, i32>
  spmd.barrier
  return %x : i32
}

// Rows and the values of their edges go to the second level of the cache.
// CHECK-LABEL: func.func @prefetches(
// CHECK: llvm.intr.prefetch{{.*}}hint = 3
// CHECK: llvm.intr.prefetch{{.*}}hint = 3
// CHECK: llvm.intr.prefetch{{.*}}hint = 2
// CHECK: llvm.intr.prefetch{{.*}}hint = 2
func.func @prefetches(%g: !graph.graph, %dist: !graph.property<node, i32>,
                      %len: !graph.property<edge, i32>, %i: index) {
  exec.prefetch_row offset out %g[%i]
  exec.prefetch %dist[%i] : <node, i32>
  exec.prefetch_row out %g[%i]
  exec.prefetch %len[%i] : <edge, i32>
  return
}

// CHECK-LABEL: func.func @gm_program_entry(
// CHECK-SAME: %{{[^:]*}}: !llvm.ptr, %{{[^:]*}}: !llvm.ptr) {
// CHECK: llvm.load
// CHECK: llvm.store
// CHECK-NEXT: return{{$}}
func.func @main(%k: i64) -> i64 attributes {graph.entry} {
  return %k : i64
}

// -----

// expected-error @below {{strings need --emit-signature first}}
module {
  func.func @text() -> !graph.string {
    %text = graph.string "hello"
    return %text : !graph.string
  }
}

// -----

func.func @not_lowered(%p: !graph.property<node, i32>, %n: !graph.node) -> i32 {
  // expected-error @below {{failed to legalize operation 'spmd.remote_load'}}
  %x = spmd.remote_load %p[%n] : <node, i32>
  return %x : i32
}
