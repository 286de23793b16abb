"""A Hamiltonian as QuTiP's users write it, made into a model and solved."""

import contextlib
import math
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import qutip
from numpy.typing import ArrayLike
from qutip.core.cy.coefficient import Coefficient, InterCoefficient, StrFunctionCoefficient

from ._arguments import named, real
from ._coefficients import leaves
from ._errors import InputWarning, SamplingError
from ._native import Basis, Model, sample
from ._sample_times import sample_times
from ._strings import Untranslatable, translate
from ._system import System

COARSEST_TABLE = 4e-3
"""An array is answered, with a warning, if its series reaches this tolerance at every knot. It
admits a few dozen points of a smooth drive, and no visible jump."""

Term = tuple[Any, Callable[[float], complex] | None]

_compiled = lru_cache(Model)
"""A loop over periods gives the same text every time."""


class Solved(NamedTuple):
    basis: Basis
    sampling_error: float = 0.0
    """What sampling may have moved U(T) by."""
    dims: Any = None


def read(
    H: Any,
    period: float,
    args: dict[str, Any],
    times: ArrayLike | None,
    tolerance: float,
    max_step: float,
) -> Solved:
    if not 0 < period < math.inf:
        raise ValueError(f"the period is {period}; it must be positive and finite")
    if isinstance(H, System):
        return _from_model(H._model, period, args, tolerance)
    if isinstance(H, str):
        model = Model(H)
        for message in model.warnings:
            warnings.warn(message, InputWarning, stacklevel=3)
        return _from_model(model, period, args, tolerance)
    operator = qutip.QobjEvo(_uncompiled(H), args=args, tlist=times, copy=False, compress=False)
    if operator.shape != (2, 2):
        raise ValueError(
            f"H has the shape {operator.shape}, but this FloquetBasis is for two-level systems; "
            "use qutip.FloquetBasis for any other"
        )
    if operator._feedback_functions or operator._solver_only_feedback:
        raise NotImplementedError("FloquetBasis does not support feedback")
    parts: list[list[Any]] = [
        part if isinstance(part, list) else [part, None] for part in operator.to_list()
    ]
    terms: list[Term]
    if all(isinstance(matrix, qutip.Qobj) for matrix, _ in parts):
        # What the compiler or the solver refuses is sampled, and so answered or refused in turn.
        with contextlib.suppress(Untranslatable, ValueError):
            model = _compiled(translate(parts, period))
            return Solved(Basis(model, [], period, tolerance, 1.0), 0.0, operator._dims)
        terms = [(matrix.full(), _repeated(coefficient, period)) for matrix, coefficient in parts]
    else:
        terms = [(lambda t: operator(t).full(), None)]
    model, values, error = _sampled(terms, parts, period, tolerance, max_step)
    # Sampling may use up to half of the tolerance.
    share = max(tolerance - error, tolerance / 2)
    return Solved(Basis(model, values, period, share, 1.0), error, operator._dims)


def _sampled(
    terms: list[Term], parts: list[list[Any]], period: float, tolerance: float, max_step: float
) -> tuple[Model, list[float], float]:
    pieces: list[Any] = []
    for matrix, coefficient in parts:
        if not isinstance(matrix, qutip.Qobj):
            pieces.append(matrix)
        elif coefficient is not None:
            pieces += leaves(coefficient)
    times = sample_times(pieces, period, max_step)
    try:
        return sample(terms, period, tolerance, times)
    except SamplingError as error:
        arrays = any(isinstance(piece, InterCoefficient) for piece in pieces)
        if error.reached is None or not arrays:
            raise
        if error.reached <= COARSEST_TABLE:
            return sample(terms, period, error.reached, times)
        advice = "an array must be smooth, cover the whole period, and end on its first value"
        raise SamplingError(f"{error}; {advice}", error.reached) from None


def _uncompiled(H: Any) -> Any:
    """With Cython installed QuTiP compiles strings, which takes seconds and gains nothing."""
    if isinstance(H, list):
        return [_uncompiled(part) for part in H]
    return StrFunctionCoefficient(H, {}) if isinstance(H, str) else H


def _repeated(coefficient: Coefficient | None, period: float) -> Callable[[float], complex] | None:
    """QuTiP holds a table's last value past its end, where the drive starts again."""
    if isinstance(coefficient, InterCoefficient):
        table = coefficient
        return lambda t: complex(table(t % period))
    return coefficient


def _from_model(model: Model, period: float, args: dict[str, Any], tolerance: float) -> Solved:
    values = {name: real(name, value) for name, value in named(model, args, {}, needs=()).items()}
    for name in ("T", "w"):
        if name in values:
            expected = period if name == "T" else 2 * math.pi / period
            if not math.isclose(values[name], expected, rel_tol=1e-14):
                raise ValueError(
                    f"`args` has {name} = {values[name]!r}, but the period makes it {expected!r}; "
                    "leave it out of `args`"
                )
    parameters = [values[name] for name in model.parameters]
    return Solved(Basis(model, parameters, period, tolerance, values.get("hbar", 1.0)))
