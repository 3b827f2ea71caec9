# REQUIRES: shared-data
# RUN: %python %s %data
"""The mass-spring simulation of a real mesh, against a serial one."""
import itertools
import math
import sys

import graphs
import schedules
from gmtest import Program, Setup


def read(extension):
    with open(f"{sys.argv[1]}/bunny.1.{extension}") as file:
        rows = [line.split("#")[0].split() for line in file]
    return [row for row in rows if row][1:]


given = {int(row[0]): [float(x) for x in row[1:4]] for row in read("node")}
pairs = {
    pair
    for row in read("ele")
    for pair in itertools.permutations(map(int, row[1:5]), 2)
}
x, y, z = ({node: p[axis] for node, p in given.items()} for axis in range(3))
mesh = graphs.Graph(given, [(u, v, 1) for u, v in pairs], x=x, y=y, z=z)
rows = mesh.neighbours()
STIFFNESS, DRAG, GRAVITY, DT, STEPS = 900, 0.5, 9.8, 0.01, 3
FLOOR = sorted(z.values())[300]


def length(d):
    return math.sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2])


def apart(points, a, b):
    return [q - p for p, q in zip(points[a], points[b])]


def simulate(order):
    at, speed = dict(given), dict.fromkeys(given, [0.0] * 3)
    for node in order * STEPS:
        if z[node] <= FLOOR:
            continue
        force = [-DRAG * v for v in speed[node]]
        force[2] -= GRAVITY
        for other in rows[node]:
            d = apart(at, node, other)
            stretch = length(d) - length(apart(given, node, other))
            pull = STIFFNESS * stretch / length(d)
            force = [f + pull * along for f, along in zip(force, d)]
        speed[node] = [v + DT * f for v, f in zip(speed[node], force)]
        at[node] = [p + DT * v for p, v in zip(at[node], speed[node])]
    return {
        name: {node: point[axis] for node, point in at.items()}
        for axis, name in enumerate(["px", "py", "pz"])
    }


arguments = [f"stiffness={STIFFNESS}", f"drag={DRAG}", f"gravity={GRAVITY}"]
arguments += [f"floor={FLOOR}", f"dt={DT}", f"steps={STEPS}"]
for schedule in ("chromatic", "dag", "laika"):
    Program("mass_spring", [f"--sweep={schedule}"]).check(
        [f"{sys.argv[1]}/bunny.1.node"], arguments,
        nodes=simulate(schedules.order(schedule, mesh)), exact=True,
        no_rma=True,
        setups=[Setup(0), Setup(2), Setup(2, 3), Setup(2, 2, threads=2)],
    )
