"""Builds and times floquet's own programs."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .workloads import BIASED, SIDE, Timing, Workload

TOLERANCE = 1e-10


def run_together(*commands: list[str]) -> float:
    """Starts the commands at once, and returns the seconds until the last has ended."""
    clock = time.perf_counter()
    children = [os.posix_spawn(command[0], command, os.environ) for command in commands]
    statuses = [os.waitpid(child, 0)[1] for child in children]
    seconds = time.perf_counter() - clock
    if any(statuses):
        raise SystemExit(f"{commands} failed")
    return seconds


def peak_memory(command: list[str]) -> float:
    """In MB. A child's peak starts from its parent's, so a small process stands between."""
    between = (
        "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ);"
        "print(os.wait4(child, 0)[2].ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-SIc", between, *command])) / 1024


@dataclass(frozen=True)
class Programs:
    sweep: str
    compiled: str
    interpreted: str
    folder: Path

    @staticmethod
    def build(root: Path) -> "Programs":
        command = "cargo build --release --bench sweep --bench map --bin floquet"
        log = subprocess.check_output([*command.split(), "--message-format=json"], cwd=root)
        built = [json.loads(line) for line in log.splitlines()]
        paths = {m["target"]["name"]: m["executable"] for m in built if m.get("executable")}
        return Programs(paths["sweep"], paths["map"], paths["floquet"], root / "target")

    def sweep_command(self, work: Workload, compiled: bool, repeats: int) -> list[str]:
        back_end = "compiled" if compiled else "interpreted"
        numbers = (work.start, work.stop, work.count, repeats)
        return [self.sweep, work.model, back_end, *map(str, numbers)]

    def map_command(self, period: float, compiled: bool, threads: int, rows: int) -> list[str]:
        start = [self.compiled, "spectrum"] if compiled else [self.interpreted, "spectrum", BIASED]
        grid = [f"eps=-5:5:{rows}", f"A=0:5:{SIDE}", f"T={period}"]
        return [*start, *grid, f"--threads={threads}"]

    def timing(self, work: Workload, compiled: bool = True) -> Timing:
        """One thread, preparation included; for a map, the whole command."""
        if work.is_map:
            with tempfile.TemporaryDirectory(dir=self.folder) as folder:
                file = Path(folder, "map.npy")
                command = [*self.map_command(work.start, compiled, 1, SIDE), f"--output={file}"]
                times: list[float] = []
                while sum(times) < 2:
                    file.unlink(missing_ok=True)
                    times.append(run_together(command))
                table = np.load(file).ravel()
            seconds, theta, error = min(times), table["theta"], table["error"]
        else:
            lines = subprocess.check_output(
                self.sweep_command(work, compiled, min(20_000, 8_000_000 // work.count))
            ).splitlines()
            seconds = float(lines[0])
            theta, error = np.loadtxt(lines[1:], ndmin=2).T
        if error.max() > TOLERANCE:
            raise SystemExit(f"{work.name}: floquet's bound is {error.max():.1e}")
        return Timing(seconds / work.count, theta)
