"""Time against the period."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .peers import LANES, heyoka_timing, qutip_timing
from .product import Programs
from .workloads import Workload


def time_against_period(programs: Programs, file: Path) -> None:
    """Each sweep is of 4096 periods in [T/2, 3T/2]. The peers take an even sample of it."""
    curves: dict[str, list[float]] = {}
    periods = np.geomspace(1, 1e4, 13).tolist()
    for period in periods:
        sweep = Workload("linear", period / 2, 3 * period / 2, 4096, 0)
        points = sweep.points()
        sample = points.reshape(-1, LANES, 3)[16::32].reshape(-1, 3)
        for name, timing in {
            "QuTiP": qutip_timing("linear", points[512:], 1024),
            "heyoka, 8 lanes": heyoka_timing("linear", sample, 5),
            "floquet, one cold point": programs.timing(Workload("linear", period, period, 1, 0)),
            "floquet, sweep of 4096": programs.timing(sweep),
        }.items():
            curves.setdefault(name, []).append(timing.seconds)
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, seconds in curves.items():
        axes.loglog(periods, seconds, "o-", markersize=4, label=name)
    axes.set(xlabel="period T", ylabel="seconds per point", title="f1 = 1.8 sin ωt, f3 = 1")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=110)
    print(f"Time against T is drawn in {file}")
