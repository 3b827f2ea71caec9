// RUN: %opt --infer-frontiers --remarks-filter='.*' %s | FileCheck %s

!flags = !graph.property<node, i1>

// CHECK-LABEL: @double_buffer(
// CHECK: %[[NOW:.*]] = graph.frontier %{{.*}} {graph.name = "now"}
// CHECK: %[[NEXT:.*]] = graph.frontier %{{.*}} {graph.name = "next"}
// CHECK: graph.for
// CHECK:   %[[MEMBERS:.*]] = graph.members %[[NOW]]
// CHECK:   graph.foreach %{{.*}} in %[[MEMBERS]]
// CHECK-NOT: graph.load
// CHECK:   graph.reset %[[NOW]]
// CHECK-NOT: graph.foreach
// CHECK:   graph.swap %[[NOW]], %[[NEXT]]
// CHECK-NOT: graph.reset
func.func @double_buffer(%g: !graph.graph) {
  %yes = arith.constant true
  %no = arith.constant false
  %now = graph.property %g {graph.name = "now"} : <node, i1>
  %next = graph.property %g {graph.name = "next"} : <node, i1>
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    // expected-remark @below {{visits only the nodes where 'now' is true}}
    graph.foreach %n in %all : <node> {
      %on = graph.load %now[%n] : <node, i1>
      scf.if %on {
        graph.store %next[%round], %yes : <node, i1>
      }
    }
    // expected-remark @below {{visits only the nodes where 'next' is true}}
    graph.foreach %n in %all : <node> {
      %on = graph.load %next[%n] : <node, i1>
      graph.store %now[%n], %on : <node, i1>
    }
    graph.foreach %n in %all : <node> {
      graph.store %next[%n], %no : <node, i1>
    }
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: graph.frontier
// CHECK-NOT: graph.members
func.func @near_misses(%g: !graph.graph, %given: !flags {graph.name = "given"}) {
  %no = arith.constant false
  %cleared = graph.property %g {graph.name = "cleared"} : <node, i1>
  %either = graph.property %g : <node, i1>
  %all = graph.nodes %g
  graph.for %round in %all : <node> {
    // expected-remark @below {{is not kept as a list, because 'given' is a parameter}}
    graph.foreach %n in %all : <node> {
      %on = graph.load %given[%n] : <node, i1>
      scf.if %on {
        graph.print "on"
      }
    }
    // expected-remark @below {{because 'cleared' may be cleared here for a single node}}
    graph.store %cleared[%round], %no : <node, i1>
    graph.foreach %n in %all : <node> {
      %on = graph.load %cleared[%n] : <node, i1>
      scf.if %on {
        graph.print "on"
      }
    }
    // This one also acts where the flag is false.
    graph.foreach %n in %all : <node> {
      %on = graph.load %either[%n] : <node, i1>
      scf.if %on {
      } else {
        graph.print "off"
      }
    }
  }
  return
}
