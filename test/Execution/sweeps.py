# RUN: %python %s %S/Inputs
"""Each schedule gives, bit for bit, what a serial run in its order gives."""
import sys

import graphs
import schedules
from gmtest import Program, Setup

SETUPS = [
    Setup(2),
    Setup(2, 0, threads=3),
    Setup(2, 2),
    Setup(2, 4, threads=2),
    Setup(2, 3, partition="cyclic", transport="rma"),
    Setup(2, 3, partition="file", tcp=True),
]


def gauss_seidel(graph, order, sweeps):
    rows, load = graph.neighbours(), graph.columns["load"]
    u = dict.fromkeys(graph.nodes, 0.0)
    for _ in range(sweeps):
        for node in order:
            total = 0.0
            for other in rows[node]:
                total += u[other]
            u[node] = (load[node] + total) / (1 + len(rows[node]))
    return u


def greedy(graph, order):
    """Inputs/layers.gm, whose edges go one way."""
    into, layer = graph.neighbours(reverse=True), dict.fromkeys(graph.nodes, 0)
    for node in order:
        layer[node] = 1 + max((layer[other] for other in into[node]), default=0)
    return layer


mesh = graphs.geometric()
mesh = mesh.with_columns(load={node: node % 7 / 3 for node in mesh.nodes})
messy = graphs.messy()
answers = []
for schedule in ("serial", "chromatic", "dag", "laika"):
    flags, serial = [f"--sweep={schedule}"], schedule == "serial"
    u = gauss_seidel(mesh, schedules.order(schedule, mesh), 3)
    answers.append(u)
    Program("gauss_seidel", flags).check(
        mesh, ["tolerance=0", "max_sweeps=3"], nodes={"u": u}, returns=3,
        setups=[Setup(0, 2), *(SETUPS[2:3] if serial else SETUPS)],
        no_rma=not serial, exact=True,
    )
    if serial:
        continue

    layers = Program(f"{sys.argv[1]}/layers.gm", flags)
    files = layers.directory / "plain.csv", layers.directory / "ids.csv"
    graphs.write_csv(files[0], [edge[:2] for edge in messy.edges])
    graphs.write_csv(files[1], [["id"], *([node] for node in messy.nodes)])
    layer = greedy(messy, schedules.order(schedule, messy, axes=""))
    layers.check(
        [files[0], "--nodes", files[1]], nodes={"layer": layer},
        outputs={"deepest": max(layer.values()), "total": sum(layer.values())},
        setups=[Setup(0, 3, threads=2), Setup(0)],
    )
assert all(answers.count(answer) == 1 for answer in answers)

# Its sums keep their order even where no node waits for another.
inflow = dict.fromkeys(mesh.nodes, 0.0)
for node, row in mesh.neighbours().items():
    for other in row:
        inflow[node] += mesh.columns["load"][other]
Program(f"{sys.argv[1]}/inflow.gm", ["--sweep=dag"]).check(
    mesh, ["rounds=2"], nodes={"u": inflow}, exact=True,
    setups=[Setup(2), Setup(2, 3, partition="cyclic", large=True)],
)

# Large enough that a thread meets its quota in a phase.
mesh = graphs.geometric(24000, radius=0.05)
mesh = mesh.with_columns(load={node: node % 7 / 3 for node in mesh.nodes})
Program("gauss_seidel", ["--sweep=laika"]).check(
    mesh, ["tolerance=0", "max_sweeps=2"],
    nodes={"u": gauss_seidel(mesh, schedules.order("laika", mesh), 2)},
    setups=[Setup(2, 2), Setup(2, 0, threads=2)], exact=True,
)
