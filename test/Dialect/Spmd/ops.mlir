// RUN: %roundtrip %s

module {
func.func @regions(%x: f64, %n: !graph.node, %k: i64,
                   %p: !graph.property<node, f64>) {
  %part:2 = spmd.parallel -> f64, !graph.node {
    spmd.iteration %k
    spmd.yield %x, %n : f64, !graph.node
  }
  %all:3 = spmd.all_reduce %part#0, %part#1, %k
      by [!graph.acc<min, f64, node>, !graph.acc<add, i64>]
  spmd.solo {
  }
  %total = spmd.superstep -> f64 {
    spmd.refresh %p : <node, f64>
    %sum = spmd.all_reduce %x by [!graph.acc<add, f64>]
    spmd.yield %sum : f64
  }
  spmd.barrier
  %value = spmd.broadcast_load %p[%n] : <node, f64>
  return
}

func.func @containers(%set: !graph.set<node>,
                      %table: !graph.property<node, seq<i32>>) {
  spmd.share %set : !graph.set<node>
  spmd.merge %table : !graph.property<node, seq<i32>>
  spmd.replicate %table : !graph.property<node, seq<i32>>
  spmd.broadcast_collection %set : !graph.set<node>
  spmd.free %set : !graph.set<node>
  return
}

func.func @local(%g: !graph.graph, %slot: index, %at: index, %x: i32,
                 %f: !graph.property<node, i1>, %p: !graph.property<node, i32>) {
  %owned = spmd.owned %g
  %members = spmd.owned_members %f : <node, i1>
  %ready = spmd.owned_ready %f
  %row = spmd.row in %g[%slot]
  %far = spmd.neighbor in %g[%at]
  %n = spmd.node %g[%far]
  %e = spmd.edge in %g[%slot, %at]
  %mirror = spmd.edge_mirror %g[%at]
  %index = spmd.find %g[%e] : !graph.edge
  %degrees = spmd.degrees out %g : <node, i32>
  %flag = spmd.load %f[%far] : <node, i1>
  spmd.store %p[%slot], %x : <node, i32>
  spmd.reduce max %p[%slot], %x : <node, i32> with(%f = %flag : <node, i1>)
  %count = spmd.num_owned %g
  %first = spmd.offset out %g[%slot]
  %list = spmd.list_members %f : <node, i1>
  return
}

func.func @remote(%g: !graph.graph, %n: !graph.node, %slot: index,
                  %f: !graph.property<node, i1>, %p: !graph.property<node, i32>,
                  %yes: i1) {
  %x = spmd.remote_load %p[%n] : <node, i32>
  spmd.remote_store %p[%n], %x : <node, i32>
  spmd.remote_reduce add %p[%n], %x : <node, i32>
  spmd.refresh %p only %f : <node, i32>
  %box = spmd.outbox sparse min %p, %f
      : !graph.property<node, i32>, !graph.property<node, i1>
  spmd.post %box[%slot : index], %x, %yes : i32, i1
  spmd.deliver %box
  spmd.close %box
  spmd.expose %p : <node, i32>
  %there = spmd.locate %g[%n] : !graph.node
  %here = spmd.own_address %slot
  %y = spmd.get %p[%there] : <node, i32>
  %z = spmd.cached_get %p[%there] : <node, i32>
  spmd.put %p[%there], %y : <node, i32>
  spmd.accumulate min %p[%here], %z : <node, i32> with(%f = %yes : <node, i1>)
  spmd.rescan %f : <node, i1>
  %row = spmd.fetch_row out %g[%n]
  return
}

func.func @routes(%g: !graph.graph, %n: !graph.node,
                  %p: !graph.property<node, node>, %q: !graph.property<node, node>) {
  %route = spmd.route %g
  %further = spmd.route %g
  spmd.want %route, %n
  spmd.request %route
  spmd.request %route for %p
  spmd.forward %further from %route along %p
  spmd.reply %route with %p : !graph.property<node, node>
  spmd.reply %further with %p : !graph.property<node, node>
      into %q : !graph.property<node, node>
  %value = spmd.answer %route[%n] column 0 : !graph.node
  return
}

func.func @rows(%g: !graph.graph, %n: !graph.node, %a: index, %b: index,
                %k: i64, %f: !graph.property<node, i1>) {
  %all = spmd.batches %g via out fetch both
  %some = spmd.batches %g members %f via in fetch out
  %row = spmd.node_row out %g[%a]
  %has = spmd.row_contains in %g[%a], %n
  %nodes = spmd.common out %g[%a], in[%b] from %k to %k
  %places = spmd.common positions out %g[%a], out[%b] from %k to %k
  %range = spmd.listed %nodes : <node>
  spmd.begin_batches %g members %f
  %more, %slots = spmd.next_batch %g via both fetch in
  return
}

func.func @sweeps(%g: !graph.graph, %p: !graph.property<node, f64>) {
  %order = graph.sweep laika %g
  %both = graph.is_symmetric %g
  spmd.parallel ordered {
    spmd.begin_sweep dag %g writing %p : !graph.property<node, f64>
    %range = spmd.swept %g
    %more, %slots = spmd.next_phase %g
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
