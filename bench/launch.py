"""Starts one contender on this host, for a limited time."""

import dataclasses
import os
import subprocess
import time
from collections.abc import Callable, Sequence

from workspace import Word

CORES = len(os.sched_getaffinity(0))

ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    # There is no network adapter to look for, nor a rank to wait for at a stop.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def mpirun(ranks: int, tcp: bool = False) -> list[Word]:
    network = ["--mca", "btl", "tcp,self", "--mca", "osc", "pt2pt"] * tcp
    return ["mpirun", "-n", ranks, *network]


@dataclasses.dataclass
class Transcript:
    """Standard output and error, and when each line of them arrived."""

    lines: list[str] = dataclasses.field(default_factory=list)
    arrivals: list[float] = dataclasses.field(default_factory=list)
    timed_out: bool = False
    failed: bool = False

    def words_after(self, prefix: str) -> list[str]:
        """For each line that starts so, the next word."""
        return [
            line.removeprefix(prefix).split()[0]
            for line in self.lines
            if line.startswith(prefix)
        ]


def launch(
    command: Sequence[Word],
    limit: float,
    threads: int = 1,
    enough: Callable[[Transcript], bool] = lambda transcript: False,
) -> Transcript:
    """Runs until the command ends, `enough` holds, or `limit` seconds pass."""
    transcript = Transcript()
    start = time.monotonic()
    with subprocess.Popen(
        ["timeout", "--kill-after=5", str(limit), *map(str, command)],
        env={**ENVIRONMENT, **os.environ, "OMP_NUM_THREADS": str(threads)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        assert process.stdout
        try:
            for line in process.stdout:
                transcript.lines.append(line.rstrip())
                transcript.arrivals.append(time.monotonic() - start)
                if enough(transcript):
                    return transcript
            status = process.wait()
        finally:
            process.terminate()
    transcript.timed_out = status != 0 and time.monotonic() - start >= limit
    transcript.failed = status != 0 and not transcript.timed_out
    return transcript
