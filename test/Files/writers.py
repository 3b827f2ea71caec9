# RUN: %python %s 1 40
"""writers.py SEED GRAPHS: no file of a well-known writer is misread.

Random graphs with awkward ids are written by pandas, NetworkX, SciPy and igraph
under their default settings. Each file must read back as the same graph, or be
refused. The usual writers' files with ordinary ids must not be refused.
"""
import collections
import json
import random
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy
import pandas
import scipy.io

WORDS = "ash elm fir oak yew pine lime plum pear teak larch birch".split()
ODD = [
    "NA", "nan", "None", "null", "true", "Total", "#tag", "%d", "#1", "a#b",
    "New York", "St. Paul, MN", "x;y", "p|q", 'say "hi"', "it's", "'=1", "=1+1",
    "@al", "-x", "+4790000000", "007", "7", "7.0", "1e5", "1e+05", "-3", "0.5",
    "1,5", "(0, 1)", "[a]", "{b}", "Łódź", "東京", "🙂", "source", "target",
    "from", "to", "weight", "u", "v", "id", "2024-01-31", "a\\b", "---",
    "\\N", "->", "a:",
]
ORDINARY = {
    "from 0": lambda rng, n: list(range(n)),
    "sparse": lambda rng, n: rng.sample(range(10**6), n),
    "words": lambda rng, n: rng.sample(WORDS, n),
    "codes": lambda rng, n: [f"n{i}" for i in range(n)],
}
AWKWARD = {
    "odd": lambda rng, n: rng.sample(ODD, n),
    "some odd": lambda rng, n: rng.sample(WORDS + rng.sample(ODD, 6), n),
    "huge": lambda rng, n: [2**63 + rng.randrange(2**40) for _ in range(n)],
    "padded": lambda rng, n: [f"{i:03}" for i in range(n)],
    "tags": lambda rng, n: ["#" + word for word in rng.sample(WORDS, n)],
    "names": lambda rng, n: [f"{w} {rng.choice(WORDS)}son" for w in WORDS[:n]],
    "tuples": lambda rng, n: [divmod(i, 3) for i in range(n)],
    "commas": lambda rng, n: [f"{word},{word[0]}" for word in WORDS[:n]],
}

# What a file holds: whether it has the weights and the nodes without edges,
# and whether it calls the nodes by their ids (None) or counts from 0 or 1.
Form = collections.namedtuple("Form", "weights isolated first usual")


def frame(graph, names=("source", "target", "weight")):
    rows = list(graph.edges(data="weight"))
    return pandas.DataFrame(rows, columns=names and list(names))


def to_igraph(graph):
    place = {node: i for i, node in enumerate(graph)}
    edges = [(place[a], place[b]) for a, b in graph.edges]
    result = igraph.Graph(len(place), edges, directed=True)
    result.vs["name"] = [str(node) for node in graph]
    result.es["weight"] = [w for _, _, w in graph.edges(data="weight")]
    return result


def by_igraph(method):
    return lambda graph, path: getattr(to_igraph(graph), method)(path)


def unweighted(graph):
    return nx.DiGraph(list(graph.edges))


IDS = Form(True, False, None, True)
BARE = IDS._replace(weights=False)
RARE = IDS._replace(usual=False)
WRITERS = {
    "index.csv": (IDS, lambda g, p: frame(g).to_csv(p)),
    "plain.csv": (IDS, lambda g, p: frame(g).to_csv(p, index=False)),
    "plain.tsv": (IDS, lambda g, p: frame(g).to_csv(p, sep="\t")),
    "uvw.csv": (IDS, lambda g, p: frame(g, "uvw").to_csv(p)),
    "unnamed.csv": (RARE, lambda g, p: frame(g, None).to_csv(p)),
    "pairs.csv": (BARE, lambda g, p: frame(g).iloc[:, :2].to_csv(p)),
    "frame.json": (RARE, lambda g, p: frame(g).to_json(p)),
    "frame.html": (RARE, lambda g, p: frame(g).to_html(p)),
    "square.csv": (RARE, lambda g, p: nx.to_pandas_adjacency(g).to_csv(p)),
    "nx.edgelist": (IDS, nx.write_edgelist),
    "bare.edgelist": (BARE, lambda g, p: nx.write_edgelist(unweighted(g), p)),
    "weighted.txt": (IDS, nx.write_weighted_edgelist),
    "nx.adjlist": (BARE._replace(isolated=True), nx.write_adjlist),
    "lines.txt": (BARE._replace(isolated=True), nx.write_adjlist),
    "multiline.txt": (RARE, nx.write_multiline_adjlist),
    "nx.gml": (RARE, lambda g, p: nx.write_gml(g, p, str)),
    "nx.graphml": (IDS._replace(isolated=True), nx.write_graphml),
    "nx.net": (RARE, nx.write_pajek),
    "sparse.mtx": (
        Form(True, True, 1, True),
        lambda g, p: scipy.io.mmwrite(p, nx.to_scipy_sparse_array(g)),
    ),
    "dense.mtx": (RARE, lambda g, p: scipy.io.mmwrite(p, nx.to_numpy_array(g))),
    "dense.txt": (RARE, lambda g, p: numpy.savetxt(p, nx.to_numpy_array(g))),
    "ig.txt": (Form(False, False, 0, False), by_igraph("write_edgelist")),
    "ig.ncol": (IDS, by_igraph("write_ncol")),
    "ig.lgl": (RARE, by_igraph("write_lgl")),
    "ig.gml": (RARE, by_igraph("write_gml")),
    "ig.dot": (RARE, by_igraph("write_dot")),
    "ig.net": (RARE, by_igraph("write_pajek")),
    "ig.gw": (RARE, by_igraph("write_leda")),
    "square.txt": (RARE, by_igraph("write_adjacency")),
}


def random_graph(rng, make_ids):
    ids = make_ids(rng, rng.randint(3, 12))
    graph = nx.DiGraph()
    graph.add_nodes_from(ids)
    whole = rng.random() < 0.5
    for _ in range(rng.randint(2, 3 * len(ids))):
        weight = rng.randint(1, 9) if whole else rng.randint(1, 99) / 8
        graph.add_edge(*rng.sample(ids, 2), weight=weight)
    return graph


def expected(graph, form):
    name = {
        node: str(node if form.first is None else form.first + i)
        for i, node in enumerate(graph)
    }
    edges = [
        (name[a], name[b], *[weight] * form.weights)
        for a, b, weight in graph.edges(data="weight")
    ]
    nodes = [name[n] for n in graph if form.isolated or graph.degree(n)]
    return sorted(nodes), sorted(edges)


def read(path):
    """The nodes and the edges, or the message of a refusal."""
    edges, nodes = path.with_name("edges.json"), path.with_name("nodes.json")
    command = ["gm-graph", "convert", path, edges, "--nodes-output", nodes]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    if done.returncode != 0:
        assert done.returncode == 1 and done.stderr.count("\n") == 1, done
        return done.stderr
    rows = json.loads(edges.read_text())
    for row in rows:
        row.pop("index", None)
    return (
        sorted(str(row["node"]) for row in json.loads(nodes.read_text())),
        sorted((str(a), str(b), *w) for a, b, *w in map(dict.values, rows)),
    )


def main():
    rng = random.Random(int(sys.argv[1]))
    warnings.simplefilter("ignore")
    kinds = {**ORDINARY, **AWKWARD}
    counts, faults = collections.Counter(), []
    scratch = tempfile.TemporaryDirectory()
    for turn in range(int(sys.argv[2])):
        kind = list(kinds)[turn % len(kinds)]
        graph = random_graph(rng, kinds[kind])
        for name in rng.sample(list(WRITERS), 12):
            form, write = WRITERS[name]
            path = Path(scratch.name, name)
            try:
                write(graph, str(path))
            except (igraph.InternalError, ValueError, TypeError):
                continue  # The writer itself refuses these ids.
            found = read(path)
            refused = isinstance(found, str)
            counts["refused" if refused else "read"] += 1
            if refused and not (form.usual and kind in ORDINARY):
                continue
            if found != expected(graph, form):
                faults.append(f"{name}, {kind}:\n{path.read_text()}{found}\n")
    print(*faults, dict(counts), sep="\n")
    assert not faults and counts["read"] > 0


main()
