"""QuTiP's arrays and splines as the polynomials that they are."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qutip.core.cy.coefficient import InterCoefficient

Array = NDArray[np.float64]

MOST_TERMS = 17
"""Those of a waveform's polynomials."""

EPSILON = float(np.finfo(float).eps)

ROUNDED_PART = 8 * EPSILON
"""A real or imaginary part this small, relative to the other, is a few roundings of that."""


class Pieces(NamedTuple):
    """A waveform: its polynomials, by rising power of a variable from −1 to 1 between the knots."""

    name: str
    knots: Array
    terms: Array
    error: float


def knots(table: InterCoefficient) -> Array:
    return np.asarray(table.__reduce__()[1][0])


def polynomials(table: InterCoefficient, period: float) -> tuple[Array, list[Array], float]:
    """The knots on `[0, T]`, the terms of the real and the imaginary part, and their error."""
    times, falling = table.__reduce__()[1][:2]
    ends = np.unique(np.append(times.clip(0, period), [0, period]))
    rows = np.searchsorted(times, ends[:-1], "right") - 1
    # Outside its times QuTiP holds the first or the last value.
    inside = (rows >= 0) & (rows < len(times) - 1)
    rows = rows.clip(0, falling.shape[1] - 1)
    terms = falling[::-1, rows]
    terms[1:, ~inside] = 0
    half = np.diff(ends) / 2
    shift = (ends[:-1] - times[rows]) + half
    powers = np.arange(len(terms))[:, None]
    size = float((np.abs(terms) * (np.abs(shift) + half) ** powers).sum(axis=0).max())
    # Horner's rule moves each polynomial to its middle, with a few roundings for each power.
    for order in range(len(terms) - 1):
        for k in reversed(range(order, len(terms) - 1)):
            terms[k] += shift * terms[k + 1]
    terms = (terms * half**powers).T
    parts, error = [terms.real, terms.imag], 2 * EPSILON * (terms.shape[1] - 1) * size
    for index, part in enumerate(parts):
        if (own := float(np.abs(part).sum(axis=1).max())) <= ROUNDED_PART * size:
            parts[index], error = np.zeros(0), error + own
    return ends, [part.ravel() for part in parts], error
