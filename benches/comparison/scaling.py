"""How time and memory change with threads and points.

A shared machine changes its pace, and the least of many short runs beats the least of a few long
ones. So each figure is the median of ratios between neighbouring timings of like length.
"""

import math
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

from .product import Programs, peak_memory, run_together
from .tables import header, row
from .workloads import SIDE, WORKLOADS, Workload

ROUNDS = 9


def map_row(programs: Programs, work: Workload, folder: Path) -> None:
    def command(name: str, threads: int, rows: int) -> list[str]:
        return [*programs.map_command(work.start, True, threads, rows), f"--output={folder / name}"]

    def mean_time(repeats: int, *commands: list[str]) -> float:
        times = []
        for _ in range(repeats):
            for file in folder.iterdir():
                file.unlink()
            times.append(run_together(*commands))
        return statistics.mean(times)

    one, twin = command("one.npy", 1, SIDE), command("twin.npy", 1, SIDE)
    two, large = command("two.npy", 2, SIDE), command("large.npy", 1, 10 * SIDE)
    repeats = math.ceil(0.5 / mean_time(1, one))
    rounds = []
    for _ in range(ROUNDS):
        alone = mean_time(repeats, one)
        threads = alone / mean_time(2 * repeats, two)
        processes = 2 * alone / mean_time(repeats, one, twin)
        before, longer, after = mean_time(5, one), mean_time(1, large), mean_time(5, one)
        rounds.append((threads, processes, 2 * longer / (before + after)))
    threads, processes, growth = map(statistics.median, zip(*rounds, strict=True))
    run_together(one, two)
    same = (folder / "one.npy").read_bytes() == (folder / "two.npy").read_bytes()
    row(
        *(work.name, f"{threads:.2f}", f"{processes:.2f}", str(same).lower(), f"{growth:.1f}×"),
        f"{peak_memory(one):.0f} → {peak_memory(large):.0f}",
    )


def tables(programs: Programs) -> None:
    header(
        *("map", "two threads / one", "two processes / one", "same bytes"),
        *("time for 10× the points", "memory, MB"),
    )
    for work in (work for work in WORKLOADS if work.is_map):
        with tempfile.TemporaryDirectory(dir=programs.folder) as folder:
            map_row(programs, work, Path(folder))
    print()
    header("sweep", "time for 10× the points")
    for work in (work for work in WORKLOADS if not work.is_map and work.count > 1):
        large = replace(work, count=10 * work.count)
        ratios = (programs.timing(large).seconds / programs.timing(work).seconds for _ in range(3))
        row(work.name, f"{10 * statistics.median(ratios):.1f}×")
