"""Kills a run in the middle of committing a checkpoint."""

import os
import subprocess

from gmtest import SUPPORT


def killed_at(command, executable, commit, rank):
    """Runs `command` until `rank` reaches that commit. Returns how it ended."""
    shim = executable.parent / "kill_at_rename.so"
    if not shim.exists():
        source = SUPPORT / "kill_at_rename.c"
        subprocess.run(["gcc", "-shared", "-fPIC", source, "-o", shim], check=True)
    settings = [f"LD_PRELOAD={shim}", f"GM_KILL_AT={commit}"]
    settings.append(f"GM_KILL_RANK={rank}")
    place = command.index(executable)
    words = [*command[:place], "env", *settings, *command[place:]]
    # AddressSanitizer wants to be the first library.
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return subprocess.run(
        [str(word) for word in words],
        capture_output=True,
        text=True,
        timeout=200,
        env={**os.environ, "ASAN_OPTIONS": options},
    )
