"""heyoka and QuTiP, each at its best."""

import math
import time
from collections.abc import Callable
from functools import cache
from typing import Any

import heyoka
import numpy as np
import qutip

from .workloads import FIELDS, Array, Timing

LANES = 8
START = np.array([1.0, 0.0, 0.0, 0.0, 0.0, 1.0])
# The fastest of QuTiP's integrators, at the loosest setting that is within 1e-10 up to T = 150.
QUTIP_OPTIONS = {"method": "vern9", "atol": 1e-10, "rtol": 1e-10, "nsteps": 10**8}


@cache
def integrator(model: str, lanes: int, tolerance: float) -> Any:
    """A quaternion, with sin wt and cos wt as two more variables. Parameters: w, eps, A."""
    u0, u1, u2, u3, s, c = heyoka.make_vars("u0", "u1", "u2", "u3", "s", "c")
    w, eps, amplitude = (heyoka.par[n] for n in range(3))
    field = FIELDS[model](s, c, eps, amplitude)

    def product(*factors: tuple[float, Any]) -> Any:
        terms = [(sign, f * u) for f, (sign, u) in zip(field, factors, strict=True) if f != 0.0]
        total = terms[0][1] if terms[0][0] > 0 else -terms[0][1]
        for sign, term in terms[1:]:
            total = total + term if sign > 0 else total - term
        return total

    system = [
        (u0, -product((1, u1), (1, u2), (1, u3))),
        (u1, product((1, u0), (1, u3), (-1, u2))),
        (u2, product((-1, u3), (1, u0), (1, u1))),
        (u3, product((1, u2), (-1, u1), (1, u0))),
        (s, w * c),
        (c, -(w * s)),
    ]
    if lanes == 1:
        return heyoka.taylor_adaptive(system, START, tol=tolerance, fast_math=True)
    state = np.repeat(START[:, None], lanes, axis=1)
    return heyoka.taylor_adaptive_batch(system, state, tol=tolerance, fast_math=True)


def heyoka_timing(model: str, points: Array, repeats: int, tolerance: float = 1e-11) -> Timing:
    """Times `propagate_until` alone, less the same call when it has nothing to do."""
    lanes = 1 if len(points) == 1 else LANES
    stepper = integrator(model, lanes, tolerance)
    state, parameters = stepper.state.reshape(6, lanes), stepper.pars.reshape(-1, lanes)

    def timed(ends: Array) -> float:
        state[:] = START[:, None]
        if lanes == 1:
            stepper.time = 0.0
        else:
            stepper.set_time(0.0)
        until = ends.item() if lanes == 1 else ends.tolist()
        clock = time.perf_counter()
        stepper.propagate_until(until)
        return time.perf_counter() - clock

    seconds, angles = 0.0, []
    for periods, eps, amplitude in points.reshape(-1, lanes, 3).transpose(0, 2, 1):
        parameters[:] = [math.tau / periods, eps, amplitude][: len(parameters)]
        seconds -= min(timed(0 * periods) for _ in range(repeats))
        seconds += min(timed(periods) for _ in range(repeats))
        angles.append(np.arctan2(np.linalg.norm(state[1:4], axis=0), state[0]))
    return Timing(seconds / len(points), np.concatenate(angles))


def qutip_hamiltonian(model: str, eps: float, amplitude: float) -> list[Any]:
    """The list form, with one function for each component that depends on time."""
    field = FIELDS[model]

    def coefficient(axis: int) -> Callable[[float, float], float]:
        return lambda t, w: float(field(math.sin(w * t), math.cos(w * t), eps, amplitude)[axis])

    terms: list[Any] = []
    for axis, pauli in enumerate([qutip.sigmax(), qutip.sigmay(), qutip.sigmaz()]):
        values = {coefficient(axis)(t, 1.0) for t in (0.3, 1.1, 2.9)}
        if len(values) > 1:
            terms.append([pauli, coefficient(axis)])
        elif values != {0.0}:
            terms.append(values.pop() * pauli)
    return terms


def qutip_timing(model: str, points: Array, stride: int, basis: Any = qutip.FloquetBasis) -> Timing:
    """The loop that a QuTiP user writes, over every `stride`-th point."""
    chosen = points[::stride]
    hamiltonians = [qutip_hamiltonian(model, eps, amplitude) for _, eps, amplitude in chosen]
    seconds, angles = 0.0, []
    for hamiltonian, period in zip(hamiltonians, chosen[:, 0].tolist(), strict=True):
        times = []
        for _ in range(2):
            clock = time.perf_counter()
            energies = basis(hamiltonian, period, {"w": math.tau / period}, QUTIP_OPTIONS).e_quasi
            times.append(time.perf_counter() - clock)
        seconds += min(times)
        angles.append(energies.max() * period)
    return Timing(seconds / len(chosen), np.array(angles), stride)
