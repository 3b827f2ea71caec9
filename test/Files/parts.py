# RUN: %python %s %t
"""Folders and patterns of part files, standard input, xz and bzip2."""
import bz2
import gzip
import lzma
import os
import random
import subprocess

from files import (
    convert, enter_scratch, on, refused, refused_quickly, rows_of, save
)
from gmtest import execute

enter_scratch()
random.seed(1)
HEADER = "payer,payee,amount\n"
rows = [
    [f"n{random.randrange(30)}", f"n {random.randrange(30)}\nx", str(amount)]
    for amount in range(1, 901)
]
lines = [f'{a},"{b}",{amount}\n' for a, b, amount in rows]
# Parallel edges keep the order of the input.
expected = [["source", "target", "amount"]]
expected += sorted(rows, key=lambda row: row[:2])
whole = HEADER + "".join(lines)
cuts = [0, 0, 1, 400, 400, 410, 420, 430, 440, 450, 460, 900]
pieces = ["".join(lines[a:b]) for a, b in zip(cuts, cuts[1:])]

for number, piece in enumerate(pieces):
    save(f"spark/part-{number}.csv", HEADER + piece)
    save(f"split/x{number:02}", piece if number else HEADER)
    packed = gzip.compress((HEADER.upper() + piece).encode())
    if number % 2:
        save(f"mixed/{number}.csv.gz", packed)
    else:
        save(f"mixed/{number}.csv", "\ufeff" + HEADER + piece)
for marker in "_SUCCESS", ".part-0.csv.crc", "_committed_1":
    save("spark/" + marker, "no table")
for source in "spark", "spark/", "spark/part-*.csv", "split", "mixed":
    assert convert(source) == expected, source
for source in "spark", "split", "mixed":
    for ranks, threads in (2, 3), (3, 1), (7, 1):
        assert convert(source, "--threads", threads, ranks=ranks) == expected

# A folder's name is a column, and a node table may be in parts too.
save("days/day=2024-01-02/p.csv", "from,to\n1,2\n")
save("days/day=a%20b/p.csv", "from,to\n2,3\n")
assert convert("days")[1:] == [["1", "2", "2024-01-02"], ["2", "3", "a b"]]
save("nodes/0.csv", "id,age\n1,10\n")
save("nodes/1.csv", "id,age\n2,20\n9,90\n")
execute(["gm-graph", "convert", "days", "e.csv", "--nodes", "nodes",
         "--nodes-output", "n.csv"])
assert open("n.csv").read() == "node,age\n1,10\n2,20\n3,\n9,90\n"
save("nodes/2.csv", "id,age\n\n2,21\n")
refused("days", "nodes/2.csv:3:", "nodes/1.csv:2", options=["--nodes=nodes"])

for other in (
    "payee,payer,amount\na,b,1\n", "payer,payee\na,b\n", "u,v,w\na,b,1\n",
    "payer;payee;amount\na;b;1\n", "a,b,1\n",
):
    save("spark/part-99.csv", other)
    refused("spark", "spark/part-99.csv", "spark/part-1.csv", "disagree")
save("spark/part-99.csv", HEADER + "a,b,1\n\na,b,2,3\n")
for ranks in 1, 3:
    refused("spark", "spark/part-99.csv:4: error", ranks=ranks)
os.remove("spark/part-99.csv")
save("spark/README.md", "Some words\n")
refused("spark", "README.md", "part-0.csv")
refused("spark/*.parquet", "no file with data matches")
save("delta/_delta_log/0.json", "{}")
refused("delta", "log")
save("busy/_temporary/0", "1 2\n")
refused("busy", "not finished")
done = execute(["gm-graph", "convert", "split", "split/x05"], status=1)
assert "would replace an input" in done.stderr

# Standard input, of which no copy is left.
data = whole.encode()
for ranks, given in (1, data), (3, data), (2, lzma.compress(data)):
    command = [*map(str, on(ranks)), "gm-graph", "convert", "-", "-"]
    done = subprocess.run(command, input=given, capture_output=True, timeout=99)
    assert rows_of(done.stdout.decode()) == expected, done.stderr
command = ["gm-graph", "info", "-"]
done = subprocess.run(command, input=b"1 2\n3", capture_output=True, timeout=99)
assert b"<stdin>:2: error" in done.stderr, done.stderr
assert not [x for x in os.listdir(os.environ["TMPDIR"]) if "stdin" in x]

for extension, library in ("xz", lzma), ("bz2", bz2):
    name = "g.csv." + extension
    packed = library.compress(data[:999]) + library.compress(data[999:])
    for ranks in 1, 3:
        assert convert(save(name, packed), ranks=ranks) == expected
    execute([*on(2), "gm-graph", "convert", name, "out.csv." + extension])
    with library.open("out.csv." + extension, "rt") as file:
        assert rows_of(file.read()) == expected
    refused(save(name, packed[:-9]), name, "cut short", ranks=2)
    refused(save(name, packed[:-200] + bytes(9) + packed[-191:]), name)
    bomb = library.compress(b"1" * (1 << 22)) * 2000
    refused_quickly(save(name, bomb), "16 MiB")

# The header of an xz block says how much memory it needs.
greedy = bytearray(lzma.compress(b"1 2\n"))
greedy[16] = 36
greedy[20:24] = gzip.zlib.crc32(greedy[12:20]).to_bytes(4, "little")
refused_quickly(save("greedy.xz", greedy), "256 MiB")
