"""What a curve runs along, and where it swings too fast to be drawn as a line."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Reals

LEAST_TURN = 0.1
"""A path that turns by less than this many radians at a point runs on smoothly."""
MOST_CORNERS = 12
"""A path that turns more often is a curve or a scatter, and its corners are not marked."""

# Lengths are in widths of the line.
COLUMN = 0.25
"""Of the samples in so narrow a column only the lowest and the highest show."""
LEAST_SWING = 1.5
"""A smaller swing hides in the line."""
SWINGS = 12
"""The pace is judged over so many swings, so that a few sharp peaks stay a line."""
SWING_WIDTHS = (1.5, 2.25)
"""A band begins where swings are narrower than the first, and lasts up to the second."""
TURNS_PER_CORNER = 8
"""Each corner of a band's edge is the farthest of so many turns, to even out the sampling."""
CORNER_WIDTH = 6
"""It is of fewer where they spread wider than this, so that the edge follows a bend."""

Indices = NDArray[np.intp]


class Coordinate(NamedTuple):
    label: str
    values: Reals
    corners: tuple[float, ...] = ()
    """Where a path changes its direction."""

    @property
    def scale(self) -> str:
        """Logarithmic for values that were spaced so."""
        values = self.values
        if len(values) < 4 or values.min() <= 0 or values.max() < 10 * values.min():
            return "linear"
        ratios = values[1:] / values[:-1]
        return "log" if np.allclose(ratios, ratios[0], rtol=1e-9, atol=0) else "linear"


def coordinate(arguments: dict[str, Reals], shape: tuple[int, ...], axis: int) -> Coordinate:
    """That of the arguments that vary along this axis alone."""
    varying = {}
    for name, value in arguments.items():
        lines = np.moveaxis(np.broadcast_to(value, shape), axis, -1).reshape(-1, shape[axis])
        if np.ptp(lines[0]) > 0 and (lines == lines[0]).all():
            varying[name] = lines[0]
    return along(varying) if varying else Coordinate("index", np.arange(float(shape[axis])))


def along(varying: dict[str, Reals]) -> Coordinate:
    """The only name, or the last that only rises or only falls, or else the distance travelled."""
    for name, values in reversed(varying.items()):
        if len(varying) == 1 or abs(np.sign(np.diff(values)).sum()) == len(values) - 1:
            return Coordinate(name, values)
    steps = np.diff(list(varying.values()))
    lengths = np.linalg.norm(steps, axis=0)
    distance = np.r_[0.0, lengths.cumsum()]
    moves = lengths > 0
    turning = np.linalg.norm(np.diff(steps[:, moves] / lengths[moves]), axis=0) > LEAST_TURN
    corners = distance[:-1][moves][1:][turning]
    marked = tuple(corners) if len(corners) <= MOST_CORNERS else ()
    return Coordinate(f"distance along the path in {', '.join(varying)}", distance, marked)


def bands(x: Reals, y: Reals) -> list[tuple[Indices, list[int], list[int]]]:
    """Each band's turns, and those on its lower and upper edge. `x` rises; `y` may have holes."""
    turns = np.array(_turns(x, y), dtype=int)
    if len(turns) <= SWINGS:
        return []
    paces = (x[turns[SWINGS:]] - x[turns[:-SWINGS]]) / SWINGS
    covered = np.zeros(len(turns), dtype=bool)
    for start, end in _runs(paces < SWING_WIDTHS[1]):
        covered[start : end + SWINGS] |= paces[start:end].min() < SWING_WIDTHS[0]
    found = []
    for start, end in _runs(covered):
        groups = _groups(x, turns[start:end])
        lower, upper = [g[y[g].argmin()] for g in groups], [g[y[g].argmax()] for g in groups]
        found.append((turns[start:end], lower, upper))
    return found


def _groups(x: Reals, turns: Indices) -> list[Indices]:
    """Each has a peak and a trough."""
    reach = np.searchsorted(x[turns], x[turns] + CORNER_WIDTH)
    ends = [0]
    while (start := ends[-1]) < len(turns) - 1:
        ends.append(max(start + 2, min(start + TURNS_PER_CORNER, reach[start])))
    return np.split(turns, ends[1:-1])


def _runs(flags: NDArray[np.bool_]) -> list[list[int]]:
    """The start and the end of each run of true flags."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2).tolist()


def _turns(x: Reals, y: Reals) -> list[int]:
    """The samples at which the line turns back by a visible swing."""
    finite = np.flatnonzero(np.isfinite(y))
    if not finite.size:
        return []
    columns = np.r_[0, np.flatnonzero(np.diff(x[finite] // COLUMN)) + 1, finite.size]
    turns, farthest, heading = [], finite[0], 1
    for start, end in pairwise(columns):
        column = finite[start:end]
        for sample in sorted({column[y[column].argmin()], column[y[column].argmax()]}):
            advance = heading * (y[sample] - y[farthest])
            if advance < -LEAST_SWING:
                turns.append(farthest)
                farthest, heading = sample, -heading
            elif advance > 0:
                farthest = sample
    return turns
