"""Arguments broadcast against each other, and solved a chunk at a time."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Reals, Settings, period
from ._native import Model

Columns = dict[str, NDArray[Any]]

MAX_POINTS = 10**9
SHARING_CHUNK = 65_536
"""Points in a chunk, where many of them share one preparation."""
CHUNK = 4096
"""Where few do."""


class Points(NamedTuple):
    """One chunk, flat. `values` has a row of parameters for each point."""

    values: Reals
    hbars: Reals
    periods: Reals
    times: Reals


Solve = Callable[[Points, Settings], Columns]
Check = Callable[[Points, Settings], None]


class Grid:
    """The points of one call. Chunks depend on the arguments alone, and so do the results."""

    def __init__(self, model: Model, values: dict[str, Reals], settings: Settings) -> None:
        self.model, self.values, self.settings = model, values, settings
        try:
            self.shape = np.broadcast_shapes(*(value.shape for value in values.values()))
        except ValueError:
            shapes = ", ".join(f"{k} {value.shape}" for k, value in values.items() if value.ndim)
            raise ValueError(
                f"the shapes {shapes} do not broadcast; for a map give each name an axis of its "
                "own, as in v=v[:, None], T=T"
            ) from None
        self.size = math.prod(self.shape)
        if self.size > MAX_POINTS:
            raise ValueError(
                f"the arguments broadcast to {self.size:.1e} points, past the limit of 1e9"
            )
        self.period = period(values)
        self._parameters = [values[name] for name in model.parameters]
        self._hbar = values.get("hbar", np.array(1.0))
        self._axes = tuple(range(len(self.shape)))

    def spread(self, value: Reals) -> Reals:
        """A read-only view of `value` in the grid's shape."""
        return np.broadcast_to(value, self.shape)

    def _varies(self, value: Reals, axis: int) -> bool:
        if value.size == 1:
            return False
        lines = np.moveaxis(
            value.reshape((1,) * (len(self.shape) - value.ndim) + value.shape), axis, 0
        )
        return len(lines) > 1 and not np.array_equal(lines[0], lines[1])

    def _rank(self, axis: int) -> int:
        """Axes are walked with the cheapest to change last: the time, and before it the period."""
        costly = [[self._hbar], self._parameters, [] if self.period is None else [self.period]]
        varied = (any(self._varies(value, axis) for value in values) for values in costly)
        return next((rank for rank, found in enumerate(varied) if found), len(costly))

    def points(self, start: int, stop: int) -> Points:
        def flat(value: Reals | None) -> Reals:
            if value is None:
                return np.empty(0)
            if value.size == 1:
                return np.full(stop - start, value.item())
            view = self.spread(value).transpose(self._axes)
            return view.ravel()[start:stop] if view.flags.c_contiguous else view.flat[start:stop]

        rows = np.empty((stop - start, len(self._parameters)))
        for column, value in enumerate(self._parameters):
            rows[:, column] = flat(value)
        return Points(rows.ravel(), flat(self._hbar), flat(self.period), flat(self.values.get("t")))

    def _at(self, index: int) -> str:
        """Names the point that comes at `index` in the walk."""
        swept = [(name, value) for name, value in self.values.items() if value.size > 1]
        cells = ((k, self.spread(value).transpose(self._axes).flat[index]) for k, value in swept)
        return ", ".join(f"{name}={float(cell)!r}" for name, cell in cells)

    def _solve(self, solve: Solve, start: int, stop: int) -> Columns:
        """Solves one chunk, or finds the first point in it that fails, by bisection."""
        try:
            return solve(self.points(start, stop), self.settings)
        except ValueError as error:
            failure = error
        if self.size > 1:
            solve(self.points(0, 0), self.settings)
            if stop - start == 1:
                raise ValueError(f"{failure} (at {self._at(start)})")
            middle = (start + stop) // 2
            self._solve(solve, start, middle)
            self._solve(solve, middle, stop)
        raise failure

    def _check_extremes(self, check: Check) -> None:
        """Refuses at once what would fail only at the far end of long work."""

        def checked(points: Points, settings: Settings) -> Columns:
            if points.hbars.size:
                check(points, settings)
            return {}

        indices = {0, self.size - 1}
        for value in self.values.values():
            shape = (1,) * (len(self.shape) - value.ndim) + value.shape
            for flat in (value.argmin(), value.argmax()):
                place = np.unravel_index(flat, shape)
                indices.add(int(np.ravel_multi_index(place, self.shape)))
        for index in sorted(indices):
            self._solve(checked, index, index + 1)

    def _chunks(self, chunk: int) -> list[tuple[int, int]]:
        return [(at, min(at + chunk, self.size)) for at in range(0, max(self.size, 1), chunk)]

    def row_for_each_point(self, solve: Solve) -> Columns:
        """Columns in the grid's shape."""
        if self.size > CHUNK:
            self._check_extremes(self.model.check)
        ranks = [self._rank(axis) for axis in self._axes]
        self._axes = tuple(sorted(self._axes, key=ranks.__getitem__))
        shared = math.prod(n for n, rank in zip(self.shape, ranks, strict=True) if rank >= 2)
        cheap = shared > CHUNK // 8 and self.settings.method != "direct"
        (start, stop), *rest = self._chunks(SHARING_CHUNK if cheap else CHUNK)
        columns = first = self._solve(solve, start, stop)
        if rest:
            columns = {name: np.empty(self.size, column.dtype) for name, column in first.items()}
            for name, column in first.items():
                columns[name][start:stop] = column
        for start, stop in rest:
            for name, column in self._solve(solve, start, stop).items():
                columns[name][start:stop] = column
        walked, back = [self.shape[axis] for axis in self._axes], np.argsort(self._axes).tolist()
        return {
            name: column.reshape(walked).transpose(back)[()] for name, column in columns.items()
        }

    def table_for_each_point(
        self, solve: Solve, check: Check | None = None
    ) -> tuple[Columns, dict[str, Reals]]:
        """The points' tables one after the other, and the arguments, with a value for each row."""
        if self.size > 1:
            self._check_extremes(check or self.model.check)
        parts = [self._solve(solve, start, stop) for start, stop in self._chunks(CHUNK)]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        rows = columns.pop("rows")
        return columns, {
            name: value.reshape(()) if value.size == 1 else self.spread(value).ravel().repeat(rows)
            for name, value in self.values.items()
        }
