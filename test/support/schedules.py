"""The orders of sweeps, as docs/execution.md defines them."""

BITS = 20


def mixed(x):
    """The finaliser of SplitMix64."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


def hilbert(cell):
    """The index of a cell, by Skilling's transposed form."""
    cell = list(cell)
    for level in range(BITS - 1, 0, -1):
        low = (1 << level) - 1
        for i in range(len(cell)):
            if cell[i] >> level & 1:
                cell[0] ^= low
            else:
                swapped = (cell[0] ^ cell[i]) & low
                cell[0] ^= swapped
                cell[i] ^= swapped
    gray = [axis >> bit & 1 for bit in reversed(range(BITS)) for axis in cell]
    index = parity = 0
    for bit in gray:
        parity ^= bit
        index = 2 * index + parity
    return index


def curve(graph, axes):
    columns = [graph.columns[axis] for axis in axes]
    lows = [min(column.values()) for column in columns]
    side = max(max(c.values()) - low for c, low in zip(columns, lows))
    return sorted(graph.nodes, key=lambda node: hilbert(
        int((column[node] - low) / side * (2**BITS - 1))
        for column, low in zip(columns, lows)
    ))


def order(schedule, graph, axes="xyz"):
    nodes = graph.nodes
    if schedule == "serial":
        return nodes
    if schedule == "laika":
        along = curve(graph, axes) if axes else nodes
        chunk = 2 ** min(max(len(nodes).bit_length() - 6, 4), 16)
        places = sorted(range(len(nodes)), key=lambda p: (p % chunk, p))
        return [along[place] for place in places]

    hashes = {node: mixed(i + 1) for i, node in enumerate(nodes)}
    by_hash = sorted(nodes, key=hashes.get)
    if schedule == "dag":
        return by_hash
    out, into, colour = graph.neighbours(), graph.neighbours(reverse=True), {}
    for node in by_hash:
        taken = {colour.get(other) for other in out[node] + into[node]}
        colour[node] = min(set(range(len(taken) + 1)) - taken)
    return sorted(nodes, key=colour.get)
