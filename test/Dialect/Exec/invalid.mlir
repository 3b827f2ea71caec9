// RUN: %opt %s

func.func @f(%g: !graph.graph) {
  // expected-error @below {{expects a frontier}}
  %0 = exec.divide members %g : !graph.graph
  return
}

// -----

func.func @strips_without_direction(%g: !graph.graph) {
  // expected-error @below {{expects the direction of the strips}}
  %0 = exec.divide strips %g : !graph.graph
  return
}

// -----

func.func @f(%count: i32) {
  // expected-error @below {{must be in 'spmd.parallel'}}
  exec.kernel %count by [] {
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    // expected-error @below {{has values that do not match its reductions}}
    exec.kernel %count by [!graph.acc<add, f64>] {
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    // expected-error @below {{expects the result of 'exec.divide'}}
    exec.kernel %x by [] {
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    exec.kernel %count by [] {
      // expected-error @below {{may access other ranks}}
      %y = spmd.remote_load %p[%n] : <node, i32>
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  %box = spmd.outbox sparse min %p : !graph.property<node, i32>
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    exec.kernel %count by [] watched(%p : !graph.property<node, i32>) {
      // expected-error @below {{must list its properties as contended}}
      spmd.post %box[%slot : index], %x : i32
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  %q = graph.property %g : <node, i32>
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    exec.kernel %count by [] atomic(%p : !graph.property<node, i32>) {
      // expected-error @below {{has a payload, which 'atomic' cannot store}}
      spmd.reduce min %p[%slot], %x : <node, i32> with(%q = %x : <node, i32>)
    }
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>, %n: !graph.node,
             %slot: index, %x: i32) {
  %row = spmd.row out %g[%slot]
  spmd.parallel {
    %count = exec.divide nodes %g : !graph.graph
    exec.kernel %count by [] {
      // expected-error @below {{is not over the range that was divided}}
      graph.foreach %e in %row : <index> {}
    }
  }
  return
}

// -----

func.func @f(%slot: index) {
  // expected-error @below {{expects the item of a loop}}
  %0 = exec.ahead %slot by 1
  return
}
