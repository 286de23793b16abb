"""Builds floquet's own programs, and runs `benches/workloads.rs`."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
BIASED = "f1 = 0.2; f3 = p + a*cos(w*t)"
# How long one pass repeats a call. A call that takes longer is made once.
PASS_SECONDS = 0.5


@dataclass(frozen=True)
class Run:
    """One pass over a workload, with its answers at all points of a sweep or some of a map."""

    seconds: float  # per point
    bound: float  # the largest of all points
    methods: str
    points: Array  # rows `T p a`
    bounds: Array
    values: Array  # rows `theta`, `u0 u1 u2 u3` or `probability`


@dataclass(frozen=True)
class Programs:
    workloads: str
    extras: str
    compiled: str
    interpreted: str
    folder: Path

    @staticmethod
    def build(root: Path) -> "Programs":
        command = "cargo build --release --bench workloads --bench extras --bench map --bin floquet"
        log = subprocess.check_output([*command.split(), "--message-format=json"], cwd=root)
        built = [json.loads(line) for line in log.splitlines()]
        paths = {m["target"]["name"]: m["executable"] for m in built if m.get("executable")}
        names = ("workloads", "extras", "map", "floquet")
        workloads, extras, compiled, interpreted = (paths[name] for name in names)
        return Programs(workloads, extras, compiled, interpreted, root / "target")

    def goals(self, word: str) -> dict[str, float]:
        """The rows whose names hold `word`, each with its goal for heyoka's time over ours."""
        lines = subprocess.check_output([self.workloads, "--list", word], text=True).splitlines()
        return {name: float(goal) for name, goal in map(str.split, lines)}

    def run(self, name: str, text: bool = False) -> Run:
        """The library on one thread, preparation included."""
        command = [self.workloads, name, "--json", f"--seconds={PASS_SECONDS}", *["--text"] * text]
        result = json.loads(subprocess.check_output(command))
        sample = np.array(result.pop("sample"), dtype=float)
        return Run(**result, points=sample[:, :3], bounds=sample[:, 3], values=sample[:, 4:])

    def map_command(self, period: float, side: int, threads: int, text: bool = False) -> list[str]:
        """The command for the points of `map/biased/spectrum`, as NPY."""
        start = [self.interpreted, "spectrum", BIASED] if text else [self.compiled, "spectrum"]
        grid = [f"a=0:5:{side}", f"p=-5:5:{side}", f"T={period}"]
        return [*start, *grid, f"--threads={threads}", "--format=npy"]
