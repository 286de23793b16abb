"""The comparisons, printed as Markdown."""

import os
import platform
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np

from .peers import HEYOKA_TOLERANCE, heyoka_seconds, heyoka_values, qutip_linear
from .product import Array, Programs

PASSES = 3
# Past this a peer is solving another problem, and its time means nothing.
PEER_ERROR = 1e-7
# heyoka's own rounding, over 1 + T: 1e-15 a radian, for the strongest field here.
ROUNDING = 1e-14
# The rows that the README quotes, which QuTiP solves too, at every so many periods.
QUTIP_ROWS, QUTIP_STRIDE = "sweep/linear/spectrum/", 273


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


def checked(name: str, values: Array, truth: Array, limits: Array | float) -> str:
    """The largest distance from the truth. Stops if any point is past its limit."""
    distances = np.abs(values - truth).max(axis=1)
    wrong = distances[~(distances <= limits)]
    if wrong.size:
        raise SystemExit(f"{name} is off by up to {wrong.max():.1e}, at {wrong.size} points")
    return f"{distances.max():.0e}"


def ratio(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:.2g}"


def ratios(programs: Programs, word: str) -> None:
    """Times per point. The truth is heyoka's at the tolerance of rounding."""
    header(
        *("work", "floquet", "heyoka", "ratio", "goal", "ratio as text", "methods", "QuTiP"),
        *("largest bound", "errors: floquet, as text, heyoka, QuTiP"),
    )
    short = []
    for name, goal in programs.goals(word).items():
        _, model, call, *_ = name.split("/")
        passes = []
        # A shared machine changes its pace, so the sides take turns.
        for _ in range(PASSES):
            compiled, text = programs.run(name), programs.run(name, text=True)
            points = compiled.points
            passes.append((compiled.seconds, text.seconds, heyoka_seconds(model, call, points)))
        ours, as_text, heyoka = np.min(passes, axis=0)
        truth, gain = heyoka_values(model, call, points, 0.0)
        rounding = ROUNDING * (1 + points[:, 0]) * gain
        peer, _ = heyoka_values(model, call, points, HEYOKA_TOLERANCE)
        errors = [
            checked(name, compiled.values, truth, compiled.bounds + rounding),
            checked(f"{name} as text", text.values, truth, text.bounds + rounding),
            checked(f"heyoka's {name}", peer, truth, PEER_ERROR * gain),
        ]
        qutip = ""
        if name.startswith(QUTIP_ROWS):
            seconds, theta = qutip_linear(points[::QUTIP_STRIDE, 0])
            errors.append(checked(f"QuTiP's {name}", theta, truth[::QUTIP_STRIDE], PEER_ERROR))
            qutip = duration(seconds)
        row(
            *(name, duration(ours), duration(heyoka), f"**{ratio(heyoka / ours)}**", f"{goal:g}"),
            *(ratio(heyoka / as_text), compiled.methods, qutip),
            *(f"{max(compiled.bound, text.bound):.0e}", ", ".join(errors)),
        )
        short += [name] if heyoka / ours < goal else []
        short += [f"{name} as text"] if heyoka / as_text < goal / 3 else []
    print(f"\nShort of the goal, or as text of a third of it: {', '.join(short) or 'none'}.")


def python() -> None:
    """The loops run over every 16th period."""
    import floquet_wkb

    periods, stride, times = np.linspace(50, 150, 4096), 16, []
    system = floquet_wkb.System("f1 = v*sin(w*t); f3 = Delta")
    for _ in range(500):
        clock = time.perf_counter()
        spectrum = system.spectrum(v=1.8, Delta=1, T=periods, threads=1)
        times.append(time.perf_counter() - clock)
    some = periods[::stride]
    truth, _ = heyoka_values("linear", "spectrum", np.outer(some, [1, 0, 0]), 0.0)
    qutip = qutip_linear(some)
    header("linear, T in [50, 150]", "per period", "times as fast", "error")
    for name, (seconds, theta) in {
        "a loop over `qutip.FloquetBasis`": qutip,
        "the same loop over ours": qutip_linear(some, floquet_wkb.FloquetBasis),
        "`System.spectrum`": (min(times) / len(periods), spectrum.theta[::stride, None]),
    }.items():
        error = checked(name, theta, truth, PEER_ERROR)
        row(name, duration(seconds), ratio(qutip[0] / seconds), error)
