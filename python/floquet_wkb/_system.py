"""A model, with a method for each command."""

import warnings
from collections.abc import Mapping

from numpy.typing import ArrayLike

from ._arguments import TOLERANCE, whole
from ._errors import InputWarning
from ._native import Model
from ._request import Request
from ._results import Average, Curve, Evolution, Gaps, Propagator, Spectrum, Stokes, Voros

Values = Mapping[str, ArrayLike]


class System:
    """A driven two-level system, compiled from the text of a model.

    >>> qubit = System("H = Delta/2*sx + (eps + A*cos(w*t))/2*sz")
    >>> qubit.parameters
    ('Delta', 'eps', 'A')

    The methods take a value for each parameter, the period `T` or the frequency `w`, and `hbar`
    if it is not 1. Values broadcast as NumPy's do. They are given as keywords or, for names like
    `lambda` and `order`, in a mapping as the first argument. The options are:

    tolerance
        The absolute error aimed at. An AccuracyWarning says if a result's `error` is above it.
    method
        "auto", "wkb", "direct" or "leap".
    order, resum
        The last order of the exact-WKB series, and how it is summed: "auto", "none", "pade",
        "borel" or "stokes". With an order below 4, "auto" never uses exact WKB.
    threads
        How many to use; one for each core by default. Results do not depend on it.

    Raises ModelError, with the compiler's message, if `text` is no model. An InputWarning says if
    the text or an option is accepted but probably not what was meant.
    """

    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise TypeError(
                f'a model is text, such as "f1 = v*sin(w*t); f3 = Delta", not {type(text).__name__}'
            )
        self._model = Model(text)
        for message in self._model.warnings:
            warnings.warn(message, InputWarning, stacklevel=2)

    @property
    def text(self) -> str:
        """The model as text."""
        return self._model.source

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in order of first use."""
        return tuple(self._model.parameters)

    def __repr__(self) -> str:
        return f"System({self.text!r})"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._model.latex()}$"

    def spectrum(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Spectrum:
        """The quasi-energies at the periods `T`. See `System` for the arguments.

        >>> qubit = System("f1 = v*sin(w*t); f3 = Delta")
        >>> qubit.spectrum(v=[[1], [2]], Delta=1, T=[10, 20, 30]).e1.shape
        (2, 3)
        """
        return Request(self._model, "spectrum", locals()).solve(Spectrum)

    def propagator(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Propagator:
        """U(T) and H_eff at the periods `T`. See `System` for the arguments."""
        return Request(self._model, "propagator", locals()).solve(Propagator)

    def average(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Average:
        """The long-time mean of the up-to-down probability. See `System` for the arguments."""
        return Request(self._model, "average", locals()).solve(Average)

    def evolve(
        self,
        values: Values | None = None,
        /,
        *,
        state: ArrayLike = "up",
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Evolution:
        """The state at the times `t`, which broadcast like any value. See `System` for the rest.

        `state` is that at t = 0: "up", "down", "ground", "excited", or a Bloch vector (x, y, z).
        """
        return Request(self._model, "evolve", locals()).solve(Evolution)

    def gaps(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Gaps:
        """Every resonance in the interval `T=(lo, hi)` or `w=(lo, hi)`, in order of period.

        `tolerance` is also the relative error aimed at in each gap. If other values are arrays,
        the tables of their points follow one another. See `System` for the rest.

        >>> found = System("f1 = v*sin(w*t); f3 = Delta").gaps(v=1.8, Delta=1, T=(402, 405))
        >>> print(found.kind, f"{found.gap[1]:.6e}")
        ['exact' 'avoided'] 2.694772e-26
        """
        return Request(self._model, "gaps", locals()).solve(Gaps)

    def voros(
        self,
        values: Values | None = None,
        /,
        *,
        order: int | None = None,
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Voros:
        """The exact-WKB series of the whole period and of each active pair, up to `order`.

        `T` is needed only if an amplitude holds `w` or `T`. If values are arrays, the tables of
        their points follow one another.
        """
        return Request(self._model, "voros", locals()).solve(Voros)

    def stokes(
        self,
        values: Values | None = None,
        /,
        *,
        hbar_phase: float = 0.0,
        threads: int | None = None,
        **keywords: ArrayLike,
    ) -> Stokes:
        """The turning points and the Stokes graph. Values are given as for `voros`.

        `hbar_phase`, the complex phase of ħ in radians, splits the curves that join a pair.
        """
        request = Request(self._model, "stokes", locals())
        found = request.solve(Stokes)
        if request.size == 1:
            found.curves.extend(Curve(*curve) for curve in self._model.stokes_curves(request))
        return found

    def explain(self, format: str = "text", *, order: int | None = None) -> str:
        """Q0, Q1, Q2 and S_odd up to `order` as "text" or "latex", or the generated "rust"."""
        return self._model.explain(format, whole("order", order, 0))
