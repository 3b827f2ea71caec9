// RUN: %opt --merge-supersteps --remarks-filter='.*' %s | FileCheck %s

!ints = !graph.property<node, i32>

// CHECK-LABEL: @independent(
// CHECK-NEXT: %[[TOTAL:.*]] = spmd.superstep -> i32 {
// CHECK-NEXT: spmd.refresh
// CHECK-NEXT: spmd.all_reduce
// CHECK-NEXT: spmd.refresh
// CHECK-NEXT: spmd.yield
// CHECK-NEXT: }
// CHECK-NEXT: graph.print "{}"(%[[TOTAL]]
// CHECK-NEXT: return
func.func @independent(%p: !ints, %q: !ints, %x: i32) attributes {spmd.distributed} {
  spmd.refresh %p : <node, i32>
  // expected-remark @below {{this shares a round of messages with the exchange before}}
  %total = spmd.all_reduce %x by [!graph.acc<add, i32>]
  graph.print "{}"(%total : i32)
  // expected-remark @below {{shares a round}}
  spmd.refresh %q : <node, i32>
  // These mirrors are up to date.
  spmd.refresh %p : <node, i32>
  return
}

// CHECK-LABEL: @dependent(
// CHECK-NOT: spmd.superstep
// CHECK-COUNT-2: spmd.refresh
// CHECK-NOT: spmd.superstep
func.func @dependent(%p: !ints, %slot: index) attributes {spmd.distributed} {
  spmd.refresh %p : <node, i32>
  %x = spmd.load %p[%slot] : <node, i32>
  %total = spmd.all_reduce %x by [!graph.acc<add, i32>]
  spmd.store %p[%slot], %total : <node, i32>
  spmd.refresh %p : <node, i32>
  return
}

// A checkpoint in the rounds could not save what only one rank knows.
// CHECK-LABEL: @rounds_between(
// CHECK-NOT: spmd.superstep
func.func @rounds_between(%x: i32, %rounds: !graph.range<i64>) attributes {spmd.distributed} {
  %first = spmd.all_reduce %x by [!graph.acc<add, i32>]
  graph.for %round in %rounds : <i64> {
    spmd.barrier
  }
  %second = spmd.all_reduce %x by [!graph.acc<max, i32>]
  return
}

// CHECK-LABEL: @rounds(
// CHECK-NEXT: spmd.refresh
// CHECK-NEXT: scf.while
// CHECK-NEXT: spmd.load
// CHECK-NEXT: spmd.store
// CHECK-NEXT: %[[MORE:.*]] = spmd.superstep -> i1 {
// CHECK-NEXT: spmd.all_reduce
// CHECK-NEXT: spmd.refresh
// CHECK: scf.condition(%[[MORE]])
func.func @rounds(%p: !graph.property<node, i1>, %slot: index) attributes {spmd.distributed} {
  // expected-remark @below {{the test for the end rides on the next round's first exchange}}
  scf.while : () -> () {
    // expected-remark @below {{shares a round}}
    spmd.refresh %p : <node, i1>
    %x = spmd.load %p[%slot] : <node, i1>
    spmd.store %p[%slot], %x : <node, i1>
    %more = spmd.all_reduce %x by [!graph.acc<or, i1>]
    scf.condition(%more)
  } do {
    scf.yield
  }
  return
}

// One more opening after the last round would change a parameter.
// CHECK-LABEL: @opening_shows(
// CHECK-NEXT: scf.while
// CHECK-NOT: spmd.superstep
func.func @opening_shows(%p: !graph.property<node, i1>, %slot: index, %c: i1) attributes {spmd.distributed} {
  scf.while : () -> () {
    spmd.store %p[%slot], %c : <node, i1>
    spmd.refresh %p : <node, i1>
    %x = spmd.load %p[%slot] : <node, i1>
    %more = spmd.all_reduce %x by [!graph.acc<or, i1>]
    scf.condition(%more)
  } do {
    scf.yield
  }
  return
}

// The node may be NIL where there is no round.
// CHECK-LABEL: @opening_may_fail(
// CHECK-NEXT: scf.while
// CHECK-NOT: spmd.superstep
func.func @opening_may_fail(%g: !graph.graph, %n: !graph.node, %valid: i1, %slot: index,
                            %p: !graph.property<node, i1>) attributes {spmd.distributed} {
  scf.while (%go = %valid) : (i1) -> () {
    scf.condition(%go)
  } do {
    %has = graph.has_edge %g[%n, %n]
    %any = spmd.all_reduce %has by [!graph.acc<or, i1>]
    spmd.store %p[%slot], %any : <node, i1>
    %x = spmd.load %p[%slot] : <node, i1>
    %more = spmd.all_reduce %x by [!graph.acc<or, i1>]
    scf.yield %more : i1
  }
  return
}
