#!/usr/bin/python3
"""Draws the surface of a TetGen mesh, coloured by the rank that owns it."""

import argparse
import collections
import itertools
import subprocess
import tempfile
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib import pyplot
from matplotlib.collections import PolyCollection

GM_GRAPH = Path(__file__).resolve().parents[1] / "build" / "bin" / "gm-graph"


def partition(mesh: Path, ranks: int) -> list[int]:
    with tempfile.TemporaryDirectory() as scratch:
        parts = Path(scratch) / "parts.txt"
        options = ["--parts", str(ranks), "--partition", "hilbert"]
        command = [str(GM_GRAPH), "partition", str(mesh), *options]
        subprocess.run([*command, "--output", str(parts)], check=True)
        return [int(line) for line in parts.read_text().split()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh", type=Path, help="the .node file")
    parser.add_argument("ranks", type=int)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()

    nodes = np.loadtxt(options.mesh, skiprows=1)
    cells = np.loadtxt(options.mesh.with_suffix(".ele"), int, skiprows=1)
    uses = collections.Counter(
        face
        for cell in cells[:, 1:5] - int(nodes[0, 0])
        for face in itertools.combinations(sorted(cell), 3)
    )
    faces = np.array([face for face, count in uses.items() if count == 1])
    # Seen along the axis in which the mesh is thinnest, far faces first.
    points = nodes[:, 1:4]
    depth = int(np.ptp(points, axis=0).argmin())
    faces = faces[np.argsort(points[faces, depth].sum(axis=1))]
    corners = points[faces]
    normals = np.cross(
        corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    )
    facing = np.abs(normals[:, depth]) / np.linalg.norm(normals, axis=1)
    owners = np.array(partition(options.mesh, options.ranks))[faces[:, 0]]
    colours = matplotlib.colormaps["tab10"](owners % 10)[:, :3]
    colours *= 0.45 + 0.55 * facing[:, None]

    figure, axes = pyplot.subplots(figsize=(4, 4))
    outlines = np.delete(corners, depth, axis=2)
    axes.add_collection(PolyCollection(outlines, color=colours, linewidth=0.3))
    axes.autoscale()
    axes.set_aspect("equal")
    axes.axis("off")
    figure.savefig(options.picture, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
