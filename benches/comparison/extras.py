"""Gradients, single pulses and damped maps."""

import json
import math
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

import heyoka
import numpy as np
import qutip

from .commands import run_together
from .peers import HEYOKA_TOLERANCE, LANES, REPEATS
from .product import BIASED, Array, Programs
from .tables import PASSES, PEER_ERROR, checked, duration, header, ratio, row

RATE = 1e-3
DAMPED = f"{BIASED}; jump(sqrt({RATE})*sm); jump(sqrt({RATE})*sz)"
SIDE, TOLERANCE = 256, 1e-8
# Each period, with its goal for heyoka's time over ours.
DAMPED_GOALS = {5: 10, 100: 3, 1000: 3}
# The peers solve one point in so many: primes, so that they reach all over the map.
HEYOKA_STRIDE, QUTIP_STRIDE = 1021, 16411
# How many samples of a period give QuTiP's mean, for each unit of time and at least.
QUTIP_SAMPLES = (8, 64)


def gradients_and_pulses(programs: Programs) -> None:
    lines = subprocess.check_output([programs.extras], text=True).splitlines()
    results = [json.loads(line) for line in lines]
    header("spectrum", "T", "value", "with a gradient in 3 parameters", "ratio", "goal")
    for own in (own for own in results if "gradient" in own):
        times = (duration(own["value"]), duration(own["gradient"]))
        row(own["layout"], f"{own['T']:g}", *times, f"{own['gradient'] / own['value']:.1f}", "4")
    print()
    header("Landau-Zener sweep", "floquet", "heyoka", "ratio", "bound", "distance from heyoka")
    for own in (own for own in results if "end" in own):
        peer = ["", ""]
        distance = ""
        # At 1e6 heyoka would take hours.
        if own["end"] <= 1e4:
            seconds = min(heyoka_sweep(own["end"], HEYOKA_TOLERANCE)[0] for _ in range(PASSES))
            peer = [duration(seconds), f"**{ratio(seconds / own['seconds'])}**"]
            truth = heyoka_sweep(own["end"], 0.0)[1]
            distance = checked("the sweep", np.array([own["u"]]), truth[None], 2 * own["error"])
        row(f"±{own['end']:.0e}", duration(own["seconds"]), *peer, f"{own['error']:.0e}", distance)


def heyoka_sweep(end: float, tolerance: float) -> tuple[float, Array]:
    """Seconds and U for `f1 = 0.04; f3 = 0.01*t`."""
    u0, u1, u2, u3 = heyoka.make_vars("u0", "u1", "u2", "u3")
    f, h = 0.04, 0.01 * heyoka.time
    slopes = [-f * u1 - h * u3, f * u0 - h * u2, h * u1 - f * u3, f * u2 + h * u0]
    system = list(zip([u0, u1, u2, u3], slopes, strict=True))
    stepper = heyoka.taylor_adaptive(
        system, [1.0, 0.0, 0.0, 0.0], time=-end, tol=tolerance, fast_math=tolerance > 0
    )
    clock = time.perf_counter()
    stepper.propagate_until(end)
    return time.perf_counter() - clock, stepper.state.copy()


@cache
def bloch_integrator() -> tuple[Any, Array]:
    """Three solutions of the Bloch equation without its source, one with it, and each one's ∫z."""
    s, c = heyoka.make_vars("s", "c")
    w, p, a = (heyoka.par[n] for n in range(3))
    turn, across = 2.0 * (p + a * c), 2.5 * RATE
    system, start = [], []
    for n in range(4):
        x, y, z, total = heyoka.make_vars(*(f"{name}{n}" for name in "xyzm"))
        relaxing = z + 1.0 if n == 3 else z
        system += [(x, -turn * y - across * x), (y, turn * x - 0.4 * z - across * y)]
        system += [(z, 0.4 * y - RATE * relaxing), (total, z)]
        start += [float(axis == n < 3) for axis in range(4)]
    system += [(s, w * c), (c, -(w * s))]
    state = np.array([[value] * LANES for value in [*start, 0.0, 1.0]])
    stepper = heyoka.taylor_adaptive_batch(
        system, state.copy(), tol=HEYOKA_TOLERANCE, fast_math=True
    )
    return stepper, state


def heyoka_steady(period: float, p: float, a: float) -> tuple[float, float]:
    """Seconds for a point, less an idle call and without the 3 x 3 solution, and the mean z."""
    stepper, start = bloch_integrator()

    def run(end: float) -> float:
        stepper.state[:], stepper.pars[:] = start, np.array([[math.tau / period], [p], [a]])
        stepper.set_time(0.0)
        clock = time.perf_counter()
        stepper.propagate_until([end] * LANES)
        return time.perf_counter() - clock

    idle, busy = (min(run(end) for _ in range(REPEATS)) for end in (0.0, period))
    columns = stepper.state[:16, 0].reshape(4, 4).T
    fixed = np.linalg.solve(np.eye(3) - columns[:3, :3], columns[:3, 3])
    return (busy - idle) / LANES, float(columns[3] @ [*fixed, 1.0]) / period


def qutip_steady(period: float, p: float, a: float) -> tuple[float, float]:
    """The same by QuTiP's propagator, its fixed point, and `mesolve` over one period."""
    x, z, w = qutip.sigmax(), qutip.sigmaz(), math.tau / period
    hamiltonian = qutip.QobjEvo([0.2 * x + p * z, [a * z, lambda t: math.cos(w * t)]])
    jumps = [math.sqrt(RATE) * qutip.sigmam(), math.sqrt(RATE) * z]
    options = {"method": "vern9", "atol": 1e-11, "rtol": 1e-11, "nsteps": 10**8}
    times = np.linspace(0, period, max(int(QUTIP_SAMPLES[0] * period), QUTIP_SAMPLES[1]) + 1)
    clock = time.perf_counter()
    whole = qutip.propagator(hamiltonian, period, c_ops=jumps, options=options)
    state = qutip.propagator_steadystate(whole)
    motion = qutip.mesolve(hamiltonian, state, times, c_ops=jumps, e_ops=[z], options=options)
    return time.perf_counter() - clock, float(np.mean(motion.expect[0][:-1]).real)


def steady(programs: Programs) -> None:
    """The whole command, as text and written to a file, against the peers' time for a point."""
    header("damped map", "floquet", "heyoka", "ratio", "goal", "QuTiP", "largest bound", "errors")
    for period, goal in DAMPED_GOALS.items():
        with tempfile.TemporaryDirectory(dir=programs.folder) as folder:
            file = Path(folder, "map.npy")
            grid = [f"a=0:5:{SIDE}", f"p=-5:5:{SIDE}", f"T={period}", f"--tolerance={TOLERANCE}"]
            command = [programs.interpreted, "steady", DAMPED, *grid, "--threads=1", f"-o{file}"]
            ours = min(run_together(command) for _ in range(PASSES)) / SIDE**2
            found = np.load(file).ravel()
        seconds, errors = [], []
        for solve, stride in ((heyoka_steady, HEYOKA_STRIDE), (qutip_steady, QUTIP_STRIDE)):
            some = found[stride // 2 :: stride]
            times, values = np.transpose([solve(period, own["p"], own["a"]) for own in some])
            seconds.append(float(times.mean()))
            errors.append(checked("steady", some["z"][:, None], values[:, None], PEER_ERROR))
        row(
            *(f"T = {period}", duration(ours), duration(seconds[0])),
            *(f"**{ratio(seconds[0] / ours)}**", str(goal), duration(seconds[1])),
            *(f"{found['error'].max():.0e}", ", ".join(errors)),
        )
