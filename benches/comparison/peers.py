"""heyoka and QuTiP, each at its best. Points are rows `T p a`."""

import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import heyoka
import numpy as np
import qutip

from .product import Array

LANES = 8
# The loosest power of ten at which heyoka is within 1e-10 at T = 1000.
HEYOKA_TOLERANCE = 1e-11
# heyoka is timed on so many points, evenly spread, with the least of so many calls for each.
TIMED_POINTS, REPEATS = 64, 5
# The fastest of QuTiP's integrators, at the loosest setting that is within 1e-10 up to T = 150.
QUTIP_OPTIONS = {"method": "vern9", "atol": 1e-10, "rtol": 1e-10, "nsteps": 10**8}


def generic(s: Any, c: Any, _p: Any, _a: Any) -> tuple[Any, Any, Any]:
    # Two products serve for the second harmonic: cos 2wt = 1 - 2 s^2, sin 2wt = 2 s c.
    ss, sc = s * s, s * c
    return (
        1.1 + 1.1 * s - 0.8 * ss,
        0.3 * c - math.cos(0.3) * sc + math.sin(0.3) * ss - 0.5 * math.sin(0.3),
        0.4 + 1.3 * math.cos(0.2) * c - 1.3 * math.sin(0.2) * s,
    )


def lattice(s: Any, _c: Any, p: Any, a: Any) -> tuple[Any, Any, Any]:
    return 1.0 + 0.7 * heyoka.cos(p + a * s), 0.7 * heyoka.sin(p + a * s), 0.1


# (sin wt, cos wt, p, a) -> (f1, f2, f3), as in `benches/models`. The square wave is constant on
# each half of the period, and `a` changes sign between them.
FIELDS: dict[str, Callable[[Any, Any, Any, Any], tuple[Any, Any, Any]]] = {
    "linear": lambda s, _c, _p, _a: (1.8 * s, 0.0, 1.0),
    "biased": lambda _s, c, p, a: (0.2, 0.0, p + a * c),
    "square": lambda _s, _c, p, a: (0.2, 0.0, p + a),
    "lattice": lattice,
    "generic": generic,
}


@cache
def integrator(model: str, average: bool, lanes: int, tolerance: float) -> tuple[Any, Array]:
    """An integrator with the parameters `w p a`, and its state at t = 0.

    The state is the quaternion U, then for an average the integrals that give U† σz U, then
    sin wt and cos wt, which are cheaper as variables than as functions.
    """
    u0, u1, u2, u3, s, c = heyoka.make_vars("u0", "u1", "u2", "u3", "s", "c")
    w, p, a = (heyoka.par[n] for n in range(3))
    field = FIELDS[model](s, c, p, a)

    def product(*factors: tuple[float, Any]) -> Any:
        terms = [(sign, f * u) for f, (sign, u) in zip(field, factors, strict=True) if f != 0.0]
        total = terms[0][1] if terms[0][0] > 0 else -terms[0][1]
        for sign, term in terms[1:]:
            total = total + term if sign > 0 else total - term
        return total

    system = [
        (u0, -product((1, u1), (1, u2), (1, u3)), 1.0),
        (u1, product((1, u0), (1, u3), (-1, u2)), 0.0),
        (u2, product((-1, u3), (1, u0), (1, u1)), 0.0),
        (u3, product((1, u2), (-1, u1), (1, u0)), 0.0),
    ]
    if average:
        x, y, z = heyoka.make_vars("x", "y", "z")
        system += [(x, u1 * u3 - u0 * u2, 0.0), (y, u2 * u3 + u0 * u1, 0.0)]
        system += [(z, u1 * u1 + u2 * u2, 0.0)]
    if model != "square":
        system += [(s, w * c, 0.0), (c, -(w * s), 1.0)]
    start = np.array([[value] * lanes for *_, value in system])
    kind = heyoka.taylor_adaptive if lanes == 1 else heyoka.taylor_adaptive_batch
    equations = [equation[:2] for equation in system]
    return kind(equations, start.squeeze().copy(), tol=tolerance, fast_math=tolerance > 0), start


def integrate(
    model: str, call: str, points: Array, tolerance: float, share: float = 1.0
) -> tuple[float, Array]:
    """Steps through a share of the period, a point to a lane. Returns the seconds and the state."""
    lanes, signs = len(points), [1, -1] if model == "square" else [1]
    stepper, start = integrator(model, call == "average", lanes, tolerance)
    state, parameters = stepper.state.reshape(-1, lanes), stepper.pars.reshape(-1, lanes)
    state[:], seconds = start, 0.0
    periods, p, a = points.T
    ends = periods * share / len(signs)
    until = ends.item() if lanes == 1 else ends.tolist()
    for sign in signs:
        parameters[:] = [math.tau / periods, p, sign * a][: len(parameters)]
        if lanes == 1:
            stepper.time = 0.0
        else:
            stepper.set_time(0.0)
        clock = time.perf_counter()
        stepper.propagate_until(until)
        seconds += time.perf_counter() - clock
    return seconds, state.T.copy()


def heyoka_seconds(model: str, call: str, points: Array) -> float:
    """Per point: `propagate_until` alone, less the same call when it has nothing to do.

    All lanes hold the same point, so none waits for another. A lone point has the scalar mode.
    """
    lanes, times = 1 if len(points) == 1 else LANES, []
    for point in points[np.linspace(0, len(points) - 1, TIMED_POINTS, dtype=int)]:
        batch = np.tile(point, (lanes, 1))
        idle, busy = (
            min(integrate(model, call, batch, HEYOKA_TOLERANCE, share)[0] for _ in range(REPEATS))
            for share in (0, 1)
        )
        times.append(busy - idle)
    return float(np.mean(times)) / lanes


def heyoka_values(model: str, call: str, points: Array, tolerance: float) -> tuple[Array, Array]:
    """The values of a call, and how much each magnifies an error in U. Tolerance 0 is rounding."""
    batches = np.resize(points, (math.ceil(len(points) / LANES), LANES, 3))
    states = np.concatenate([integrate(model, call, batch, tolerance)[1] for batch in batches])
    states = states[: len(points)]
    sine = np.linalg.norm(states[:, 1:4], axis=1)
    if call == "average":
        mean = states[:, 4:7] / points[:, :1] * [2, 2, -2] + [0, 0, 1]
        z = np.sum(mean * states[:, 1:4], axis=1) / sine
        return (1 - z[:, None] ** 2) / 2, 1 / sine
    values = states[:, :4] if call == "propagator" else np.arctan2(sine, states[:, 0])[:, None]
    return values, np.ones(len(points))


def qutip_linear(periods: Array, basis: Any = qutip.FloquetBasis) -> tuple[float, Array]:
    """The loop that a QuTiP user writes for the linear drive: seconds per period, and theta."""
    hamiltonian = [qutip.sigmaz(), [qutip.sigmax(), lambda t, w: 1.8 * math.sin(w * t)]]
    seconds, angles = 0.0, []
    for period in periods.tolist():
        times = []
        for _ in range(2):
            clock = time.perf_counter()
            energies = basis(hamiltonian, period, {"w": math.tau / period}, QUTIP_OPTIONS).e_quasi
            times.append(time.perf_counter() - clock)
        seconds += min(times)
        angles.append([energies.max() * period])
    return seconds / len(periods), np.array(angles)
