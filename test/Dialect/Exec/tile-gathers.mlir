// RUN: %opt --raise-loops --choose-schedules --spmdize --mirror-reads \
// RUN:   --tile-gathers --remarks-filter='tile.*|raise.*' %s | FileCheck %s

!reals = !graph.property<node, f64>

// CHECK-LABEL: @repeated(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, f64>
// CHECK-SAME: %[[X:[^:]*]]: f64
// CHECK: %[[TOTAL:.*]] = graph.property
// CHECK: spmd.refresh %[[P]]
// CHECK: exec.strips out
// CHECK: spmd.store %[[TOTAL]]
// CHECK-COUNT-6: exec.tile_edge out
// CHECK-NEXT: %[[SLOT:.*]] = arith.addi
// CHECK-NEXT: %[[NEIGHBOR:.*]] = arith.addi
// CHECK: %[[VALUE:.*]] = spmd.load %[[P]][%[[NEIGHBOR]]]
// CHECK-NEXT: %[[TERM:.*]] = arith.mulf %[[VALUE]], %[[X]]
// CHECK-NEXT: spmd.reduce add %[[TOTAL]][%[[SLOT]]], %[[TERM]]
// CHECK: spmd.owned
// CHECK: scf.if
// CHECK-NEXT: %[[AHEAD:.*]] = spmd.load %[[TOTAL]]
// CHECK-NEXT: arith.addf %[[X]], %[[AHEAD]]
// CHECK: else
// CHECK: spmd.neighbor out
func.func @repeated(%p: !reals, %q: !reals, %w: !graph.property<edge, f64>,
    %g: !graph.graph, %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    graph.foreach %n in %all : <node> {
      %own = graph.load %q[%n] : <node, f64>
      %row = graph.incident out %g[%n]
      // expected-remark @below {{goes tile by tile}}
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %term = arith.mulf %value, %x : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
  }
  return
}

// CHECK-LABEL: @in_place(
// CHECK-NOT: exec.strips
func.func @in_place(%p: !reals, %q: !reals, %w: !graph.property<edge, f64>,
    %g: !graph.graph, %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    graph.foreach %n in %all : <node> {
      %own = graph.load %q[%n] : <node, f64>
      %row = graph.incident out %g[%n]
      // expected-remark @below {{row by row, because the loop writes}}
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %term = arith.mulf %value, %x : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %p[%n], %sum : <node, f64>
    }
  }
  return
}

// CHECK-LABEL: @own_value(
// CHECK-NOT: exec.strips
func.func @own_value(%p: !reals, %q: !reals, %w: !graph.property<edge, f64>,
    %g: !graph.graph, %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    graph.foreach %n in %all : <node> {
      %own = graph.load %q[%n] : <node, f64>
      %row = graph.incident out %g[%n]
      // expected-remark @below {{a term depends on more than the neighbour}}
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %term = arith.mulf %value, %own : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
  }
  return
}

// CHECK-LABEL: @weighted(
// CHECK-NOT: exec.strips
func.func @weighted(%p: !reals, %q: !reals, %w: !graph.property<edge, f64>,
    %g: !graph.graph, %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  scf.for %i = %a to %b step %b {
    graph.foreach %n in %all : <node> {
      %own = graph.load %q[%n] : <node, f64>
      %row = graph.incident out %g[%n]
      // expected-remark @below {{a term depends on more than the neighbour}}
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %weight = graph.load %w[%e] : <edge, f64>
        %term = arith.mulf %value, %weight : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
  }
  return
}

// CHECK-LABEL: @once(
// CHECK-NOT: exec.strips
func.func @once(%p: !reals, %q: !reals, %w: !graph.property<edge, f64>,
    %g: !graph.graph, %x: f64, %a: index, %b: index) {
  %all = graph.nodes %g
  %yes = arith.cmpi slt, %a, %b : index
  scf.if %yes {
    graph.foreach %n in %all : <node> {
      %own = graph.load %q[%n] : <node, f64>
      %row = graph.incident out %g[%n]
      %sum = graph.foreach %e in %row : <edge> reduce(%s = add(%x : f64)) {
        %m = graph.target %g[%e]
        %value = graph.load %p[%m] : <node, f64>
        %term = arith.mulf %value, %x : f64
        graph.accumulate %s, %term : <add, f64>
      }
      graph.store %q[%n], %sum : <node, f64>
    }
  }
  return
}
