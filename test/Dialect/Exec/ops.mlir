// RUN: %roundtrip %s

module {
func.func @kernels(%g: !graph.graph, %x: f64, %p: !graph.property<node, f64>,
                   %q: !graph.property<node, f64>) {
  spmd.parallel {
    %count = exec.divide nodes %g by in : !graph.graph
    %sum = exec.kernel %count by [!graph.acc<add, f64>] -> f64 {
      %more, %first, %end = exec.next_portion
      exec.yield %x : f64
    }
    exec.kernel cold %count by [] watched(%p : !graph.property<node, f64>)
        locked(%q : !graph.property<node, f64>) {
    }
  }
  return
}

func.func @hints(%g: !graph.graph, %p: !graph.property<node, f64>) {
  %scattered = exec.is_scattered %g
  %owned = spmd.owned %g
  graph.foreach %slot in %owned : <index> {
    %later = exec.ahead %slot by 8
    exec.prefetch %p[%later] : <node, f64>
    exec.prefetch_row offset out %g[%later]
  }
  return
}

func.func @others(%g: !graph.graph) {
  %queue = graph.frontier %g
  %more, %slots = exec.take %queue
  exec.no_checkpoint "a reason"
  return
}
}
