"""What is timed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# (sin wt, cos wt, eps, A) -> (f1, f2, f3), on numbers or on a peer's symbols.
Field = Callable[[Any, Any, Any, Any], tuple[Any, Any, Any]]


def generic(s: Any, c: Any, _eps: Any, _amplitude: Any) -> tuple[Any, Any, Any]:
    # Two products serve for the second harmonic: cos 2wt = 1 - 2 s^2, sin 2wt = 2 s c.
    ss, sc = s * s, s * c
    return (
        1.1 + 1.1 * s - 0.8 * ss,
        0.3 * c - math.cos(0.3) * sc + math.sin(0.3) * ss - 0.5 * math.sin(0.3),
        0.4 + 1.3 * math.cos(0.2) * c - 1.3 * math.sin(0.2) * s,
    )


FIELDS: dict[str, Field] = {
    "linear": lambda s, _c, _eps, _amplitude: (1.8 * s, 0.0, 1.0),
    "biased": lambda _s, c, eps, amplitude: (0.2, 0.0, eps + amplitude * c),
    "generic": generic,
}
BIASED = "f1 = 0.2; f3 = eps + A*cos(w*t)"
SIDE = 256


@dataclass(frozen=True)
class Workload:
    """Periods of one model; or, for `biased`, a map at one period."""

    model: str
    start: float
    stop: float
    count: int
    goal: float

    @property
    def is_map(self) -> bool:
        return self.model == "biased"

    @property
    def name(self) -> str:
        if self.is_map:
            return f"map, T = {self.start:g}"
        if self.count == 1:
            return f"{self.model}, one cold point at T = {self.start:g}"
        return f"{self.model}, T in [{self.start:g}, {self.stop:g}]"

    def points(self) -> Array:
        """A row `T eps A` for each point."""
        points = np.zeros((self.count, 3))
        points[:, 0] = np.linspace(self.start, self.stop, self.count)
        if self.is_map:
            points[:, 1] = np.repeat(np.linspace(-5, 5, SIDE), SIDE)
            points[:, 2] = np.tile(np.linspace(0, 5, SIDE), SIDE)
        return points


WORKLOADS = [
    Workload("linear", 0.5, 20, 4096, 10),
    Workload("linear", 50, 150, 4096, 100),
    Workload("linear", 500, 1500, 4096, 1000),
    Workload("linear", 1000, 1000, 1, 10),
    Workload("biased", 5, 5, SIDE**2, 3),
    Workload("biased", 100, 100, SIDE**2, 3),
    Workload("biased", 1000, 1000, SIDE**2, 20),
    Workload("generic", 0.5, 20, 4096, 5),
    Workload("generic", 50, 150, 4096, 20),
    Workload("generic", 500, 1500, 4096, 300),
]


@dataclass(frozen=True)
class Timing:
    """The least time per point, in seconds, and theta at every `stride`-th point."""

    seconds: float
    theta: Array
    stride: int = 1

    def distance(self, whole: "Timing") -> float:
        """The largest difference in theta from a run over all the points."""
        return float(np.abs(self.theta - whole.theta[:: self.stride]).max())
