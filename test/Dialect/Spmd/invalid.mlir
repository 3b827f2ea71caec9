// RUN: %opt %s

func.func @f() {
  spmd.parallel {
    // expected-error @below {{is collective, so all ranks must reach it}}
    spmd.barrier
  }
  return
}

// -----

func.func @f(%g: !graph.graph) {
  spmd.solo {
    // expected-error @below {{is collective, so all ranks must reach it}}
    %0 = graph.frontier %g
  }
  return
}

// -----

func.func @f() {
  // expected-error @below {{must yield its results}}
  %0 = spmd.solo -> i32 {
  }
  return
}

// -----

func.func @f() {
  // expected-error @below {{must yield its results}}
  %0 = spmd.superstep -> i32 {
  }
  return
}

// -----

func.func @f(%x: i32) {
  // expected-error @below {{has a result that differs between ranks, but is used without 'spmd.all_reduce'}}
  %0 = spmd.parallel -> i32 {
    spmd.yield %x : i32
  }
  %1 = arith.addi %0, %0 : i32
  return
}

// -----

func.func @f() {
  spmd.superstep {
    // expected-error @below {{cannot be part of a superstep}}
    spmd.barrier
  }
  return
}

// -----

func.func @f(%x: i32) {
  spmd.superstep {
    // expected-error @below {{has no result until its superstep ends}}
    %0 = spmd.all_reduce %x by [!graph.acc<add, i32>]
    %1 = spmd.all_reduce %0 by [!graph.acc<add, i32>]
  }
  return
}

// -----

func.func @f(%x: i32) {
  // expected-error @below {{cannot reduce by '!graph.acc<any, i32>'}}
  %0 = spmd.all_reduce %x by [!graph.acc<any, i32>]
  return
}

// -----

func.func @f(%x: i32) {
  // expected-error @below {{has values that do not match its reductions}}
  %0 = "spmd.all_reduce"(%x) <{reductions = [!graph.acc<add, i64>]}> : (i32) -> i32
  return
}

// -----

func.func @f(%t: !graph.property<node, set<node>>) {
  // expected-error @below {{needs properties of scalars, all of nodes or all of edges}}
  spmd.refresh %t : <node, set<node>>
  return
}

// -----

func.func @f(%e: !graph.property<edge, i32>, %f: !graph.property<node, i1>) {
  // expected-error @below {{needs properties of scalars, all of nodes or all of edges}}
  spmd.refresh %e only %f : <edge, i32>
  return
}

// -----

func.func @f(%e: !graph.property<edge, i32>) {
  // expected-error @below {{can overlap only for all mirrors of a node property}}
  spmd.refresh %e overlapped : <edge, i32>
  return
}

// -----

func.func @f() {
  // expected-error @below {{needs a property}}
  %0 = "spmd.outbox"() <{kind = 0 : i32, mode = 0 : i32}> : () -> !spmd.outbox
  return
}

// -----

func.func @f(%e: !graph.property<edge, i32>) {
  // expected-error @below {{must be 'hashed' for edge properties}}
  %0 = spmd.outbox sparse add %e : !graph.property<edge, i32>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>) {
  // expected-error @below {{can be 'dense' only for 'add' and 'mul'}}
  %0 = spmd.outbox dense min %p : !graph.property<node, i32>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %f: !graph.property<node, i1>) {
  // expected-error @below {{a reduction by 'add' cannot carry a payload}}
  %0 = spmd.outbox dense add %p, %f
      : !graph.property<node, i32>, !graph.property<node, i1>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %n: !graph.node, %x: i32) {
  %box = spmd.outbox sparse min %p : !graph.property<node, i32>
  // expected-error @below {{expects a key of type 'index'}}
  spmd.post %box[%n : !graph.node], %x : i32
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %slot: index, %x: i32) {
  %box = spmd.outbox sparse min %p : !graph.property<node, i32>
  // expected-error @below {{needs one value for each property of its outbox}}
  spmd.post %box[%slot : index], %x, %x : i32, i32
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %slot: index, %x: i32) {
  %box = spmd.outbox sparse min %p : !graph.property<node, i32>
  // expected-error @below {{can be lazy only in a sparse outbox that selects values}}
  spmd.post lazy %box[%slot : index], %x : i32
  return
}

// -----

func.func @f(%box: !spmd.outbox, %slot: index, %x: i32) {
  // expected-error @below {{expects the result of 'spmd.outbox'}}
  spmd.post %box[%slot : index], %x : i32
  return
}

// -----

func.func @f(%box: !spmd.outbox) {
  // expected-error @below {{expects the result of 'spmd.outbox'}}
  spmd.deliver %box
  return
}

// -----

func.func @f(%box: !spmd.outbox) {
  // expected-error @below {{expects the result of 'spmd.outbox'}}
  spmd.close %box
  return
}

// -----

func.func @f(%route: !spmd.route, %e: !graph.property<edge, i32>) {
  // expected-error @below {{needs node properties}}
  spmd.reply %route with %e : !graph.property<edge, i32>
  return
}

// -----

func.func @f(%route: !spmd.route, %p: !graph.property<node, i32>, %f: !graph.property<node, i1>) {
  // expected-error @below {{needs one result property for each that it reads}}
  spmd.reply %route with %p : !graph.property<node, i32>
      into %f : !graph.property<node, i1>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %slot: index, %x: i32) {
  // expected-error @below {{cannot reduce by 'any'; use a store}}
  spmd.reduce any %p[%slot], %x : <node, i32>
  return
}

// -----

func.func @f(%list: memref<?xi64>) {
  // expected-error @below {{gives indices or nodes}}
  %0 = spmd.listed %list : <edge>
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<edge, f64>) {
  spmd.parallel ordered {
    // expected-error @below {{needs node properties}}
    spmd.begin_sweep dag %g writing %p : !graph.property<edge, f64>
  }
  return
}

// -----

func.func @f(%g: !graph.graph) {
  // expected-error @below {{is only for an outermost 'graph.foreach'}}
  %order = graph.sweep dag %g
  graph.for %n in %order : <node> {
  }
  return
}

// -----

func.func @f(%p: !graph.property<node, f64>) {
  %box = spmd.outbox sparse add %p : !graph.property<node, f64>
  // expected-error @below {{expects a sparse outbox of a selecting kind}}
  spmd.trickle %box
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, f64>) {
  spmd.parallel {
    // expected-error @below {{must be in 'spmd.parallel ordered'}}
    spmd.begin_sweep dag %g writing %p : !graph.property<node, f64>
  }
  return
}
