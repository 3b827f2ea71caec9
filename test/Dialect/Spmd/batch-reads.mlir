// RUN: %opt --spmdize --batch-reads --remarks-filter='batch.*' %s | FileCheck %s

!ints = !graph.property<node, i32>
!pointers = !graph.property<node, node>

// The inspector computes the key and nothing else.
// CHECK-LABEL: @computed_key(
// CHECK: %[[ROUTE:.*]] = spmd.route
// CHECK: spmd.parallel
// CHECK-NOT: spmd.store
// CHECK:   %[[KEY:.*]] = arith.select
// CHECK-NEXT: spmd.want %[[ROUTE]], %[[KEY]]
// CHECK-NOT: spmd.store
// CHECK: spmd.request %[[ROUTE]]
// CHECK: spmd.reply %[[ROUTE]] with %{{[^ ]*}}, %{{[^ ]*}} :
// CHECK: spmd.parallel
// CHECK:   spmd.answer %[[ROUTE]][%{{.*}}] column 0
// CHECK:   spmd.answer %[[ROUTE]][%{{.*}}] column 1
// CHECK: spmd.free %[[ROUTE]]
func.func @computed_key(%g: !graph.graph, %up: !pointers, %p: !ints, %q: !ints,
                        %out: !ints, %c: i1, %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %m = graph.load %up[%n] : <node, node>
    %key = arith.select %c, %m, %root : !graph.node
    // expected-remark @below {{is requested ahead, once per node and rank}}
    %x = graph.load %p[%key] : <node, i32>
    // expected-remark @below {{is requested ahead}}
    %y = graph.load %q[%key] : <node, i32>
    %sum = arith.addi %x, %y : i32
    graph.store %out[%n], %sum : <node, i32>
    // The key has been read by now.
    graph.store %up[%n], %root : <node, node>
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: spmd.route
func.func @near_misses(%g: !graph.graph, %up: !pointers {graph.name = "up"},
                       %p: !ints {graph.name = "p"}, %out: !ints, %k: i64, %c: i1,
                       %root: !graph.node) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %m = graph.load %up[%n] : <node, node>
    // expected-remark @below {{not requested ahead, because the loop writes 'p'}}
    %x = graph.load %p[%m] : <node, i32>
    graph.store %p[%n], %x : <node, i32>
  }
  graph.foreach %n in %all : <node> {
    scf.if %c {
      graph.store %up[%n], %root : <node, node>
    }
    %m = graph.load %up[%n] : <node, node>
    // expected-remark @below {{because its key depends on 'up', which the loop writes}}
    %x = graph.load %p[%m] : <node, i32>
    graph.store %out[%n], %x : <node, i32>
  }
  graph.foreach %n in %all : <node> {
    %place = graph.random %k
    %m = graph.at %place : !graph.node
    // expected-remark @below {{because its key depends on chance or on foreign code}}
    %x = graph.load %p[%m] : <node, i32>
    graph.store %out[%n], %x : <node, i32>
  }
  graph.foreach %n in %all : <node> {
    %own = graph.position %n : !graph.node
    %place = arith.divsi %own, %k : i64
    %m = graph.at %place : !graph.node
    // expected-remark @below {{because working out its key might fail or never end}}
    %x = graph.load %p[%m] : <node, i32>
    graph.store %out[%n], %x : <node, i32>
  }
  return
}
