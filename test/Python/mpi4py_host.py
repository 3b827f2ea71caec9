# RUN: %mpirun -n 2 %python %s
"""The package joins an MPI that another has started."""
import warnings

import gm_mlir as gm
import pandas
from mpi4py import MPI

rank = MPI.COMM_WORLD.rank
mine = pandas.DataFrame({"source": [rank, 5], "target": [rank + 1, 6]})
hops = gm.Graph.from_pandas(mine).run("bfs", root=0).nodes["hops"]
assert (gm.rank(), hops[2]) == (rank, 2)

with warnings.catch_warnings(record=True) as caught:
    gm.Graph.from_pandas(mine.assign(source=1, target=2))
assert "same edges" in str(caught[0].message)
assert MPI.COMM_WORLD.allreduce(1) == 2
