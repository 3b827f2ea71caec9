# RUN: %python %s
"""Degree, harmonic, eigenvector and Katz centrality, and HITS."""

import graphs
import networkx
from gmtest import SOME, Program

graph = graphs.messy()
harmonic = networkx.harmonic_centrality(graph.summed().reverse())
Program("harmonic").check(graph, nodes={"centrality": harmonic}, setups=SOME)

programs = {n: Program(n) for n in ("degree", "eigenvector", "katz", "hits")}
for weighted in (False, True):
    summed = graph.summed(weighted)
    inward = dict(summed.in_degree(weight="weight"))
    outward = dict(summed.out_degree(weight="weight"))
    both = {n: (inward[n] + outward[n]) / (len(inward) - 1) for n in inward}
    tight = {"tol": 1e-15, "max_iter": 9000}
    eigen = networkx.eigenvector_centrality(summed, weight="weight", **tight)
    hubs, authorities = networkx.hits(summed, **tight)

    def katz(alpha, summed=summed):
        return networkx.katz_centrality_numpy(summed, alpha, weight="weight")

    limit = ["tolerance=1e-13"]
    for name, arguments, columns in [
        ("degree", [], {"centrality": both, "in_degree": inward}),
        ("eigenvector", limit, {"centrality": eigen}),
        ("katz", limit, {"centrality": katz(1 / (1 + max(inward.values())))}),
        ("katz", [*limit, "alpha=0.01"], {"centrality": katz(0.01)}),
        ("hits", limit, {"authority": authorities, "hub": hubs}),
    ]:
        columns = {
            column: {node: float(value) for node, value in values.items()}
            for column, values in columns.items()
        }
        arguments = arguments + ["weight=weight"] * weighted
        programs[name].check(
            graph, arguments, nodes=columns, setups=SOME, tolerance=1e-7
        )

programs["katz"].fails(graph, ["alpha=2"], "no finite sum", setups=SOME)
negative = graphs.Graph([1, 2], [(1, 2, -1)])
for program in programs.values():
    program.fails(negative, ["weight=weight"], "at least 0", setups=SOME[1:])
