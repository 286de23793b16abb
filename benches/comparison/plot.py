"""Time against the period."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .peers import heyoka_seconds, qutip_linear
from .product import Programs


def time_against_period(programs: Programs, file: Path) -> None:
    """Each sweep is of 4096 periods in [T/2, 3T/2]. The peers take an even sample of it."""
    curves: dict[str, list[float]] = {}
    periods = np.geomspace(1, 1e4, 13).tolist()
    for period in periods:
        sweep = programs.run(f"sweep/linear/spectrum/{period / 2}-{3 * period / 2}")
        for name, time in {
            "QuTiP": qutip_linear(sweep.points[512::1024, 0])[0],
            "heyoka, 8 lanes": heyoka_seconds("linear", "spectrum", sweep.points),
            "floquet, one cold point": programs.run(f"point/linear/spectrum/{period}").seconds,
            "floquet, sweep of 4096": sweep.seconds,
        }.items():
            curves.setdefault(name, []).append(time)
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, seconds in curves.items():
        axes.loglog(periods, seconds, "o-", markersize=4, label=name)
    axes.set(xlabel="period T", ylabel="seconds per point", title="f1 = 1.8 sin ωt, f3 = 1")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=110)
    print(f"Time against T is drawn in {file}")
