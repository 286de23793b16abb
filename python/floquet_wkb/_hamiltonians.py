"""A Hamiltonian as QuTiP's users write it, made into a model and solved."""

import contextlib
import math
import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import qutip
from numpy.typing import ArrayLike
from qutip.core.cy.coefficient import FunctionCoefficient, StrFunctionCoefficient

from ._arguments import named, real
from ._coefficients import leaves
from ._errors import InputWarning, ModelError, SamplingError
from ._native import Basis, Model, sample
from ._sample_times import hints
from ._strings import MATRICES, Translation
from ._system import System
from ._tables import Pieces

POOR_BOUND = 1e-8
"""Above this, the solver may have failed to tell the side of a comparison, as in `sin(t) >= 1`."""

CLEAR_GAIN = 100
"""A sampled result, whose error is no proof, is then preferred if that is so many times smaller."""

Term = tuple[Any, Any]
"""A matrix and its coefficient or `None`; or else two functions of time that give them."""

_compiled = lru_cache(Model)
"""A loop over periods gives the same text every time."""


class Unsolved(Exception):
    """The compiler or the solver has refused a translation."""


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
    terms = list(map(_term, operator.to_list(), operator._getstate()["elements"]))
    is_opaque = all(map(_is_plain, terms)) and any(factor is not None for _, factor in terms)
    settings, found = (period, tolerance, max_step), None
    # What is refused in one form is tried in the next. At last all is sampled.
    for harmonics in () if is_opaque else (True, False):
        text = Translation(period, harmonics)
        try:
            found = _solved(terms, text, *settings)
        except Unsolved as refusal:
            if isinstance(refusal.__cause__, ModelError):
                continue
        break
    if found is None:
        found = _solved(terms, None, *settings)
    elif found[0].error > max(tolerance, POOR_BOUND) and not text.waveforms:
        with contextlib.suppress(ValueError):
            basis, error = _solved(terms, None, *settings)
            found = (basis, error) if CLEAR_GAIN * (basis.error + error) < found[0].error else found
    return Solved(*found, operator._dims)


def _term(part: Any, element: Any) -> Term:
    if isinstance(part, qutip.Qobj):
        return part.full(), None
    if isinstance(part[0], qutip.Qobj):
        return part[0].full(), part[1]
    return lambda t: element.qobj(t).full(), element.coeff


def _is_plain(term: Term) -> bool:
    """Whether a term has no structure that a translation could use."""
    return callable(term[0]) or term[1] is None or isinstance(term[1], FunctionCoefficient)


def _solved(
    terms: list[Term], text: Translation | None, period: float, tolerance: float, max_step: float
) -> tuple[Basis, float]:
    """Samples the terms that `text` does not take. Returns the basis and the error of sampling."""
    if text:
        terms = [term for term in terms if callable(term[0]) or not text.add(*term)]
    summands, waveforms = (text.terms, text.waveforms) if text else ([], [])
    error = 0.0
    if terms:
        parts = [leaf for _, factor in terms if factor is not None for leaf in leaves(factor)]
        try:
            known = *hints(parts, period, max_step), not summands
            fit, error = sample(terms, period, tolerance, known)
        except SamplingError as refusal:
            # Its conjugate may be among the terms that were translated.
            raise (Unsolved() if summands else refusal) from None
        # Sampling may use up to half of the tolerance.
        tolerance = max(tolerance - error, tolerance / 2)
        if isinstance(fit[0], Model):
            return Basis(*fit, period, tolerance, 1.0), error
        for name, component in zip(MATRICES, fit[1], strict=True):
            if component.any():
                summands.append(f"fit_{name}(t)*{name}")
                waveforms.append(Pieces(f"fit_{name}", fit[0], component, 0.0))
    try:
        model = _compiled(f"H = {' + '.join(summands) or 0}")
        used = [tuple(pieces) for pieces in waveforms if f"{pieces.name}(t)" in model.source]
        return Basis(model, [], period, tolerance, 1.0, used), error
    except ValueError as refusal:
        if text:
            raise Unsolved from refusal
        raise


def _uncompiled(H: Any) -> Any:
    """With Cython installed QuTiP compiles strings, which takes seconds and gains nothing."""
    if isinstance(H, list):
        return [_uncompiled(part) for part in H]
    return StrFunctionCoefficient(H, {}) if isinstance(H, str) else H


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
