// RUN: %opt %s

func.func @f(%r: !graph.range<node>) {
  // expected-error @below {{must take an item of its range first}}
  "graph.foreach"(%r) ({
  ^bb0(%e: !graph.edge):
  }) : (!graph.range<node>) -> ()
  return
}

// -----

func.func @f(%r: !graph.range<node>) {
  // expected-error @below {{must take an item of its range first}}
  "graph.for"(%r) ({
  ^bb0(%e: !graph.edge):
    graph.yield
  }) : (!graph.range<node>) -> ()
  return
}

// -----

func.func @f(%r: !graph.range<node>, %x: i32) {
  // expected-error @below {{must have one result for each initial value}}
  "graph.foreach"(%r, %x) ({
  ^bb0(%n: !graph.node):
  }) : (!graph.range<node>, i32) -> ()
  return
}

// -----

func.func @f(%r: !graph.range<node>) {
  // expected-error @below {{must take only accumulators after the item}}
  "graph.foreach"(%r) ({
  ^bb0(%n: !graph.node, %x: i32):
  }) : (!graph.range<node>) -> ()
  return
}

// -----

func.func @f(%r: !graph.range<node>) {
  // expected-error @below {{has accumulators that do not match its results}}
  "graph.foreach"(%r) ({
  ^bb0(%n: !graph.node, %a: !graph.acc<add, i32>):
  }) : (!graph.range<node>) -> ()
  return
}

// -----

func.func @f(%r: !graph.range<node>, %x: i32) {
  // expected-error @below {{has an accumulator that escapes}}
  %0 = graph.foreach %n in %r : <node> reduce(%a = add(%x : i32)) {
    %1 = builtin.unrealized_conversion_cast %a : !graph.acc<add, i32> to i32
  }
  return
}

// -----

func.func @f(%r: !graph.range<node>, %x: i32) {
  // expected-error @below {{unknown reduction 'mean'}}
  %0 = graph.foreach %n in %r : <node> reduce(%a = mean(%x : i32)) {
  }
  return
}

// -----

func.func @f(%r: !graph.range<node>, %x: i32) {
  %0 = graph.foreach %n in %r : <node> reduce(%a = add(%x : i32)) {
    // expected-error @below {{can only read an accumulator of kind 'any'}}
    %1 = graph.current %a : <add, i32>
  }
  return
}

// -----

func.func @f(%r: !graph.range<node>, %x: i32) {
  %0 = graph.foreach %n in %r : <node> reduce(%a = add(%x : i32)) {
    // expected-error @below {{'values' match the accumulator}}
    "graph.accumulate"(%a, %n) : (!graph.acc<add, i32>, !graph.node) -> ()
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %n: !graph.node, %x: i32) {
  // expected-error @below {{must have one result for each initial value}}
  graph.dfs out %g from %n carry(%x : i32) forward {
  ^bb0(%m: !graph.node):
    graph.yield
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %n: !graph.node) {
  // expected-error @below {{expects 'forward' to take '!graph.range<node>'}}
  graph.bfs out %g from %n forward {
  ^bb0(%m: !graph.node):
    graph.yield
  }
  return
}

// -----

func.func @f(%g: !graph.graph, %n: !graph.node) {
  // expected-error @below {{expects 'navigator' to yield ('i1')}}
  graph.dfs out %g from %n navigator {
  ^bb0(%m: !graph.node):
    graph.yield
  } forward {
  ^bb0(%m: !graph.node):
    graph.yield
  }
  return
}
