# RUN: %python %s
import statistics

import graphs
from gmtest import FEW, Program

graph = graphs.messy()
age = {node: 10 + 7 * index % 31 for index, node in enumerate(graph.nodes)}
graph = graph.with_columns(age=age)
teens = {
    node: sum(13 <= age[fan] <= 19 for fan in fans)
    for node, fans in graph.neighbours(reverse=True).items()
}

program = Program("avg_teen_count")
program.check(
    graph,
    ["older_than=25"],
    returns=statistics.fmean(teens[n] for n in graph.nodes if age[n] > 25),
    nodes={"teen_count": teens},
    no_rma=True,
)
program.check(graph, ["older_than=40"], returns=0, setups=FEW)
