"""Runs the real runtime on a modelled cluster, under SimGrid's SMPI.

All ranks take turns in one process. The time between two MPI calls is measured
on this machine; the time of a message comes from the network's model, in which
transfers share links fairly. Disks are not modelled.
"""

import dataclasses
import json
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from launch import launch, mpirun
from workspace import BenchError, Word, Workspace, cached, execute

MOST_RANKS = 1024


@dataclasses.dataclass(frozen=True)
class Link:
    seconds: float  # From one end to the other.
    bytes_per_second: float


@dataclasses.dataclass(frozen=True)
class Network:
    """Hosts that each have one link to a switch, which is never the limit."""

    between_hosts: Link  # A host's ranks share it.
    overhead: float  # Seconds of its core that a message costs either end.
    ranks_per_host: int = 16
    within_host: Link = Link(0.3e-6, 8e9)  # For each message.

    def platform(self, ranks: int) -> str:
        hosts = -(-ranks // self.ranks_per_host)
        far, near = self.between_hosts, self.within_host
        return f"""<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="cluster" prefix="host" suffix="" radical="0-{hosts - 1}"
    speed="1Gf" core="{self.ranks_per_host}" sharing_policy="SPLITDUPLEX"
    bw="{far.bytes_per_second}Bps" lat="{far.seconds / 2}s"
    loopback_bw="{near.bytes_per_second}Bps" loopback_lat="{near.seconds}s"/>
</platform>
"""

    def settings(self) -> dict[str, Word | float]:
        overhead = f"0:{2 * self.overhead}:0"
        return {
            # Links as they are given, without factors fitted to other clusters.
            "network/model": "CM02", "network/TCP-gamma": 0,
            "network/crosstraffic": 0, "network/bandwidth-factor": 1,
            "network/latency-factor": 1, "network/weight-S": 0,
            # A send ends when it is received, and pays for both ends. SimGrid
            # takes quadratic time over sends that end sooner.
            "smpi/send-is-detached-thresh": 0,
            "smpi/os": overhead, "smpi/ois": overhead,
            "smpi/host-speed": "1Gf", "smpi/cpu-threshold": 1e-7,
            "smpi/coll-selector": "mpich",
            # A poll costs this much, however many have come before it.
            "smpi/iprobe": 2e-6, "smpi/test": 2e-6,
            "smpi/grow-injected-times": "no",
            "contexts/stack-size": 1024,
        }


NETWORKS = {
    # 100 Gbit/s, with adapters that bypass the kernel.
    "fast": Network(Link(1.5e-6, 12.5e9), 0.25e-6),
    # 10 Gbit/s, by TCP.
    "ethernet": Network(Link(25e-6, 1.25e9), 3e-6),
}


def link(workspace: Workspace, source: Path, flags: Sequence[str]) -> Path:
    """A program as the shared object that SMPI loads once for each rank."""
    libraries = workspace.build / "lib" / "gm_runtime_simulated.rsp"
    if not libraries.exists():
        raise BenchError("this build has no SimGrid; scripts/simulate adds it")
    code = source
    if source.suffix != ".o":
        code = workspace.compile(source, [*flags, "--emit", "object"])
    runtime = libraries.with_name("libgm_runtime_simulated.a")
    stamps = code.stat().st_mtime_ns, runtime.stat().st_mtime_ns
    return cached(
        workspace.cache / "executables" / f"{code.name}-{hash(stamps):x}.so",
        lambda path: execute(
            "c++", "-shared", "-s", "-Wl,-Bsymbolic,-z,defs",
            # SimGrid declares MPI weakly, which alone would not link our part.
            "-Wl,--undefined=main,--undefined=MPI_Win_sync",
            code, runtime, f"@{libraries}", "-o", path,
        ),
    )


def report_of(command: Sequence[Word], limit: float) -> dict[str, Any]:
    """What a program prints for --json."""
    transcript = launch([*command, "--json"], limit)
    reports = [line for line in transcript.lines if '"stats": {' in line]
    if transcript.failed or transcript.timed_out or not reports:
        what = "ran out of time" if transcript.timed_out else "failed"
        words = shlex.join(map(str, command))
        lines = [f"{words} {what}", *transcript.lines[-20:]]
        raise BenchError("\n".join(lines))
    report: dict[str, Any] = json.loads(reports[-1])
    return report


def run_really(
    executable: Path, arguments: Sequence[Word], limit: float, ranks: int = 1,
    tcp: bool = False,
) -> dict[str, Any]:
    return report_of([*mpirun(ranks, tcp), executable, *arguments], limit)


def run_simulated(
    workspace: Workspace, program: Path, arguments: Sequence[Word],
    limit: float, ranks: int, network: Network,
) -> dict[str, Any]:
    platform = workspace.scratch / "platform.xml"
    platform.write_text(network.platform(ranks))
    hosts = workspace.scratch / "hosts"
    hosts.write_text("".join(
        f"host{rank // network.ranks_per_host}\n" for rank in range(ranks)
    ))
    settings = network.settings()
    settings["smpi/tmpdir"] = workspace.scratch
    # The ranks share one table of open files.
    return report_of(
        ["prlimit", f"--nofile={1024 + 8 * ranks}:",
         "smpirun", "-np", ranks, "-platform", platform, "-hostfile", hosts,
         "-quiet", "--log=root.threshold:error",
         *(f"--cfg={key}:{value}" for key, value in settings.items()),
         program, *arguments, "--threads", 1],
        limit,
    )
