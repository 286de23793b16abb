"""A model, with a method for each command."""

import warnings
from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    TOLERANCE,
    Reals,
    Settings,
    named,
    real,
    reals,
    settings,
    take_interval,
    whole,
)
from ._errors import AccuracyWarning, InputWarning
from ._grid import Columns, Grid, Solve
from ._native import Model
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

    Raises ModelError, with the compiler's message, if `text` is no model.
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

    def _sweep(
        self, solve: Solve, arguments: dict[str, Reals], options: Settings, along: str = "T"
    ) -> Columns:
        for message in self._model.option_warnings(options):
            warnings.warn(message, InputWarning, stacklevel=3)
        grid = Grid(self._model, arguments, options)
        columns = grid.row_for_each_point(solve)
        _judge(columns["error"], options.tolerance, stacklevel=4)
        first = grid.period if along == "T" else arguments[along]
        return columns | {along: grid.spread(np.asarray(first)).copy()[()]}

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
        arguments = named(self._model, values, keywords, needs="T")
        options = settings(tolerance, method, order, resum, threads)
        columns = self._sweep(self._model.spectrum, arguments, options)
        return Spectrum(arguments=arguments, **columns)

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
        arguments = named(self._model, values, keywords, needs="T")
        options = settings(tolerance, method, order, resum, threads)
        columns = self._sweep(self._model.propagator, arguments, options)
        return Propagator(arguments=arguments, **columns)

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
        arguments = named(self._model, values, keywords, needs="T")
        options = settings(tolerance, method, order, resum, threads)
        columns = self._sweep(self._model.average, arguments, options)
        return Average(arguments=arguments, **columns)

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
        arguments = named(self._model, values, keywords, needs=("T", "t"))
        options = settings(tolerance, method, order, resum, threads)
        solve = partial(self._model.evolve, state=_initial(state))
        return Evolution(arguments=arguments, **self._sweep(solve, arguments, options, "t"))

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
        arguments = named(self._model, values, keywords, needs=())
        periods = take_interval(arguments)
        options = settings(tolerance, method, order, resum, threads)
        for message in self._model.option_warnings(options):
            warnings.warn(message, InputWarning, stacklevel=2)
        columns, arguments = Grid(self._model, arguments, options).table_for_each_point(
            partial(self._model.gaps, periods=periods),
            partial(self._model.check_gaps, periods=periods),
        )
        errors_of_theta = columns["error"] / arguments.get("hbar", 1) * columns["T"] / 2
        _judge(errors_of_theta, options.tolerance, stacklevel=3)
        return Gaps(arguments=arguments, **columns)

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
        arguments = named(self._model, values, keywords, needs=())
        grid = Grid(self._model, arguments, settings(order=order, threads=threads))
        columns, arguments = grid.table_for_each_point(self._model.voros)
        return Voros(arguments=arguments, **columns)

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
        arguments = named(self._model, values, keywords, needs=())
        grid = Grid(self._model, arguments, settings(threads=threads))
        phase = real("hbar_phase", hbar_phase)
        columns, arguments = grid.table_for_each_point(
            partial(self._model.stokes, hbar_phase=phase)
        )
        curves = []
        if grid.size == 1:
            curves = self._model.stokes_curves(grid.points(0, 1), grid.settings, phase)
        return Stokes(arguments=arguments, curves=[Curve(*curve) for curve in curves], **columns)

    def explain(self, format: str = "text", *, order: int | None = None) -> str:
        """Q0, Q1, Q2 and S_odd up to `order` as "text" or "latex", or the generated "rust"."""
        return self._model.explain(format, whole("order", order, 0))


def _initial(state: ArrayLike) -> str | list[float]:
    if isinstance(state, str):
        return state
    if np.shape(state) != (3,):
        raise ValueError('`state` is "up", "down", "ground", "excited" or a Bloch vector (x, y, z)')
    return [float(component) for component in reals("state", state)]


def _judge(errors: Reals, tolerance: float, stacklevel: int) -> None:
    if count := np.count_nonzero(errors > tolerance):
        message = (
            f"the error is above the tolerance {tolerance:g} at {count} of {errors.size} points, "
            f"and reaches {errors.max():.1e}; see `error`"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=stacklevel)
