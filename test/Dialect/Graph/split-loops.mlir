// RUN: %opt --split-loops %s | FileCheck %s

!flags = !graph.property<node, i1>

// CHECK-LABEL: @copy_fill_test(
// CHECK-SAME: %[[A:[^:]*]]: !graph.property<node, i1>, %[[B:[^:]*]]: !graph.property<node, i1>
// CHECK: graph.foreach
// CHECK-NEXT: graph.load %[[B]]
// CHECK-NEXT: graph.store %[[A]]
// CHECK-NEXT: }
// CHECK-NEXT: graph.foreach
// CHECK-NEXT: graph.store %[[B]]
// CHECK-NEXT: }
// CHECK-NEXT: %[[ANY:.*]] = graph.foreach
// CHECK-NEXT: graph.load %[[A]]
// CHECK: scf.condition(%[[ANY]])
func.func @copy_fill_test(%a: !flags, %b: !flags, %g: !graph.graph) {
  %no = arith.constant false
  %all = graph.nodes %g
  scf.while : () -> () {
    %any = graph.foreach %n in %all : <node> reduce(%r = or(%no : i1)) {
      %x = graph.load %b[%n] : <node, i1>
      graph.store %a[%n], %x : <node, i1>
      graph.store %b[%n], %no : <node, i1>
      %y = graph.load %a[%n] : <node, i1>
      graph.accumulate %r, %y : <or, i1>
    }
    scf.condition(%any)
  } do {
    scf.yield
  }
  return
}

// CHECK-LABEL: @cleared_where_set(
// CHECK: scf.if
// CHECK-NEXT: graph.print
// CHECK: graph.foreach
// CHECK-NEXT: graph.store
func.func @cleared_where_set(%a: !flags, %g: !graph.graph) {
  %no = arith.constant false
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      %x = graph.load %a[%n] : <node, i1>
      scf.if %x {
        graph.store %a[%n], %no : <node, i1>
        graph.print "work"
      }
    }
  }
  return
}

// Each store needs the value from before the other.
// CHECK-LABEL: @exchange(
// CHECK: graph.foreach
// CHECK-NOT: graph.foreach
func.func @exchange(%a: !flags, %b: !flags, %g: !graph.graph) {
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      %x = graph.load %a[%n] : <node, i1>
      %y = graph.load %b[%n] : <node, i1>
      graph.store %a[%n], %y : <node, i1>
      graph.store %b[%n], %x : <node, i1>
    }
  }
  return
}

// CHECK-LABEL: @also_elsewhere(
// CHECK: graph.foreach
// CHECK-NOT: graph.foreach
func.func @also_elsewhere(%a: !flags, %g: !graph.graph, %x: i1) {
  %no = arith.constant false
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    graph.foreach %n in %all : <node> {
      graph.store %a[%round], %x : <node, i1>
      graph.store %a[%n], %no : <node, i1>
    }
  }
  return
}
