"""A model, with a method for each command."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from ._arguments import TOLERANCE, whole
from ._errors import InputWarning, ModelError
from ._native import Model
from ._request import Request, command
from ._results import (
    Average,
    Curve,
    Evolution,
    Gaps,
    Propagator,
    Pulse,
    Rates,
    Sidebands,
    Spectrum,
    Steady,
    Stokes,
    Transitions,
    Voros,
)

Values = Mapping[str, ArrayLike]
Options = Mapping[str, Any]
Names = str | Sequence[str]


def _is_pulse(text: str) -> bool:
    try:
        return not Model(text, False).periodic
    except ModelError:
        return False


class System:
    """A driven two-level system, compiled from the text of a model.

    >>> qubit = System("H = Delta/2*sx + (eps + A*cos(w*t))/2*sz")
    >>> qubit.parameters
    ('Delta', 'eps', 'A')

    The methods take a value for each parameter, the period `T` or the frequency `w`, and `hbar`
    if it is not 1. Values broadcast as NumPy's do. They are given as keywords or, for names like
    `lambda`, in a mapping as the first argument. The samples of `wave(t)` are given as
    `wave=values` or `wave=(times, values)`. The options are:

    tolerance
        The absolute error aimed at. An AccuracyWarning says if a result's `error` is above it.
    method
        "auto", "wkb", "direct" or "leap".
    order, resum
        The last order of the exact-WKB series, and how it is summed: "auto", "none", "pade",
        "borel" or "stokes". With an order below 4, "auto" never uses exact WKB.
    derivative
        Names of parameters, "w" or "T". They add a column `dX_dNAME` for each result X, and the
        bound `derivative_error`.
    interpolate
        How samples are joined: "linear", "hold" or "spline".
    threads
        How many to use; one for each core by default. Results do not depend on it.
    options
        A mapping with any of the others. A keyword that names a parameter is that parameter.

    With `periodic=False` the time may enter in any way, and the model is for `pulse` alone.

    Raises ModelError, with the compiler's message, if `text` is no model. An InputWarning says if
    the text or an option is accepted but probably not what was meant.
    """

    def __init__(self, text: str, *, periodic: bool = True) -> None:
        if not isinstance(text, str):
            raise TypeError(
                f'a model is text, such as "f1 = v*sin(w*t); f3 = Delta", not {type(text).__name__}'
            )
        try:
            self._model = Model(text, bool(periodic))
        except ModelError as error:
            if not _is_pulse(text):
                raise
            advice = "For a single pulse, write System(text, periodic=False) and call its `pulse`."
            raise ModelError(f"{error}\n{advice}") from None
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

    @property
    def waveforms(self) -> tuple[str, ...]:
        """The names of the functions of time that take samples."""
        return tuple(self._model.waveforms)

    @cached_property
    def _aperiodic(self) -> Model:
        return Model(self.text, False) if self._model.periodic else self._model

    def __repr__(self) -> str:
        return f"System({self.text!r}{'' if self._model.periodic else ', periodic=False'})"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._model.latex()}$"

    @command
    def spectrum(
        self,
        values: Values | None = None,
        /,
        *,
        derivative: Names = (),
        track: bool = False,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Spectrum:
        """The quasi-energies at the periods `T`. See `System` for the arguments.

        `track` adds `b1` and `b2`, the quasi-energies unfolded and continued along the last axis.

        >>> qubit = System("f1 = v*sin(w*t); f3 = Delta")
        >>> qubit.spectrum(v=[[1], [2]], Delta=1, T=[10, 20, 30]).e1.shape
        (2, 3)
        """
        return Request(self._model, "spectrum", locals()).solve(Spectrum)

    @command
    def propagator(
        self,
        values: Values | None = None,
        /,
        *,
        derivative: Names = (),
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Propagator:
        """U(T) and H_eff at the periods `T`. See `System` for the arguments."""
        return Request(self._model, "propagator", locals()).solve(Propagator)

    @command
    def average(
        self,
        values: Values | None = None,
        /,
        *,
        derivative: Names = (),
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Average:
        """The long-time mean of the up-to-down probability. See `System` for the arguments."""
        return Request(self._model, "average", locals()).solve(Average)

    @command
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
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Evolution:
        """The state at the times `t`, which broadcast like any value. See `System` for the rest.

        `state` is that at t = 0: "up", "down", "ground", "excited", or a Bloch vector (x, y, z).
        With a `jump` in the model the motion is damped, and the vector may be shorter than 1.
        """
        return Request(self._model, "evolve", locals()).solve(Evolution)

    @command
    def gaps(
        self,
        values: Values | None = None,
        /,
        *,
        along: str | None = None,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        order: int | None = None,
        resum: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Gaps:
        """Every resonance in the interval `T=(lo, hi)` or `w=(lo, hi)`, in order of period.

        At a given period the interval may be that of a parameter, as in `eps=(0, 5)`. `along`
        names it where that is not clear.

        `tolerance` is also the relative error aimed at in each gap. If other values are arrays,
        the tables of their points follow one another. See `System` for the rest.

        >>> found = System("f1 = v*sin(w*t); f3 = Delta").gaps(v=1.8, Delta=1, T=(402, 405))
        >>> print(found.kind, f"{found.gap[1]:.6e}")
        ['exact' 'avoided'] 2.694772e-26
        """
        return Request(self._model, "gaps", locals()).solve(Gaps)

    @command
    def steady(
        self,
        values: Values | None = None,
        /,
        *,
        derivative: Names = (),
        tolerance: float = TOLERANCE,
        method: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Steady:
        """The steady state under `jump`: its mean over a period, or its value at the times `t`.

        >>> atom = System("f1 = A*cos(w*t); f3 = 1/2; jump(sqrt(g)*sm)")
        >>> atom.steady(A=0.1, g=0.05, w=[0.9, 1.0, 1.1]).p_up.shape
        (3,)
        """
        return Request(self._model, "steady", locals()).solve(Steady)

    @command
    def rates(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Rates:
        """Lifetimes, rates and the steady state under `bath`. See `System` for the arguments."""
        return Request(self._model, "rates", locals()).solve(Rates)

    @command
    def sidebands(
        self,
        values: Values | None = None,
        /,
        *,
        tolerance: float = TOLERANCE,
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Sidebands:
        """The harmonics of each Floquet mode. The tables of several points follow one another."""
        return Request(self._model, "sidebands", locals()).solve(Sidebands)

    @command
    def transitions(
        self,
        values: Values | None = None,
        /,
        *,
        operator: Any = "sz",
        tolerance: float = TOLERANCE,
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Transitions:
        """The spectral lines of `operator`: a matrix of the model language, an array or a `Qobj`.

        The tables of several points follow one another.
        """
        return Request(self._model, "transitions", locals()).solve(Transitions)

    @command
    def pulse(
        self,
        values: Values | None = None,
        /,
        *,
        start: float | None = None,
        tolerance: float = TOLERANCE,
        method: str = "auto",
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Pulse:
        """The propagator of a drive with no period, in which `w` and `T` are plain parameters.

        The tuple `t=(start, stop)` gives the result at `stop`. An array gives it at each time,
        from the first one or from `start`, and broadcasts like any value.

        >>> sweep = System("f1 = D; f3 = v*t", periodic=False)
        >>> print(f"{sweep.pulse(D=0.04, v=0.01, t=(-1000, 1000)).p_jump:.6f}")
        0.604922
        """
        return Request(self._aperiodic, "pulse", locals()).solve(Pulse)

    @command
    def voros(
        self,
        values: Values | None = None,
        /,
        *,
        order: int | None = None,
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
        **keywords: ArrayLike,
    ) -> Voros:
        """The exact-WKB series of the whole period and of each active pair, up to `order`.

        `T` is needed only if an amplitude holds `w` or `T`. If values are arrays, the tables of
        their points follow one another.
        """
        return Request(self._model, "voros", locals()).solve(Voros)

    @command
    def stokes(
        self,
        values: Values | None = None,
        /,
        *,
        hbar_phase: float = 0.0,
        interpolate: str = "linear",
        threads: int | None = None,
        options: Options | None = None,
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
