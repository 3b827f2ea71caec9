// RUN: %opt --spmdize --fetch-rows --intersect-rows --remarks-filter='intersect.*' %s \
// RUN:   | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @triangles(
// CHECK: %[[U:.*]] = spmd.neighbor out
// CHECK: %[[ABOVE:.*]] = arith.addi %{{.*}}, %c1_i64
// CHECK: %[[FIRST:.*]] = arith.maxsi %{{.*}}, %[[ABOVE]]
// CHECK: spmd.common positions out %{{.*}}, out[%[[U]]] from %[[FIRST]] to
// CHECK-NOT: spmd.row_contains
// CHECK-NOT: arith.cmpi
func.func @triangles(%g: !graph.graph, %p: !ints, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %u = graph.target %g[%e]
      // expected-remark @below {{visits only the common neighbours}}
      graph.foreach %f in %row : <edge> {
        %w = graph.target %g[%f]
        %a = graph.position %u : !graph.node
        %b = graph.position %w : !graph.node
        %later = arith.cmpi sgt, %b, %a : i64
        %has = graph.has_edge %g[%u, %w]
        %both = arith.andi %later, %has : i1
        scf.if %both {
          graph.reduce add %p[%n], %x : <node, i32>
        }
      }
    }
  }
  return
}

// CHECK-LABEL: @acts_without_an_edge(
// CHECK-NOT: spmd.common
// CHECK: spmd.row_contains
func.func @acts_without_an_edge(%g: !graph.graph, %p: !ints, %x: i32, %c: i1) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %u = graph.target %g[%e]
      graph.foreach %f in %row : <edge> {
        %w = graph.target %g[%f]
        // expected-remark @below {{a search of its own, because the loop also acts where there is no edge}}
        %has = graph.has_edge %g[%u, %w]
        %either = arith.ori %c, %has : i1
        scf.if %either {
          graph.reduce add %p[%n], %x : <node, i32>
        }
      }
    }
  }
  return
}

// On a symmetric graph each edge has its reverse.
// CHECK-LABEL: @reverse(
// CHECK: %[[SYMMETRIC:.*]] = graph.is_symmetric
// CHECK-NEXT: scf.if %[[SYMMETRIC]]
// CHECK-NOT: spmd.row_contains
// CHECK-NOT: spmd.common
// CHECK: spmd.reduce
// CHECK: } else {
// CHECK: spmd.common positions in
func.func @reverse(%g: !graph.graph, %p: !ints, %x: i32) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    // expected-remark @below {{visits only the common neighbours}}
    graph.foreach %e in %row : <edge> {
      %u = graph.source %g[%e]
      %has = graph.has_edge %g[%n, %u]
      scf.if %has {
        graph.reduce add %p[%n], %x : <node, i32>
      }
    }
  }
  return
}
