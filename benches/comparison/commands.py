"""Whole commands on the biased map: what output costs, and how threads and size change things."""

import hashlib
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .product import Programs
from .tables import PASSES, duration, header, row

PERIODS = [5, 100, 1000]
OUTPUT_SIDE = 1024
# A command may take this many times the library call, or this many seconds a row more.
OUTPUT_FACTOR, OUTPUT_ALLOWANCE = 1.5, 30e-9
# A map grows until one thread needs this long, so that starting the process does not count.
SCALING_SECONDS = 1.5
ROUNDS = 9


def run_together(*commands: list[str]) -> float:
    """Starts the commands at once, and returns the seconds until the last has ended."""
    clock = time.perf_counter()
    children = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    statuses = [child.wait() for child in children]
    seconds = time.perf_counter() - clock
    if any(statuses):
        raise SystemExit(f"{commands} failed")
    return seconds


def peak_memory(command: list[str]) -> float:
    """In MB. A child's peak starts from its parent's, so a small process stands between."""
    between = (
        "import os, sys; mute = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)];"
        "child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=mute);"
        "print(os.wait4(child, 0)[2].ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-SIc", between, *command])) / 1024


def digest(command: list[str]) -> str:
    hashed = hashlib.sha256()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        while child.stdout and (block := child.stdout.read(1 << 20)):
            hashed.update(block)
    if child.returncode:
        raise SystemExit(f"{command} failed")
    return hashed.hexdigest()


def output(programs: Programs) -> None:
    """Times per row of a map written to a file, and of the library call for the same points."""
    header(f"{OUTPUT_SIDE} × {OUTPUT_SIDE} map", "library", "command, to NPY", "ratio", "allowed")
    count = OUTPUT_SIDE**2
    for period, text in ((period, text) for period in PERIODS for text in (False, True)):
        passes = []
        for _ in range(PASSES):
            call = programs.run(f"map/biased/spectrum/{period}/{count}", text)
            with tempfile.TemporaryDirectory(dir=programs.folder) as folder:
                file = f"--output={Path(folder, 'map.npy')}"
                seconds = run_together([*programs.map_command(period, OUTPUT_SIDE, 1, text), file])
            passes.append((call.seconds, seconds / count))
        library, command = map(min, zip(*passes, strict=True))
        row(
            f"T = {period}, {'as text' if text else 'compiled'}",
            *(duration(library), duration(command), f"{command / library:.2f}"),
            duration(max(OUTPUT_FACTOR * library, library + OUTPUT_ALLOWANCE)),
        )


def scaling(programs: Programs) -> None:
    """The rows are encoded and thrown away, as such a map can fill gigabytes.

    A shared machine changes its pace, so the commands take turns, and each keeps its least time.
    """
    header(
        *("map", "one thread", "two threads / one", "two processes / one", "same bytes"),
        *("time against a ninth of the points", "memory for a ninth and for all, MB"),
    )
    for period in PERIODS:
        side = 3 * 64
        while (alone := run_together(programs.map_command(period, side, 1))) < SCALING_SECONDS:
            side = 3 * math.ceil(side / 3 * 1.1 * math.sqrt(SCALING_SECONDS / alone))
        one, two = (programs.map_command(period, side, threads) for threads in (1, 2))
        small = programs.map_command(period, side // 3, 1)
        rounds = []
        for _ in range(ROUNDS):
            runs = [(small,), (two,), (one,), (one, one)]
            rounds.append([run_together(*commands) for commands in runs])
        ninth, paired, alone, apart = map(min, zip(*rounds, strict=True))
        threads, processes, growth = alone / paired, 2 * alone / apart, alone / ninth
        row(
            *(f"T = {period}, {side} × {side}", duration(alone), f"{threads:.2f}"),
            *(f"{processes:.2f}", str(digest(one) == digest(two)).lower(), f"{growth:.1f}×"),
            f"{peak_memory(small):.0f}, {peak_memory(one):.0f}",
        )
