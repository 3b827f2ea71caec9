# RUN: %python %s
"""The bundled algorithms refuse what has no answer, or say they stopped."""
import itertools

from gmtest import ALGORITHMS, Program, Setup, execute
from graphs import Graph

SETUPS = [Setup(2), Setup(2, 3)]
QUICK = ["--no-llvm-opt"]
# Directed, and with a tail, so that no iteration settles at once.
graph = Graph(range(4), [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 1)])


def refuses(program, good, bad, on=graph):
    for name, values in bad.items():
        for value in values:
            words = [f"{k}={v}" for k, v in {**good, name: value}.items()]
            program.fails(on, words, f"{name} must be", setups=SETUPS[:1])


def warnings(program, on, *arguments):
    counts = set()
    for setup in SETUPS:
        said = execute(program.command(setup, on, arguments)).stderr
        counts.add(said.count("warning: ") * ("not converged" in said))
    (count,) = counts
    return count


def with_columns(program, edges, header, rows):
    paths = [program.directory / name for name in ("e.csv", "n.csv")]
    paths[0].write_text("\n".join(["source,target", *edges]) + "\n")
    paths[1].write_text("\n".join([header, *rows]) + "\n")
    return [paths[0], "--nodes", paths[1]]


pagerank = Program("pagerank", QUICK)
bad = {"damping": [85, -0.1], "max_rounds": [-1, "inf"]}
good = {"damping": 0.85, "max_rounds": 5}
refuses(pagerank, {**good, "tolerance": 0}, {**bad, "tolerance": [-1]})
for tolerance, rounds, count in [(1e-9, 2, 1), (1e-9, 500, 0), (0, 2, 0)]:
    words = ["damping=0.85", f"tolerance={tolerance}", f"max_rounds={rounds}"]
    assert warnings(pagerank, graph, *words) == count
refuses(
    Program(ALGORITHMS / "pagerank.palgol", QUICK),
    good,
    {**bad, "max_rounds": [-1, 2.5, "inf"]},
)

labels = Program("label_propagation", QUICK)
refuses(labels, {}, {"max_rounds": [-3, "inf"]})
# The two ends of an edge trade their labels for ever.
assert warnings(labels, Graph([1, 2], [(1, 2, 1)]), "max_rounds=9") == 1
assert warnings(labels, Graph([1, 2], [(1, 1, 1)]), "max_rounds=9") == 0

refuses(
    Program("random_walk", QUICK),
    {"root": 0, "walkers": 2, "steps": 2, "restart": 0.5},
    {"walkers": [-1, "inf"], "steps": [-1, "inf"], "restart": [15, -1]},
)

sweeps = Program("gauss_seidel", QUICK)
pair = with_columns(sweeps, ["1,2", "2,1"], "id,load", ["1,1", "2,5"])
good = {"tolerance": 0, "max_sweeps": 1}
refuses(sweeps, good, {"tolerance": [-1], "max_sweeps": [-1, "inf"]}, pair)
assert warnings(sweeps, pair, "tolerance=1e-9", "max_sweeps=2") == 1
assert warnings(sweeps, pair, "tolerance=1e-9", "max_sweeps=99") == 0

springs = Program("mass_spring", QUICK)
pair = with_columns(springs, ["1,2", "2,1"], "id,x,y,z", ["1,0,0,0", "2,0,0,1"])
good = dict(stiffness=1, drag=0, gravity=1, floor=0, dt=0.1, steps=400)
bad = dict(stiffness=[-1], drag=[-1], gravity=["inf"], dt=[0], steps=[-1])
refuses(springs, good, bad, pair)
words = [f"{k}={v}" for k, v in {**good, "dt": 1000}.items()]
springs.fails(pair, words, "flown apart", setups=SETUPS)

Program("list_ranking", QUICK).fails(
    graph, [], "2 has several predecessors", setups=SETUPS
)
ranking = Program(ALGORITHMS / "list_ranking.palgol", QUICK)
for size, setup in itertools.product([2, 3], SETUPS):
    rows = [f"{n},{(n + 1) % size},1" for n in range(size)]
    ring = with_columns(ranking, ["0,1"], "id,Pred,Val", rows)
    ranking.fails(ring, [], "form a cycle", setups=[setup])
