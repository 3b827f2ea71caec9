// RUN: %opt --raise-loops --choose-schedules --spmdize --mirror-reads \
// RUN:   --tile-gathers --overlap-exchanges --remarks-filter='overlap.*' %s | FileCheck %s

!reals = !graph.property<node, f64>

// CHECK-LABEL: @rows(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, f64>
// CHECK: spmd.refresh %[[P]] overlapped
// CHECK-NEXT: spmd.parallel
// CHECK-NEXT: exec.inner_first
// CHECK: spmd.await %[[P]]
// CHECK-NEXT: graph.swap
// CHECK: spmd.await %[[P]]
// CHECK-NEXT: return
func.func @rows(%p: !reals, %q: !reals, %g: !graph.graph,
    %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    // expected-remark @below {{travel while ranks work}}
    graph.foreach %n in %all : <node> {
      %row = graph.incident out %g[%n]
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %own = graph.load %p[%n] : <node, f64>
        %term = arith.mulf %value, %own : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
    graph.swap %p, %q : <node, f64>
  }
  return
}

// CHECK-LABEL: @tiles(
// CHECK: spmd.refresh {{.*}} overlapped
// CHECK: exec.strips
// CHECK: spmd.store
// CHECK: %{{.*}}, %{{.*}}, %[[INNER:.*]] = exec.num_tiles
// CHECK: scf.for {{.*}} to %[[INNER]] step
// CHECK: exec.poll
// CHECK: exec.strips
// CHECK: scf.if
// CHECK-NEXT: spmd.await
// CHECK-NOT: spmd.store
// CHECK: %{{.*}}, %[[ACROSS:.*]], %[[FROM:.*]] = exec.num_tiles
// CHECK: scf.for {{.*}} = %[[FROM]] to %[[ACROSS]] step
// CHECK: exec.inner_first
func.func @tiles(%p: !reals, %q: !reals, %g: !graph.graph,
    %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    // expected-remark @below {{travel while ranks work}}
    graph.foreach %n in %all : <node> {
      %row = graph.incident out %g[%n]
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        graph.accumulate %s, %value : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
    graph.swap %p, %q : <node, f64>
  }
  return
}

// CHECK-LABEL: @printing(
// CHECK-NOT: overlapped
// CHECK-NOT: exec.inner_first
func.func @printing(%p: !reals, %q: !reals, %g: !graph.graph,
    %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    // expected-remark @below {{because the order of its loop would show}}
    graph.foreach %n in %all : <node> {
      %row = graph.incident out %g[%n]
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %own = graph.load %p[%n] : <node, f64>
        %term = arith.mulf %value, %own : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
      graph.print "a node"
    }
    graph.swap %p, %q : <node, f64>
  }
  return
}
