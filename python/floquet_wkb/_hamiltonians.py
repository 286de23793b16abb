"""A Hamiltonian as QuTiP's users write it, made into a model with values."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import qutip
from numpy.typing import ArrayLike
from qutip.core.cy.coefficient import Coefficient, InterCoefficient, StrFunctionCoefficient

from ._arguments import named, real
from ._errors import SamplingError
from ._native import Model, sample
from ._strings import translate
from ._system import System

COARSEST_TABLE = 1e-3
"""A spline through a table is answered, with a warning, if its series reaches this tolerance."""

Term = tuple[Any, Callable[[float], complex] | None]


class Drive(NamedTuple):
    model: Model
    values: list[float]
    error: float = 0.0
    """What sampling may have moved U(T) by."""
    dims: Any = None
    hbar: float = 1.0


def read(
    H: Any, period: float, args: dict[str, Any], times: ArrayLike | None, tolerance: float
) -> Drive:
    if isinstance(H, str | System):
        return _from_model(Model(H) if isinstance(H, str) else H._model, period, args)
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
        terms = [(matrix.full(), _repeated(coefficient, period)) for matrix, coefficient in parts]
    else:
        terms = [(lambda t: operator(t).full(), None)]

    try:
        return Drive(*sample(terms, period, tolerance), operator._dims)
    except SamplingError as error:
        if error.reached is None:
            raise
        failure, reached = error, error.reached
    if any(isinstance(coefficient, InterCoefficient) for _, coefficient in parts):
        if reached <= COARSEST_TABLE:
            return Drive(*sample(terms, period, reached), operator._dims)
        advice = "an array must cover the whole period finely, and end on its first value"
        raise SamplingError(f"{failure}; {advice}", reached)
    if model := translate(parts, period):
        return Drive(model, [], 0.0, operator._dims)
    raise failure


def _uncompiled(H: Any) -> Any:
    """With Cython installed QuTiP compiles strings, which a few hundred samples never earn back."""
    if isinstance(H, list):
        return [_uncompiled(part) for part in H]
    return StrFunctionCoefficient(H, {}) if isinstance(H, str) else H


def _repeated(coefficient: Coefficient | None, period: float) -> Callable[[float], complex] | None:
    """QuTiP holds a table's last value past its end, where the drive starts again."""
    if isinstance(coefficient, InterCoefficient):
        table = coefficient
        return lambda t: complex(table(t % period))
    return coefficient


def _from_model(model: Model, period: float, args: dict[str, Any]) -> Drive:
    values = {name: real(name, value) for name, value in named(model, args, {}, needs=()).items()}
    for name in ("T", "w"):
        if name in values and period > 0:
            expected = period if name == "T" else 2 * math.pi / period
            if not math.isclose(values[name], expected, rel_tol=1e-14):
                raise ValueError(
                    f"`args` has {name} = {values[name]!r}, but the period makes it {expected!r}; "
                    "leave it out of `args`"
                )
    parameters = [values[name] for name in model.parameters]
    return Drive(model, parameters, hbar=values.get("hbar", 1.0))
