// RUN: %roundtrip %s

module {
func.func @structure(%g: !graph.graph, %n: !graph.node, %k: i64) {
  %none = graph.empty
  %nodes = graph.num_nodes %g
  %edges = graph.num_edges %none
  %nil = graph.nil : !graph.node
  %place = graph.position %n : !graph.node
  %at = graph.at %k : !graph.edge
  %degree = graph.degree in %g[%n]
  %e = graph.edge_at out %g[%n, %k]
  %from = graph.source %g[%e]
  %to = graph.target %g[%e]
  %has = graph.has_edge %g[%to, %from]
  %all = graph.nodes %g
  %arcs = graph.edges %g
  %row = graph.incident in %g[%n]
  %range = graph.interval %k
  return
}

func.func @properties(%g: !graph.graph, %n: !graph.node, %e: !graph.edge,
                      %x: f64, %sets: !graph.property<node, set<edge>>) {
  %p = graph.property %g {graph.name = "p"} : <node, f64>
  %q = graph.property %g : <node, f64>
  %via = graph.property %g : <node, edge>
  %names = graph.property %g : <edge, string>
  %name = graph.load %names[%e] : <edge, string>
  graph.store %p[%n], %x : <node, f64>
  graph.reduce mul %p[%n], %x : <node, f64>
  graph.reduce min %p[%n], %x : <node, f64>
      with(%via = %e : <node, edge>, %q = %x : <node, f64>)
  %set = graph.element %sets[%n] : <node, set<edge>>
  graph.swap %p, %q : <node, f64>
  %later = graph.pending %p : <node, f64>
  graph.defer %later[%n], %x : <node, f64>
  graph.commit %later : <node, f64>
  return
}

func.func @frontiers(%g: !graph.graph, %dist: !graph.property<node, i32>) {
  %f = graph.frontier %g
  %wide = graph.frontier %g
  %members = graph.members %f
  graph.save %f
  graph.reset %f
  graph.restore %f
  %more, %is = graph.advance %f by min %dist : <node, i32>
  %more2, %is2 = graph.advance %f by max %dist wide %wide : <node, i32>
  %ready = graph.ready %f
  return
}

func.func @collections(%n: !graph.node, %k: i64, %x: f32) {
  %set = graph.collection : !graph.set<node>
  %order = graph.collection : !graph.order<node>
  %sets = graph.collection : !graph.seq<set<node>>
  %map = graph.collection : !graph.map<node, f32>
  %size = graph.size %map : !graph.map<node, f32>
  %has = graph.contains %set, %n : !graph.set<node>
  %within = graph.is_subset %set, %set : !graph.set<node>
  %lent = graph.item %sets[%k] : !graph.seq<set<node>>
  %items = graph.items %order : !graph.order<node>
  graph.insert front %order, %n : !graph.order<node>
  graph.insert back %sets, %set : !graph.seq<set<node>>
  graph.erase %set, %n : !graph.set<node>
  %last = graph.pop back %order : !graph.order<node>
  graph.clear %map : !graph.map<node, f32>
  graph.combine toggle %set, %order : !graph.set<node>, !graph.order<node>
  %value = graph.get %map[%n] : <node, f32>
  graph.update add %map[%n], %x : <node, f32>
  %key = graph.best_key max %map : <node, f32>
  return
}

func.func @loops(%all: !graph.range<node>, %x: i32, %nil: !graph.node) {
  graph.foreach %n in %all : <node> {
  } {graph.name = "n"}
  %r:4 = graph.foreach %n in %all : <node> reduce(%sum = add(%x : i32),
      %best = min(%x, %nil : i32, !graph.node), %last = any(%x : i32)) {
    %seen = graph.current %last : <any, i32>
    graph.accumulate %sum, %seen : <add, i32>
    graph.accumulate %best, %x, %n : <min, i32, node>
  }
  graph.for %n in %all : <node> {
  }
  %s:2 = graph.for %n in %all : <node> reversed
      carry(%a = %x : i32, %b = %nil : !graph.node) {
    graph.yield %a, %n : i32, !graph.node
  }
  return
}

func.func @traversals(%g: !graph.graph, %root: !graph.node, %x: i32, %yes: i1) {
  %r = graph.bfs out %g from %root carry(%x : i32) -> i32 navigator {
  ^bb0(%n: !graph.node, %c: i32):
    graph.yield %yes : i1
  } forward {
  ^bb0(%level: !graph.range<node>, %c: i32):
    %up = graph.up_edges %level[%root]
    graph.yield %c : i32
  } backward {
  ^bb0(%level: !graph.range<node>, %c: i32):
    %down = graph.down_edges %level[%root]
    graph.yield %c : i32
  }
  graph.dfs in %g from %root forward {
  ^bb0(%n: !graph.node):
    graph.yield
  }
  return
}

func.func @builtins(%g: !graph.graph, %n: !graph.node, %k: i64) {
  %s = graph.string "two\0Alines"
  %length = graph.length %s
  %id = graph.label %g[%n] : !graph.node
  %starts = graph.match begins_with %s, %id
  %u = graph.uniform
  %r = graph.random %k
  graph.print "{} at {}"(%u, %id : f64, !graph.string)
  graph.error "stop"
  graph.assert %starts, "why"
  %y = graph.foreign "gm_result_0 = sin(gm_0);"(%u) : (f64) -> f64
  return
}
}
