# RUN: %python %s %S/Inputs/everything.gm
"""A run that is killed and resumed gives the uninterrupted result."""

import random
import shutil
import subprocess
import sys
import time

import graphs
import psutil
from gmtest import Program, Setup, execute, expect
from interrupt import dying

program = Program(sys.argv[1])
saved = program.directory / "saved"
SAVE = ["--checkpoint", saved, "--checkpoint-every", "0"]
rng = random.Random(1)

graph = graphs.messy()
chain = dict(zip(graph.nodes, graph.nodes[:1] + graph.nodes))
graph = graph.with_columns(link=chain)


def arguments(rounds):
    return [f"root={graph.hub()}", f"rounds={rounds}"]


def finish(setup, words, expected):
    """Resumes, and returns the lines that were printed."""
    result = program.run(setup, graph, [*words, *SAVE, "--resume"])
    expect(result.values, expected.values, "values")
    expect(result.rows("nodes"), expected.rows("nodes"), "nodes")
    assert not list(saved.iterdir())
    return result.printed


def resumed_lines(printed):
    return {x.split(":")[-4] for x in printed if "resuming after" in x}


# A kill inside a commit, before it or between two ranks' parts of it. Each
# resumed run gets a few commits further.
for setup, strides in [
    (Setup(2, 3, partition="cyclic"), [4, 7]),
    (Setup(0, 2), [9, 12]),
]:
    words = arguments(6)
    expected = program.run(setup, graph, words)
    command = program.command(setup, graph, [*words, *SAVE, "--resume"])
    command += ["--output", program.directory / "interrupted.csv", "--json"]
    executable = program.executable(setup.level)
    last = program.directory / "last"
    for _ in range(40):
        rank = rng.randrange(setup.ranks)
        launch = dying(command, executable, rng.choice(strides), rank)
        done = execute(launch, status=None)
        if done.returncode == 0:
            break
        assert "error:" not in done.stderr, done.stderr
        shutil.copytree(saved, last, dirs_exist_ok=True)
    assert done.returncode == 0
    last.rename(saved)
    printed = finish(setup, words, expected)
    assert len(resumed_lines(printed)) >= 4, printed
    assert not any(line.startswith("round") for line in printed), printed


def kill_a_rank(command, executable):
    """Lets a run save a checkpoint, and kills it a random time later."""
    mark = saved / "loop-0.rank-0"
    before = mark.stat().st_mtime_ns if mark.exists() else 0
    quiet = dict(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    launch = psutil.Popen([str(word) for word in command], **quiet)
    while not mark.exists() or mark.stat().st_mtime_ns == before:
        assert launch.poll() is None
        time.sleep(0.001)
    time.sleep(rng.random() / 200)
    ranks = [p for p in launch.children(True) if p.name() == executable.name]
    rng.choice(ranks).kill()
    assert launch.wait(timeout=200) != 0


# Kills at random moments.
setup, words = Setup(2, 2), arguments(3000)
expected = program.run(setup, graph, words)
command = program.command(setup, graph, [*words, *SAVE, "--resume"])
for _ in range(4):
    kill_a_rank(command, program.executable(2))


def refused(message, *, setup=setup, graph=graph, words=words, flags=None):
    flags = [*SAVE, "--resume"] if flags is None else flags
    done = execute(program.command(setup, graph, [*words, *flags]), status=1)
    assert done.stderr.count(message) == 1, done.stderr


(u, v, weight), *others = graph.edges
heavier = graphs.Graph(graph.nodes, [(u, v, weight + 1), *others], link=chain)
refused("continue from it with --resume", flags=SAVE)
refused("made on 2 ranks, not 1", setup=Setup(2))
refused("made by another executable", setup=Setup(0, 2))
refused("another graph", graph=heavier)
refused("another partition", setup=Setup(2, 2, partition="cyclic"))
refused("other arguments", words=arguments(3001))
refused("another seed", words=[*words, "--seed", "2"])

# The last kill may have left a half-written file, which would be read next.
(saved / "loop-0.rank-1.next").unlink(missing_ok=True)
part = saved / "loop-0.rank-1"
whole = part.read_bytes()
for contents, message in [
    (whole[:200] + bytes([whole[200] ^ 1]) + whole[201:], "is damaged"),
    (whole[:8] + b"\x63" + whole[9:], "has version 99"),
    (whole[:16] + bytes(8) + whole[24:], "the part of rank 1 is missing"),
]:
    part.write_bytes(contents)
    refused(message)
part.write_bytes(whole)

# What was printed before the checkpoint is not printed again.
SAVE[-1] = "1000"
note, *printed = finish(setup, words, expected)
done = int(note.split()[-2])
assert 0 < done < 3000 and printed == expected.printed[done:], note

# A checkpoint that cannot be written costs nothing but itself.
(saved / "loop-0.rank-1.next").symlink_to("/dev/full")
SAVE[-1], words = "0", arguments(2)
printed = finish(setup, words, program.run(setup, graph, words))
assert sum("going on without this checkpoint" in x for x in printed) == 1
