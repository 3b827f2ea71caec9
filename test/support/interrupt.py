"""Kills a run in the middle of committing a checkpoint."""

import subprocess

from gmtest import SUPPORT


def dying(command, executable, commit, rank):
    """The same command, but `rank` dies as it reaches that commit."""
    shim = executable.parent / "kill_at_rename.so"
    if not shim.exists():
        source = SUPPORT / "kill_at_rename.c"
        compiler = ["gcc", "-shared", "-fPIC"]
        subprocess.run([*compiler, source, "-o", shim], check=True)
    settings = [f"LD_PRELOAD={shim}", f"GM_KILL_AT={commit}"]
    settings.append(f"GM_KILL_RANK={rank}")
    place = command.index(executable)
    return [*command[:place], "env", *settings, *command[place:]]
