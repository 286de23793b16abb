"""The comparisons, printed as Markdown."""

import os
import platform
import time
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import numpy as np

from .peers import LANES, heyoka_timing, qutip_timing
from .product import TOLERANCE, Programs
from .workloads import WORKLOADS, Timing

# Past this a peer is solving another problem, and its time means nothing.
PEER_ERROR = 1e-7


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def duration(seconds: float) -> str:
    for unit, size in [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-9:.3g} ns"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    names = [line.split(": ")[1] for line in text.splitlines() if line.startswith("model name")]
    simd = [flag for flag in ("avx512f", "avx2", "asimd") if flag in text][:1]
    peers = [f"{peer} {version(peer)}" for peer in ("heyoka", "qutip")]
    return ", ".join(
        [*(names[:1] or [platform.machine()]), *simd, f"{os.cpu_count()} cores", *peers]
    )


def checked(name: str, distance: float, limit: float) -> str:
    if not distance <= limit:
        raise SystemExit(f"{name} is off by {distance:.1e}")
    return f"{distance:.0e}"


def fastest(timings: Iterable[Timing]) -> Timing:
    return min(timings, key=lambda timing: timing.seconds)


def sweeps(programs: Programs) -> None:
    """Times per point. The truth is heyoka's at the tolerance of rounding."""
    header(
        *("work", "floquet", "heyoka", "ratio", "goal", "QuTiP", "interpreted / compiled"),
        "errors: floquet, heyoka, QuTiP",
    )
    for work in WORKLOADS:
        points = work.points()
        repeats = 200 if work.count == 1 else 2 if work.is_map else 5
        # A shared machine changes its pace, so floquet is timed before, between and after.
        rounds = [[programs.timing(work, compiled) for compiled in (True, False)]]
        heyoka = heyoka_timing(work.model, points, repeats)
        rounds.append([programs.timing(work, compiled) for compiled in (True, False)])
        truth = heyoka_timing(work.model, points, 1, tolerance=0.0)
        rounds.append([programs.timing(work, compiled) for compiled in (True, False)])
        ours, interpreted = (fastest(timings) for timings in zip(*rounds, strict=True))
        qutip = qutip_timing(work.model, points, work.count // (2 * LANES) + 1)
        checked("the interpreted program", interpreted.distance(truth), TOLERANCE)
        errors = [
            checked("floquet", ours.distance(truth), TOLERANCE),
            checked("heyoka", heyoka.distance(truth), PEER_ERROR),
            checked("QuTiP", qutip.distance(truth), PEER_ERROR),
        ]
        row(
            *(work.name, duration(ours.seconds), duration(heyoka.seconds)),
            *(
                f"**{heyoka.seconds / ours.seconds:.1f}**",
                f"{work.goal:g}",
                duration(qutip.seconds),
            ),
            *(f"{interpreted.seconds / ours.seconds:.2f}", ", ".join(errors)),
        )


def python() -> None:
    """QuTiP's loop runs over every 16th period."""
    import floquet_wkb

    work, stride = WORKLOADS[1], 16
    points = work.points()
    system = floquet_wkb.System("f1 = v*sin(w*t); f3 = Delta")
    periods, times = np.ascontiguousarray(points[:, 0]), []
    for _ in range(500):
        clock = time.perf_counter()
        theta = system.spectrum(v=1.8, Delta=1, T=periods, threads=1).theta
        times.append(time.perf_counter() - clock)
    truth = heyoka_timing(work.model, points, 1, tolerance=0.0)
    qutip = qutip_timing(work.model, points, stride)
    header(work.name, "per period", "times as fast", "error")
    for name, timing in [
        ("a loop over `qutip.FloquetBasis`", qutip),
        (
            "the same loop over ours",
            qutip_timing(work.model, points, stride, floquet_wkb.FloquetBasis),
        ),
        ("`System.spectrum`", Timing(min(times) / work.count, theta)),
    ]:
        error = checked(name, timing.distance(truth), PEER_ERROR)
        row(name, duration(timing.seconds), f"{qutip.seconds / timing.seconds:.0f}", error)
