// RUN: %opt %s

func.func @f(%r: !graph.range<node>, %n: !graph.node) {
  // expected-error @below {{expects a level of 'graph.bfs'}}
  %0 = graph.up_edges %r[%n]
  return
}

// -----

func.func @f(%r: !graph.range<node>, %n: !graph.node) {
  // expected-error @below {{expects a level of 'graph.bfs'}}
  %0 = graph.down_edges %r[%n]
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %k: !graph.edge) {
  // expected-error @below {{'key' has the key type of 'property'}}
  %0 = "graph.load"(%p, %k) : (!graph.property<node, i32>, !graph.edge) -> i32
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %n: !graph.node) {
  // expected-error @below {{'result' has the value type of 'property'}}
  %0 = "graph.load"(%p, %n) : (!graph.property<node, i32>, !graph.node) -> i64
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %n: !graph.node, %x: i32) {
  // expected-error @below {{cannot reduce by 'any'; use a store}}
  graph.reduce any %p[%n], %x : <node, i32>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %n: !graph.node, %x: i32) {
  // expected-error @below {{cannot reduce 'i32' by 'and'}}
  graph.reduce and %p[%n], %x : <node, i32>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %e: !graph.property<edge, i32>, %n: !graph.node, %x: i32) {
  // expected-error @below {{has a payload that does not match its property}}
  graph.reduce min %p[%n], %x : <node, i32> with(%e = %x : <edge, i32>)
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %n: !graph.node, %x: i32) {
  // expected-error @below {{writes a property twice}}
  graph.reduce min %p[%n], %x : <node, i32> with(%p = %x : <node, i32>)
  return
}

// -----

func.func @f(%t: !graph.property<node, set<node>>) {
  // expected-error @below {{cannot swap properties of collections}}
  graph.swap %t, %t : <node, set<node>>
  return
}

// -----

func.func @f(%g: !graph.graph, %f: !graph.property<node, i1>) {
  %0 = graph.frontier %g
  // expected-error @below {{cannot swap a frontier with a plain property}}
  graph.swap %0, %f : <node, i1>
  return
}

// -----

func.func @f(%t: !graph.property<node, set<node>>) {
  // expected-error @below {{cannot defer writes to collections}}
  %0 = graph.pending %t : <node, set<node>>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>) {
  // expected-error @below {{needs exactly one 'graph.commit', in its own block}}
  %0 = graph.pending %p : <node, i32>
  return
}

// -----

func.func @f(%p: !graph.property<node, i32>, %c: i1) {
  // expected-error @below {{needs exactly one 'graph.commit', in its own block}}
  %0 = graph.pending %p : <node, i32>
  scf.if %c {
    graph.commit %0 : <node, i32>
  }
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  %0 = graph.members %f
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  graph.reset %f
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  graph.save %f
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  graph.restore %f
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  %0 = graph.ready %f
  return
}

// -----

func.func @f(%f: !graph.property<node, i1>, %p: !graph.property<node, i32>) {
  // expected-error @below {{expects the result of 'graph.frontier'}}
  %0:2 = graph.advance %f by min %p : <node, i32>
  return
}

// -----

func.func @f(%g: !graph.graph, %f: !graph.property<node, i1>, %p: !graph.property<node, i32>) {
  %q = graph.frontier %g
  // expected-error @below {{expects the result of 'graph.frontier'}}
  %0:2 = graph.advance %q by min %p wide %f : <node, i32>
  return
}

// -----

func.func @f(%g: !graph.graph, %p: !graph.property<node, i32>) {
  %q = graph.frontier %g
  // expected-error @below {{orders by 'min', 'max', 'and' or 'or' of a node property}}
  %0:2 = graph.advance %q by add %p : <node, i32>
  return
}

// -----

func.func @f(%m: !graph.map<i32, i32>) {
  // expected-error @below {{can only assign a map, from one of the same type}}
  graph.combine append %m, %m : !graph.map<i32, i32>, !graph.map<i32, i32>
  return
}

// -----

func.func @f(%a: !graph.set<node>, %b: !graph.set<edge>) {
  // expected-error @below {{needs collections with the same item type}}
  graph.combine assign %a, %b : !graph.set<node>, !graph.set<edge>
  return
}

// -----

func.func @f(%m: !graph.map<i32, node>, %x: i32, %n: !graph.node) {
  // expected-error @below {{cannot reduce '!graph.node' by 'mul'}}
  graph.update mul %m[%x], %n : <i32, node>
  return
}

// -----

func.func @f(%m: !graph.map<i32, i32>) {
  // expected-error @below {{expects 'min' or 'max'}}
  %0 = graph.best_key add %m : <i32, i32>
  return
}

// -----

func.func @f(%x: i32) {
  // expected-error @below {{has 1 values for 2 '{}'}}
  graph.print "{} {}"(%x : i32)
  return
}

// -----

func.func @f() {
  // expected-error @below {{has 0 values for 1 '{}'}}
  graph.error "{}"
  return
}

// -----

func.func @f() {
  // expected-error @below {{cannot give a string}}
  %0 = graph.foreign ""() : () -> !graph.string
  return
}
