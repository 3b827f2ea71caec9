# UNSUPPORTED: sanitized
# RUN: gm-graph generate kron --scale 18 %t.gmg
# RUN: %python %s %src/bench/spellings/sssp_parent.gm %t.gmg
"""Threads share the distances and predecessors, so 64 of them need little more
memory than one.

AddressSanitizer keeps memory of its own for each thread.
"""
import sys

from gmtest import Program, Setup

source, graph = sys.argv[1:]
sssp = Program(source)
one, many = (
    sssp.run(Setup(2, threads=count), [graph], ["root=0"], tables=[]).stats
    for count in (1, 64)
)
assert many["peak_rss_bytes"] < 1.2 * one["peak_rss_bytes"], (one, many)
