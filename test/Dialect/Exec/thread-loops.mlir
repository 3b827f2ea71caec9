// RUN: %opt --spmdize --aggregate-writes --mirror-reads --remote-to-rma --thread-loops \
// RUN:   --remarks-filter='thread.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// Each iteration is the single writer of its node.
// CHECK-LABEL: @pull(
// CHECK: %[[COUNT:.*]] = exec.divide nodes %{{.*}} by in
// CHECK-NEXT: exec.kernel %[[COUNT]] by [!graph.acc<add, i32>] -> i32 {
// CHECK-NEXT: graph.foreach
// CHECK-NOT: exec.kernel
// CHECK: spmd.all_reduce
func.func @pull(%g: !graph.graph, %p: !ints, %q: !ints, %zero: i32) -> i32 {
  %all = graph.nodes %g
  %total = graph.foreach %n in %all : <node> reduce(%s = add(%zero : i32)) {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.reduce add %q[%n], %x : <node, i32>
      graph.accumulate %s, %x : <add, i32>
    }
  }
  return %total : i32
}

// CHECK-LABEL: @push(
// CHECK-SAME: %[[P:[^:]*]]: !graph.property<node, i32> {
// CHECK: exec.kernel %{{.*}} by [] atomic(%[[P]] : !graph.property<node, i32>) {
func.func @push(%g: !graph.graph, %p: !ints {graph.name = "p"}, %q: !ints, %x: i32) {
  %all = graph.nodes %g
  // expected-remark @below {{threads update 'p' atomically}}
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      graph.reduce min %p[%m], %x : <node, i32>
    }
    graph.store %q[%n], %x : <node, i32>
  }
  return
}

// CHECK-LABEL: @payload(
// CHECK: exec.kernel %{{.*}} by [] locked(%arg1, %arg2 :
func.func @payload(%g: !graph.graph, %p: !ints, %q: !ints, %x: i32) {
  %all = graph.nodes %g
  // expected-remark @below {{atomically}}
  graph.foreach %n in %all : <node> {
    %row = graph.incident out %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.target %g[%e]
      graph.reduce min %p[%m], %x : <node, i32> with(%q = %x : <node, i32>)
    }
  }
  return
}

// Others read what the iteration writes at its own node.
// CHECK-LABEL: @in_place(
// CHECK: exec.kernel %{{.*}} by [] watched(%arg1 : !graph.property<node, i32>) {
func.func @in_place(%g: !graph.graph, %p: !ints) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %row = graph.incident in %g[%n]
    graph.foreach %e in %row : <edge> {
      %m = graph.source %g[%e]
      %x = graph.load %p[%m] : <node, i32>
      graph.reduce min %p[%n], %x : <node, i32>
    }
  }
  return
}

// CHECK-LABEL: @near_misses(
// CHECK-NOT: exec.kernel
func.func @near_misses(%g: !graph.graph, %p: !ints, %q: !graph.property<node, node>,
                       %set: !graph.set<node> {graph.name = "set"}, %i: i64,
                       %sets: !graph.property<node, set<node>> {graph.name = "sets"}) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    %far = graph.load %q[%n] : <node, node>
    // expected-remark @below {{because it makes one-sided accesses}}
    %y = graph.load %p[%far] : <node, i32>
    graph.store %p[%n], %y : <node, i32>
  }
  graph.foreach %n in %all : <node> {
    // expected-remark @below {{because it needs all of 'set'}}
    %first = graph.item %set[%i] : !graph.set<node>
    graph.store %q[%n], %first : <node, node>
  }
  graph.foreach %n in %all : <node> {
    %far = graph.load %q[%n] : <node, node>
    // expected-remark @below {{because it uses other nodes' elements of 'sets'}}
    %theirs = graph.element %sets[%far] : <node, set<node>>
    graph.insert back %theirs, %n : !graph.set<node>
  }
  return
}

// Each thread has its own part of the outbox, and its own journal.
// CHECK-LABEL: @computed_and_shared(
// CHECK: exec.kernel %{{.*}} by [] atomic(%arg1 :
// CHECK: spmd.post
// CHECK: graph.insert
func.func @computed_and_shared(%g: !graph.graph, %p: !ints, %q: !graph.property<node, node>,
                               %set: !graph.set<node>, %x: i32) {
  %all = graph.nodes %g
  // expected-remark @below {{atomically}}
  graph.foreach %n in %all : <node> {
    %far = graph.load %q[%n] : <node, node>
    graph.reduce add %p[%far], %x : <node, i32>
    graph.insert back %set, %far : !graph.set<node>
  }
  return
}
