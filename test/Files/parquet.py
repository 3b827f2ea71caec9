# REQUIRES: arrow
# RUN: %arrow_python %s %t %S/Inputs
"""Parquet, in and out, against pyarrow."""
import datetime
import decimal
import os
import sys

import numpy
import pyarrow as pa
import pyarrow.parquet as pq
from files import convert, enter_scratch, on, refused, refused_quickly, save
from gmtest import execute

enter_scratch()
for name in "echo", "kinds":
    execute(["gmc", f"{sys.argv[2]}/{name}.gm", "-o", name])
random = numpy.random.default_rng(1)
COUNT = 5000
table = pa.table({
    "note": [f"note {n}" for n in range(COUNT)],
    "target": random.integers(0, 99, COUNT, "i2"),
    "source": random.integers(0, 99, COUNT),
    "value": pa.array(random.random(COUNT), mask=numpy.arange(COUNT) == 4321),
})
wanted = table.append_column("row", pa.array(range(COUNT))).drop_null()
wanted = wanted.select(["row", "source", "target", "value"]).to_pydict()
wanted["seen"] = wanted.pop("value")


def echo(path, *options, ranks=1):
    words = ["--edge-order", "input", "--edge-output", "out.parquet", *options]
    execute([*on(ranks), "./echo", path, *words])
    return pq.read_table("out.parquet").to_pydict()


pq.write_table(table, "g.parquet", row_group_size=700, write_page_checksum=True)
pq.write_table(table, "one", compression="zstd")
os.mkdir("parts")
for number, (first, count) in enumerate([(0, 0), (0, 10), (10, COUNT)]):
    part = table.slice(first, count)
    pq.write_table(part.select([3, 2, 1, 0]), f"parts/{number}.parquet")
for path, ranks in ("g.parquet", 1), ("g.parquet", 3), ("one", 2), ("parts", 2):
    found = echo(path, "--missing", "skip", "--threads", 2, ranks=ranks)
    assert found == wanted
message = execute([*on(2), "./echo", "g.parquet"], status=1).stderr
assert "g.parquet, row 4321: error: column 4 (value)" in message, message
assert echo("g.parquet", "--missing", 7)["seen"][4321] == 7

# Only the columns that are needed are read, and those are checked.
data = bytearray(open("g.parquet", "rb").read())
notes = pq.ParquetFile("g.parquet").metadata.row_group(0).column(0)
data[notes.data_page_offset - 99] ^= 1
assert echo(save("notes.parquet", data), "--missing", "skip") == wanted
refused("notes.parquet", "notes.parquet: error", "damaged", ranks=2)
for size in 0, 3, len(data) // 2, len(data) - 1:
    refused(save("cut.parquet", data[:size]), "cut.parquet: error", "cut")
pq.write_table(table.drop_columns("note"), "parts/3.parquet")
refused("parts", "parts/3.parquet", "parts/0.parquet", "disagree")

noon = datetime.datetime(2024, 1, 2, 12, tzinfo=datetime.timezone.utc)
for value, number in (
    (pa.array([decimal.Decimal("12.34")]), 12.34),
    (pa.array([noon], pa.timestamp("ns", "Europe/Oslo")), noon.timestamp()),
    (pa.array([noon.date()]), noon.timestamp() - 12 * 3600),
    (pa.array([datetime.time(1, 2)]), 3720),
    (pa.array([0.5], pa.float32()), 0.5),
    (pa.array(["2.5"]).dictionary_encode(), 2.5),
):
    ends = {"source": pa.array([2**63], pa.uint64()), "target": [1.0]}
    pq.write_table(pa.table({**ends, "value": value}), "types.parquet")
    assert echo("types.parquet") == {
        "row": [0], "source": [2**63], "target": [1], "seen": [number]
    }

# The folders of a data set are columns, even an edge's ends.
for key, end, ids in ("a%20b", "c", [1]), ("c", "007", []):
    os.makedirs(f"keyed/from={key}")
    part = pa.table({"to": [end], "ids": [ids]})
    pq.write_table(part, f"keyed/from={key}/0.parquet")
assert convert("keyed")[1:] == [["a b", "c", "[1]"], ["c", "007", "[]"]]

# Results have their types, and strings of digits stay strings.
pq.write_table(pa.table({"source": ["1", "1"], "target": ["2", "3"]}), "s.pq")
execute([*on(3), "./kinds", "s.pq", "-o", "kinds.parquet"])
assert pq.read_table("kinds.parquet").to_pydict() == {
    "node": ["1", "2", "3"], "hops": [2, numpy.inf, numpy.inf],
    "next": ["3", None, None], "far": [False, True, True],
    "ends": [["2", "3"], [], []], "pair": [[0, 0.5]] * 3,
}
execute(["gm-graph", "convert", save("none.csv", "from,to\n"), "none.parquet"])
assert convert("none.parquet") == [["source", "target"]]

# Tiny files that would swell.
swelling = pa.DictionaryArray.from_arrays([0] * 60000, ["x" * (1 << 20)])
ends = {"source": [1] * 60000, "target": swelling}
pq.write_table(pa.table(ends), "swells.parquet", store_schema=False)
refused_quickly("swells.parquet", "1 GiB", megabytes=2500)
ones = pa.table({"source": numpy.ones(1 << 22), "target": numpy.ones(1 << 22)})
pq.write_table(ones, "ones.parquet")
os.mkdir("many")
for number in range(200):
    os.link("ones.parquet", f"many/{number}.parquet")
refused_quickly("many", "do not fit")
