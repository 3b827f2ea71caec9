//===- Passes.td - Passes on the graph dialect --------------*- tablegen -*-===//

include "gm/Support/StagePass.td"

// Most of these passes know only plain loops, and so do not take raised IR.
class GraphPass<string name, string last = "Source">
    : StagePass<name, "Source", last> {
  let dependentDialects = ["::gm::graph::GraphDialect"];
}

def AnnotateAccess : GraphPass<"annotate-access", "Rma"> {
  let summary = "Mark each property access with where its element lives";
  let description = [{
    Sets the attribute `access` to what the access analysis says. It changes
    nothing else, and is for tests and for reading.
  }];
}

def DescribeParameters : GraphPass<"describe-parameters", "Graph"> {
  let summary = "Record which parameters the procedure reads and writes";
  let description = [{
    An executable's inputs and outputs follow from `graph.access`. It is set
    before any optimisation, so that they are the same at every level.
  }];
}

def SpecializeDefaults : GraphPass<"specialize-defaults"> {
  let summary = "Copy a loop for a property that is given, and for its default";
  let description = [{
    An outermost loop that asks `graph.is_given` becomes a branch between two
    copies that know the answer. So an optional weight costs nothing where there
    is none: its default is a constant, and what only the other copy needs of the
    graph is not built. A loop is copied for at most three properties.
  }];
}

def HoistReductions : GraphPass<"hoist-reductions"> {
  let summary = "Compute once a total that each iteration asks for";
  let description = [{
    A reduction over the whole graph leaves a parallel loop over the whole graph,
    as in `G.p = G.q / Sum(n: G.Nodes){n.q}`, if it uses nothing that the loop makes
    or writes, has no effect and cannot stop the run.
  }];
}

def ExpandDeferred : GraphPass<"expand-deferred"> {
  let summary = "Turn deferred writes into a second property or a map";
  let description = [{
    Writes from a loop over the whole graph go to a second property, which the
    commit swaps in. It is not copied first if the loop writes every element.
    Any others wait in a map, so they cost time in proportion to their number.
  }];
}

def ExpandTraversals : GraphPass<"expand-traversals"> {
  let summary = "Turn breadth-first and depth-first traversals into loops";
  let description = [{
    A breadth-first traversal in sequential code becomes parallel loops over
    frontiers, one level per round. One inside a parallel loop, or with a
    sequential body, uses a queue and a map of its own. A depth-first traversal
    uses an explicit stack.
  }];
}

def PrivatizeProperties : GraphPass<"privatize-properties"> {
  let summary = "Turn properties declared in a parallel loop into maps";
  let description = [{
    Such a property belongs to one iteration, so it lives in that rank's memory.
  }];
}

def DistributeSets : GraphPass<"distribute-sets"> {
  let summary = "Keep sets that parallel loops fill as one flag per element";
  let description = [{
    A set that a loop over the whole graph changes becomes a Boolean property, and so
    does one that serves as a frontier from round to round. It is then spread over
    the ranks, and every pass on properties serves it. Other sets stay hash sets,
    whose cost does not grow with the graph.
  }];
}

def ScheduleSweeps : GraphPass<"schedule-sweeps"> {
  let summary = "Give a sequential loop over all nodes an order that is parallel";
  let description = [{
    Applies if an iteration writes only its own node, reads no further than its
    neighbours, neither prints nor draws random numbers, and changes variables
    only by reductions whose result is exact in any order.
  }];
  let options = [Option<"schedule", "schedule", "std::string", "\"serial\"",
      "serial, which only remarks on what qualifies; chromatic, dag or laika">];
}

def ExpandSums : GraphPass<"expand-sums"> {
  let summary = "Turn reductions by `sum` into ones that wrap, beside a minimum";
  let description = [{
    The terms are added by `add`, which gives the same in any order, and a
    minimum finds out whether one was infinite. Where iterations share an
    element, both go to scratch, and a loop afterwards puts them into the element.
  }];
}

def NormalizeZeros : GraphPass<"normalize-zeros"> {
  let summary = "Make a minimum or a maximum take -0.0 as 0.0";
  let description = [{
    The two compare equal, so which of them a reduction keeps would otherwise
    depend on the order of its terms.
  }];
}

//===----------------------------------------------------------------------===//
// Optimisations
//===----------------------------------------------------------------------===//

def DistributeSearches : GraphPass<"distribute-searches"> {
  let summary = "Run a loop's small searches on one rank, and its large ones on all";
  let description = [{
    Applies to a loop over nodes with one breadth-first search, whose root follows
    from the loop's node. A probe of bounded cost tells whether that is large. A
    sequential loop over all nodes runs on one rank, with no collective, up to the
    next large search. A parallel loop puts its large searches off, and runs them in
    turn afterwards, unless they have a navigator.

    Large searches run 64 at a time, with a bit for each in a word for every node, if
    their roots are known before the loop and only the sizes of their levels matter.
    That is so if the body tells no node but the root from the others, reduces into
    variables, and writes only local properties that nothing else reads.

    Other large searches with known roots run `lanes` at a time, as one search whose
    local properties hold a vector at each node. Each search must start from values that
    follow from its root, and store only at the node that it visits. It may reduce
    into other properties, if the loop does nothing else with those.

    A large search, or one outside any loop, has no levels at all if its body uses no
    up- or down-edges, and touches what it writes only at its own node. It becomes a
    fixed point that finds the nodes, and one loop over them.
  }];
  let options = [
    Option<"smallSearch", "small-search", "unsigned", "4096",
        "The nodes and edges of a small search, beyond one for 256 of all nodes">,
    Option<"fewSearches", "few-searches", "unsigned", "64",
        "The most sources in a collection that count as large without a probe">,
    Option<"fewestBatched", "fewest-batched", "unsigned", "8",
        "The fewest searches that are worth a batch">,
    Option<"lanes", "lanes", "unsigned", "8",
        "How many searches share a vector, up to 64; 0 for none">];
}

def SkipUpEdges : GraphPass<"skip-up-edges"> {
  let summary = "Let one parent stand for all, where the level above agrees";
  let description = [{
    Applies to a breadth-first search whose loops over up-edges only read the
    parent's properties, and only store or reduce by selecting kinds. Nothing but a
    node's own visit may write those properties. Each level tests whether its nodes
    hold identical values; if so, the next one runs those loops once, with no edge.
  }];
}

def ForwardLoads : GraphPass<"forward-loads"> {
  let summary = "Reuse a value that the iteration has already read or written";
  let description = [{
    Applies unless the iteration itself may write the property in between. It need
    not see what other iterations write.
  }];
}

def SplitLoops : GraphPass<"split-loops"> {
  let summary = "Give each copy, fill and flag test in a round a loop of its own";
  let description = [{
    This is the form that `raise-loops` reads; `fuse-loops` joins what is
    left. A statement moves behind its loop if the properties concerned are
    accessed only at the loop's node, and no later statement depends on it. A loop
    over all edges becomes one over all nodes and their out-edges, and a constant that
    is added to a minimum over edges moves into its terms.
  }];
}

def RaiseLoops : GraphPass<"raise-loops"> {
  let summary = "Find fixed points and traversals, and prove facts about them";
  let description = [{
    A sequential loop whose end depends on what its parallel loops find becomes a
    `graph.fixpoint`. A parallel loop over nodes that follows their edges becomes a
    `graph.traverse`, and a flag or a level that filters it becomes its frontier.

    | Fact | Holds if |
    |---|---|
    | `monotone` | Nodes push or pull offers, and an offer never gets worse when its sender's value gets better. An integer sum may depend on that value if it saturates, is marked `nsw`, or adds terms that are too small to wrap it. Whatever may stop the run does so in every order, or in none |
    | `unordered` | Also, a round leaves each node the best of its value and its offers, a node sends after it has improved, the rounds stop just when none has, and nothing else sees a round: no output, no counter, and no limit that leaves fewer rounds than a simple path has edges |
    | `listable` | The flag is local, and is only ever set, or written for all nodes at once. Or each write to the level gives all its nodes one value |
    | `reversible` | The loop acts only inside loops over its node's edges, and only on the far end or on accumulators. It reads what it writes only there, unless its fixed point is unordered |
    | `idempotent` | It only stores into far ends, or reduces into them or into variables by selecting kinds, under conditions on the far end alone |
    | `gathers` | Every node reduces numbers over its edges. The terms depend on the far end alone, and on no property that the loop writes. Or every node reduces such a term into its neighbours, so that a pull would gather |

    The proof of `unordered` runs a round on one abstract node, so it does not depend
    on how flags, sets, buffers and comparisons are spelled. The rounds are then
    replaced by a loop over a worklist, which pushes. What the proof needs of the
    values at the start, or of an offer's factors and terms, may have to be tested by
    the run. The rounds then stay as a fallback, for as long as that test fails.
  }];
  let options = [ListOption<"disabled", "disabled", "std::string",
      "Passes that will not run; the facts that only they use are withheld">];
}

def ChooseSchedules : GraphPass<"choose-schedules", "Graph"> {
  let summary = "Make each choice that a loop's schedule leaves open";
  let description = [{
    An unordered fixed point runs in buckets. A repeated traversal gets a sparse
    frontier and tiles where its facts allow them, and is hybrid if it is also
    idempotent. One that gathers pulls. The pass reads nothing but those facts and the loop's size.
  }];
  let options = [
    Option<"pullPercent", "pull-percent", "unsigned", "5",
        "The share of the graph above which a hybrid round pulls">,
    Option<"hybridBudget", "hybrid-budget", "unsigned", "400",
        "The most ops in a traversal that gets a second version, to pull">];
}

def PrioritizeFixedPoints : GraphPass<"prioritize-fixed-points", "Graph"> {
  let summary = "Give an unordered fixed point the order of its schedule";
  let description = [{
    In `buckets`, each rank takes its own best nodes before each exchange. If an
    offer turns out better than the value that it came from, as with a negative
    length, the worklist falls back to rounds. In `rounds`, each step takes all
    the nodes that the last improved.
  }];
}

def InferLevels : GraphPass<"infer-levels", "Graph"> {
  let summary = "List the nodes whose level equals a counter";
  let description = [{
    Applies to a traversal with a `sparse` frontier that compares an integer property
    with a variable. A round then looks only at the nodes just written, unless it
    finds that an older value may equal the variable.
  }];
  let dependentDialects = ["::gm::graph::GraphDialect",
                           "::mlir::memref::MemRefDialect"];
}

def InferFrontiers : GraphPass<"infer-frontiers", "Graph"> {
  let summary = "List the nodes whose flag is set";
  let description = [{
    Applies to the flags of a traversal with a `sparse` frontier, and to other
    listable flags that filter a repeated loop. Every loop that does nothing where
    such a flag is false, copies and `Exist` included, then visits only the members.
  }];
}

def DeriveFrontiers : GraphPass<"derive-frontiers", "Graph"> {
  let summary = "Visit a node again only where something that it uses has changed";
  let description = [{
    Applies to the loops over all nodes that are left in a sequential loop. Each gets
    a frontier, which a change of an element that it reads or writes adds to, at the
    node or at its neighbours. The rounds and their values stay the same.

    A node also stays in the frontier if it has updated another, added to a result,
    read further than its neighbours, or used a variable that the rounds change. A
    loop that only counts or tests its nodes keeps each one's share of its result.

    It leaves the rounds alone if a loop over edges would keep every node, or sums
    the neighbours' values at every node, or has the schedule `dense`.
  }];
  let options = [
    Option<"pullPercent", "pull-percent", "unsigned", "5",
        "The share of the graph above which nodes look for changed neighbours">,
    Option<"mostLoops", "most-loops", "unsigned", "16",
        "The most loops in one round that get a frontier each">];
  let dependentDialects = ["::gm::graph::GraphDialect",
                           "::mlir::memref::MemRefDialect"];
}

def ChooseDirection : GraphPass<"choose-direction", "Graph"> {
  let summary = "Make a traversal pull, always or in rounds with many members";
  let description = [{
    In an idempotent traversal a node stops at its first edge from the frontier. A
    value that depends on the member must then be the same for all members, which a
    `hybrid` round checks. Any other pull runs the body for each such edge,
    and one that gathers reduces into a variable first.
  }];
}

def LowerTraversals : GraphPass<"lower-traversals", "Graph"> {
  let summary = "Turn each traversal into a `graph.foreach`";
  let description = [{
    A frontier that no pass has listed becomes a test at every node. Under `tiles`,
    the reductions that qualify are marked for `tile-gathers`.
  }];
}

def HoistTerms : GraphPass<"hoist-terms"> {
  let summary = "Compute what depends only on a neighbour once per node";
  let description = [{
    Applies in a loop over all nodes, to a term that cannot fail and whose
    properties the loop does not write. It is stored if it combines several reads,
    divides or calls a function, or turns a number into a flag. Nested conditions
    make one term.
  }];
}

def CleanProperties : GraphPass<"clean-properties"> {
  let summary = "Drop properties that are never read, and swap in place of copying";
  let description = [{
    A copy becomes a swap if nothing else reads its source, which is written for
    all nodes before each copy.
  }];
}

def SkipReverseEdges : GraphPass<"skip-reverse-edges"> {
  let summary = "On a symmetric graph, skip a loop that repeats the other direction";
  let description = [{
    Applies to two loops in a row over a node's out-edges and in-edges that have the
    same body, use only the neighbour, and only reduce by selecting kinds.
  }];
}

def CompactSets : GraphPass<"compact-sets"> {
  let summary = "Keep sets of neighbours that are built once as sorted rows";
  let description = [{
    Applies to a local property of sets that one loop over all nodes fills with each
    node's out-neighbours, and that is afterwards only visited, counted and asked for
    items. It becomes a `graph.subgraph`, whose rows are fetched in bulk and
    intersected like the graph's own.
  }];
}

def FuseLoops : GraphPass<"fuse-loops"> {
  let summary = "Join loops over all nodes";
  let description = [{
    Applies if every property that one writes and the other touches is accessed
    only at the loop's own node, and neither prints or draws random numbers.
  }];
}
