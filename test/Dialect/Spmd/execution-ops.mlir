// RUN: %roundtrip %s

module {
func.func @threads(%g: !graph.graph, %x: f64) {
  %owned = spmd.owned %g
  spmd.parallel {
    %count = spmd.divide nodes %g by in : !graph.graph
    %sum = spmd.threads %count by [!graph.acc<add, f64>] -> f64 {
      %mine = spmd.portions %owned
      %more, %first, %end = spmd.next_portion
      spmd.yield %x : f64
    }
  }
  return
}

func.func @sweeps(%g: !graph.graph, %p: !graph.property<node, f64>, %i: index) {
  %order = graph.sweep laika %g
  %both = graph.is_symmetric %g
  spmd.parallel {
    spmd.begin_sweep dag %g writing %p : !graph.property<node, f64>
    %range = spmd.swept %g
    %more, %slots = spmd.next_phase %g
    spmd.prefetch %p[%i] : <node, f64>
    spmd.prefetch_row offset out %g[%i]
  }
  return
}

func.func @asynchrony(%g: !graph.graph, %p: !graph.property<node, f64>) {
  %queue = graph.frontier %g
  %box = spmd.outbox sparse min %p : !graph.property<node, f64>
  %more = spmd.progress %queue by min %p through %box : <node, f64>
  spmd.trickle %box
  return
}
}
