// RUN: %opt --spmdize --aggregate-writes --mirror-reads \
// RUN:   --prefetch-neighbors --prefetch-neighbors %s | FileCheck %s

!ints = !graph.property<node, i32>
!flags = !graph.property<node, i1>

// The lead is cut short so that the last rows do not read past the array.
// CHECK-LABEL: @in_order(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %{{[^:]*}}: !graph.property<node, i32>
// CHECK: %[[END:.*]] = spmd.offset in
// CHECK: %[[OWNED:.*]] = spmd.num_owned
// CHECK: %[[TOTAL:.*]] = spmd.offset in %{{.*}}[%[[OWNED]]]
// CHECK: %[[ROOM:.*]] = arith.subi %[[TOTAL]], %[[END]]
// CHECK: %[[LEAD:.*]] = arith.minsi %{{.*}}, %[[ROOM]]
// CHECK: %[[SCATTERED:.*]] = exec.is_scattered
// CHECK: graph.foreach %[[E:.*]] in
// CHECK-NEXT: scf.if %[[SCATTERED]]
// CHECK-NEXT: %[[AHEAD:.*]] = arith.addi %[[E]], %[[LEAD]]
// CHECK-NEXT: %[[LATER:.*]] = spmd.neighbor in %{{.*}}[%[[AHEAD]]]
// CHECK-NEXT: exec.prefetch %[[P]][%[[LATER]]]
// CHECK-NOT: exec.prefetch
func.func @in_order(%p: !ints, %q: !ints, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.reduce add %q[%n], %x : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @listed(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>
// CHECK: exec.ahead %{{.*}} by 1
// CHECK: arith.select
// CHECK: exec.prefetch %[[P]]
// CHECK: spmd.post
func.func @listed(%p: !ints, %k: i32, %g: !graph.graph) {
  %frontier = graph.frontier %g
  %members = graph.members %frontier
  graph.foreach %n in %members : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      graph.reduce min %p[%m], %k : <node, i32>
    }
  }
  return
}

// A flag, and a value that only some iterations read.
// CHECK-LABEL: @near_misses(
// CHECK-NOT: exec.prefetch
func.func @near_misses(%p: !ints, %q: !ints, %f: !flags, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %flag = graph.load %f[%m] : <node, i1>
      scf.if %flag {
        %x = graph.load %p[%m] : <node, i32>
        graph.reduce add %q[%n], %x : <node, i32>
      }
    }
  }
  return
}

// A sweep in runs asks on any large graph.
// CHECK-LABEL: @swept(
// CHECK: spmd.swept
// CHECK: %[[SCATTERED:.*]] = exec.is_scattered
// CHECK: %[[LARGE:.*]] = arith.cmpi sgt
// CHECK: %[[EITHER:.*]] = arith.ori %[[SCATTERED]], %[[LARGE]]
// CHECK: scf.if %[[EITHER]]
// CHECK: exec.prefetch
func.func @swept(%p: !ints, %g: !graph.graph) {
  %order = graph.sweep laika %g
  graph.foreach %n in %order : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.reduce add %p[%n], %x : <node, i32>
    }
  }
  return
}
