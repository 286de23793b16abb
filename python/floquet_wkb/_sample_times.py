"""The times at which a coefficient may hold a pulse that evenly spaced samples would miss."""

import ast
import itertools
import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qutip.core.cy.coefficient import InterCoefficient

from ._coefficients import Expression, expression, holds_time
from ._errors import AccuracyWarning
from ._tables import Array, knots

MAX_SAMPLES = 4_000_000
"""The most that `max_step` can ask for: seconds of calls, and a few hundred megabytes."""

CLOSER = 1.001
"""Samples are this much closer than `max_step`, so that rounding loses no pulse of that length."""

OFFSET = math.sqrt(2) - 1
"""Where a sample lies in its step. It is irrational, to avoid round times such as that of a 0/0."""

SEARCH_POINTS = 1024
"""The grid on which the parts of a string are searched: 16 points to a cycle of harmonic 64."""

SHRINKING = 4.0 ** -np.arange(22)
"""Widths from one step of that grid down to 4⁻²¹/1024 of the period, which is the rounding of t."""

NEAR = np.linspace(-1, 1, 33)
"""Where a search looks within one of those widths. The points are the next but one apart."""

VANISHING = 1e-3
"""Both sides of a quotient below this share of their peaks make a 0/0, which amplifies rounding."""


def hints(
    leaves: list[Any], period: float, max_step: float
) -> tuple[list[float], list[float], int]:
    """The times of possible jumps, those near possible pulses, and how many even samples to take.

    A leaf is a coefficient, or a function that gives H.
    """
    breaks: list[float] = []
    times: list[float] = []
    for leaf in leaves:
        if isinstance(leaf, InterCoefficient):
            breaks += knots(leaf).tolist()
        elif string := expression(leaf):
            with np.errstate(all="ignore"):
                times += _around_features(string, period).tolist()
            if not max_step and _hides_features(string):
                _warn(
                    f"the string {ast.unparse(string.tree)!r} holds a loop, an array or a function "
                    "that cannot be examined, so it is sampled as a callback is; if it has short "
                    "pulses, give `max_step` in `options`"
                )
    count = math.ceil(min(CLOSER * period / max_step, MAX_SAMPLES)) if max_step else 0
    if count and period / count > max_step:
        _warn(f"max_step is {max_step:g}, but H is sampled only every {period / count:.1e}")
    return sorted(breaks), times, count


def _warn(message: str) -> None:
    # The caller of FloquetBasis, past `hints`, `_solved`, `read` and `__init__`.
    warnings.warn(message, AccuracyWarning, stacklevel=6)


def _varying(string: Expression) -> list[ast.expr]:
    nodes = ast.walk(string.tree)
    return [node for node in nodes if isinstance(node, ast.expr) and holds_time(node)]


def _hides_features(string: Expression) -> bool:
    """Whether time is combined with anything but numbers and the functions of NumPy and SciPy."""
    for node in _varying(string):
        for part in ast.iter_child_nodes(node):
            if isinstance(node, ast.Call) and part is node.func:
                if any(getattr(name, "id", None) in string.args for name in ast.walk(part)):
                    return True
            elif isinstance(part, ast.comprehension | ast.arguments) or (
                isinstance(part, ast.expr)
                and not holds_time(part)
                and string.constant(part) is None
            ):
                return True
    return False


def _on_arrays(string: Expression, node: ast.expr) -> Callable[[Array], NDArray[np.complex128]]:
    """A part of the string at many times, with NaN where it has no value."""
    function = string.function(node)

    def one(time: float) -> complex:
        try:
            return complex(function(float(time)))
        except Exception:  # A part may be no number, or stand in a branch that is not taken here.
            return math.nan

    def many(times: Array) -> NDArray[np.complex128]:
        try:
            return np.asarray(function(times), complex).reshape(times.shape)
        except Exception:  # `max`, `if` and the like take one time at a time.
            return np.array([one(time) for time in times.flat], complex).reshape(times.shape)

    return many


def _parts(string: Expression) -> Iterator[Callable[[Array], NDArray[np.complex128]]]:
    """Each part that holds `t`, and the difference of any two values that may be compared."""
    for node in _varying(string):
        yield _on_arrays(string, node)
        sides = [node.left, *node.comparators] if isinstance(node, ast.Compare) else []
        for a, b in itertools.combinations(node.args if isinstance(node, ast.Call) else sides, 2):
            yield _on_arrays(string, ast.copy_location(ast.BinOp(a, ast.Sub(), b), node))


def _around_features(string: Expression, period: float) -> Array:
    """Times that close in on every zero and extremum of every part of a string.

    That is where a formula puts its pulses: `exp(-((t - a)/b)**2)` at the zero of `t - a`, and
    `cos(w*t) > c` at a maximum of the cosine.
    """
    step = period / SEARCH_POINTS
    grid = (np.arange(-1, SEARCH_POINTS + 1) + OFFSET) * step
    features = [np.array([0.0, period])]
    for part in _parts(string):
        sizes = np.abs(part(grid))
        heights = np.outer([1, -1], sizes)
        inner = heights[:, 1:-1]
        kinds, places = np.nonzero((inner > heights[:, :-2]) & (inner >= heights[:, 2:]))
        signs, centres = 1 - 2 * kinds[:, None], grid[1:-1][places]
        for width in step * SHRINKING[::2] if centres.size else []:
            near = centres[:, None] + width * NEAR
            best = np.fmax(signs * np.abs(part(near)), -np.inf).argmax(axis=1)
            centres = near[np.arange(len(near)), best]
        features.append(centres)
    offsets = step * np.concatenate([-SHRINKING, [0], SHRINKING])
    times = np.unique(np.concatenate(features)[:, None] + offsets)
    usable = np.isfinite(_on_arrays(string, string.tree)(times))
    for node in _varying(string):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div) and holds_time(node.right):
            top, bottom = (
                np.abs(_on_arrays(string, side)(np.append(times, grid)))
                for side in (node.left, node.right)
            )
            small = [side < VANISHING * np.fmax.reduce(side) for side in (top, bottom)]
            usable &= ~(small[0] & small[1])[: len(times)]
    return np.asarray(times[usable])
