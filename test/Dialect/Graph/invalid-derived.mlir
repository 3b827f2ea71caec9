// RUN: gm-opt --split-input-file --verify-diagnostics %s

func.func @by_numbers(%g: !graph.graph, %p: !graph.property<node, i32>) {
  // expected-error @below {{filters by Boolean properties of nodes and edges}}
  %h = graph.derive filter %g nodes(%p : !graph.property<node, i32>)
  return
}

// -----

func.func @without_labels(%g: !graph.graph) {
  // expected-error @below {{contracts by one node property of nodes}}
  %h = graph.derive contract %g
  return
}

// -----

func.func @in_parallel(%g: !graph.graph) {
  %all = graph.nodes %g
  graph.foreach %n in %all : <node> {
    // expected-error @below {{cannot be in a parallel loop}}
    %h = graph.derive simple %g
  }
  return
}
