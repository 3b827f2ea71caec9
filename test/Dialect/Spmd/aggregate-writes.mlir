// RUN: %opt --spmdize --aggregate-writes --remarks-filter='aggregate.*' %s | FileCheck %s
// RUN: gm-opt --spmdize --aggregate-writes=only-frontiers %s | not grep spmd.outbox

!ints = !graph.property<node, i32>
!pointers = !graph.property<node, node>

// CHECK-LABEL: @modes(
// CHECK-DAG: %[[SUM:.*]] = spmd.outbox dense add
// CHECK-DAG: %[[LEAST:.*]] = spmd.outbox sparse min %{{[^ ]*}}, %{{[^ ]*}} :
// CHECK-DAG: %[[FAR:.*]] = spmd.outbox hashed any
// CHECK: spmd.post %[[SUM]][%{{.*}} : index]
// CHECK: spmd.post %[[LEAST]][%{{.*}} : index], %{{.*}} : i32, !graph.node
// CHECK: spmd.post %[[FAR]][%{{.*}} : !graph.node]
// CHECK-COUNT-3: spmd.deliver
func.func @modes(%g: !graph.graph, %p: !ints {graph.name = "p"}, %q: !ints, %r: !ints,
                 %via: !pointers, %up: !pointers, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{remote writes to 'p' are combined in mirrors and sent after the loop}}
      graph.reduce add %p[%m], %x : <node, i32>
      // expected-remark @below {{combined in mirrors}}
      graph.reduce min %q[%m], %x : <node, i32> with(%via = %n : <node, node>)
    }
    %k = graph.load %up[%n] : <node, node>
    // expected-remark @below {{combined per target}}
    graph.store %r[%k], %x : <node, i32>
  }
  return
}

// Whether the payload changes depends on the reduced value, so the mirrors need
// that too.
// CHECK-LABEL: @reads_its_payload(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %[[Q:[^:]*]]: !graph.property<node, i32>
// CHECK: spmd.outbox sparse min
// CHECK-DAG: spmd.refresh %[[P]]
// CHECK-DAG: spmd.refresh %[[Q]]
// CHECK: spmd.post
// CHECK-NEXT: spmd.load %[[Q]]
func.func @reads_its_payload(%p: !ints, %q: !ints, %g: !graph.graph, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      // expected-remark @below {{combined in mirrors}}
      graph.reduce min %p[%m], %x : <node, i32> with(%q = %x : <node, i32>)
      %y = graph.load %q[%m] : <node, i32>
      graph.print "{}"(%y : i32)
    }
  }
  return
}

// CHECK-LABEL: @kept_open(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32>, %[[Q:[^:]*]]: !graph.property<node, i32>
// CHECK: %[[OPEN:.*]] = spmd.outbox sparse min %[[P]]
// CHECK-NEXT: graph.for
// CHECK: %[[ANEW:.*]] = spmd.outbox sparse min %[[Q]]
// CHECK: spmd.close %[[ANEW]]
// CHECK: spmd.close %[[OPEN]]
// CHECK-NEXT: return
func.func @kept_open(%p: !ints, %q: !ints, %g: !graph.graph, %x: i32) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      %row = graph.incident out %g[%n]
      graph.foreach %e in %row : <edge> {
        %m = graph.target %g[%e]
        // expected-remark @below {{combined in mirrors}}
        graph.reduce min %p[%m], %x : <node, i32>
        // expected-remark @below {{combined in mirrors}}
        graph.reduce min %q[%m], %x : <node, i32>
      }
    }
    // This may raise a value above what a mirror has sent.
    graph.store %q[%round], %x : <node, i32>
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: spmd.outbox
func.func @near_misses(%g: !graph.graph, %p: !ints, %q: !ints, %up: !pointers, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %k = graph.load %up[%n] : <node, node>
    graph.reduce add %p[%k], %x : <node, i32>
    // expected-remark @below {{stay one-sided, because the loop writes it in more than one way}}
    graph.reduce max %p[%k], %x : <node, i32>
    graph.store %q[%k], %x : <node, i32>
    // expected-remark @below {{because an iteration may read here what it has just written}}
    %y = graph.load %q[%k] : <node, i32>
    graph.print "{}"(%y : i32)
  }
  return
}
