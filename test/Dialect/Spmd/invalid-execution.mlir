// RUN: %opt %s

func.func @f(%g: !graph.graph) {
  // expected-error @below {{expects a frontier}}
  %0 = spmd.divide members %g : !graph.graph
  return
}

// -----

func.func @f(%count: i32) {
  // expected-error @below {{must be in 'spmd.parallel'}}
  spmd.threads %count by [] {
  }
  return
}

// -----

func.func @f(%count: i32) {
  spmd.parallel {
    // expected-error @below {{has values that do not match its reductions}}
    spmd.threads %count by [!graph.acc<add, f64>] {
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph) {
  %range = spmd.swept %g
  // expected-error @below {{expects 'spmd.owned', 'spmd.owned_members' or 'spmd.strips'}}
  %0 = spmd.portions %range
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<edge, f64>) {
  // expected-error @below {{needs node properties}}
  spmd.begin_sweep dag %g writing %p : !graph.property<edge, f64>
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

func.func @strips_without_direction(%g: !graph.graph) {
  // expected-error @below {{expects the direction of the strips}}
  %0 = spmd.divide strips %g : !graph.graph
  return
}
