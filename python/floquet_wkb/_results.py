"""What the methods of a System return: an attribute for each column of the command."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._arguments import Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Words = NDArray[np.str_]
Complexes = NDArray[np.complex128]

_PAULI = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_NO_COLUMN = {"column": False}


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Columns of one shape. Each name that was swept is an attribute too."""

    arguments: dict[str, Reals] = field(repr=False, metadata=_NO_COLUMN)
    """The values that were given, by name. Each broadcasts against the columns."""
    _further: dict[str, NDArray[Any]] = field(default_factory=dict, repr=False, metadata=_NO_COLUMN)
    """The command's columns besides those that the class declares. They are attributes too."""
    _order: tuple[str, ...] = field(default=(), repr=False, metadata=_NO_COLUMN)
    """The names of all its columns."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Earlier pickles lack these.
        vars(self).update({"_further": {}, "_order": ()} | state)

    def _own(self) -> dict[str, NDArray[Any]]:
        declared = (f.name for f in fields(self) if f.metadata != _NO_COLUMN)
        columns = {name: getattr(self, name) for name in declared} | self._further
        return {name: columns[name] for name in self._order or columns}

    def _swept(self) -> dict[str, Reals]:
        own = self._own()
        shape = next(iter(own.values())).shape
        swept = {}
        for name, value in self.arguments.items():
            if value.ndim and not (name in own and name in ("T", "t")):
                column = name
                while column in own or (column != name and column in self.arguments):
                    column = f"param_{column}"
                swept[column] = np.broadcast_to(value, shape)
        return swept

    def columns(self) -> dict[str, NDArray[Any]]:
        """The command's table, flat: ready for `pandas.DataFrame` or `numpy.savez`."""
        return {name: np.ravel(column) for name, column in (self._swept() | self._own()).items()}

    def __getattr__(self, name: str) -> Reals:
        if "arguments" not in vars(self):
            raise AttributeError(name)
        if name in (columns := self._swept() | self._further):
            return columns[name]
        known = ", ".join(self._own())
        raise AttributeError(f"{type(self).__name__} has no column {name!r}; it has {known}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._further]


class _Sweep(Result):
    """A row for each point. Unless a subclass names others, its second column is drawn."""

    _curves: ClassVar[tuple[str, ...]] = ()
    _mapped: ClassVar[str]
    _label: ClassVar[str]

    def plot(
        self, ax: Axes | None = None, *, column: str | Sequence[str] | None = None, **style: Any
    ) -> Axes:
        """Draws curves along one swept axis, or a heat map over two. Needs matplotlib.

        `column` names what to draw in place of the usual. `title`, `xlabel` and `ylabel` set the
        words, and `size` the inches of a new figure. `band=False` keeps fast oscillations as lines.
        Other keywords go to matplotlib's `plot` or `pcolormesh`. Returns the axes.
        """
        if not column and self._curves:
            curves = ("b1", "b2") if "b1" in self._further else self._curves
            return _plots.sweep(ax, self, curves, self._label, self._mapped, style)
        column = column or list(self._own())[1]
        names = [column] if isinstance(column, str) else list(column)
        return _plots.sweep(ax, self, names, ", ".join(names), names[0], style)


@dataclass(frozen=True, eq=False, kw_only=True)
class Spectrum(_Sweep):
    """Quasi-energies, in the shape that the arguments broadcast to.

    If the model has an `f0`, a further column `energy_error` bounds the error of `e1` and `e2`.
    `track` adds `b1` and `b2`.
    """

    T: Reals
    theta: Reals
    """In [0, π]: the eigenvalues of the traceless part's U(T) are exp(∓i theta)."""
    e1: Reals
    """The lower quasi-energy in (−ħω/2, ħω/2]."""
    e2: Reals
    """The upper one."""
    error: Reals
    """A bound on the error of `theta`."""
    method: Words

    _curves, _mapped, _label = ("e1", "e2"), "theta", "quasi-energy"


@dataclass(frozen=True, eq=False, kw_only=True)
class Propagator(_Sweep):
    """U(T) = u0 − i u·σ for the traceless part of H, and H_eff = F0 + F·σ.

    If the model has an `f0`, a further column `energy_error` bounds the error of `F0`.
    """

    T: Reals
    theta: Reals
    u0: Reals
    u1: Reals
    u2: Reals
    u3: Reals
    F0: Reals
    F1: Reals
    F2: Reals
    F3: Reals
    error: Reals
    """A bound on the error of `theta` and of each `u`."""
    method: Words

    _curves, _mapped, _label = ("u0", "u1", "u2", "u3"), "theta", "U(T)"

    @property
    def U(self) -> Complexes:
        """The traceless part's U(T) as matrices, along two last axes."""
        return _pauli_sum(self.u0, -1j * self.u1, -1j * self.u2, -1j * self.u3)

    @property
    def H_eff(self) -> Complexes:
        """The effective Hamiltonian as matrices, along two last axes."""
        return _pauli_sum(self.F0, self.F1, self.F2, self.F3)


def _pauli_sum(*components: NDArray[Any]) -> Complexes:
    return np.tensordot(np.stack(components, axis=-1), _PAULI, axes=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Evolution(_Sweep):
    """The Bloch vector (x, y, z) at the times t."""

    t: Reals
    x: Reals
    y: Reals
    z: Reals
    p_up: Reals
    """The probability of σz = +1."""
    p_excited: Reals
    """The probability of the upper level of H(t)."""
    error: Reals
    """A bound on the error of each Bloch component."""

    _curves, _mapped, _label = ("p_up", "p_excited"), "p_up", "probability"


@dataclass(frozen=True, eq=False, kw_only=True)
class Average(_Sweep):
    """The up-to-down probability, averaged over long times and over the start time."""

    T: Reals
    probability: Reals
    error: Reals
    """A bound on the error of `probability`."""

    _curves, _mapped, _label = ("probability",), "probability", "probability"


@dataclass(frozen=True, eq=False, kw_only=True)
class Steady(_Sweep):
    """The steady state's Bloch vector: its mean over a period or, with a column `t`, its values."""

    T: Reals
    x: Reals
    y: Reals
    z: Reals
    p_up: Reals
    error: Reals
    """A bound on the error of each Bloch component."""
    method: Words

    _curves, _mapped, _label = ("p_up",), "p_up", "probability"


@dataclass(frozen=True, eq=False, kw_only=True)
class Rates(_Sweep):
    """Lifetimes and rates between the Floquet modes, and the steady state's mean over a period."""

    T: Reals
    T1: Reals
    Tphi: Reals
    T2: Reals
    rate12: Reals
    rate21: Reals
    p1: Reals
    """The steady population of the mode of `e1`."""
    x: Reals
    y: Reals
    z: Reals
    p_up: Reals
    error: Reals
    """A bound on the relative error of the times and rates, and the absolute error of the rest."""

    _curves, _mapped, _label = ("T1", "Tphi", "T2"), "T2", "lifetime"


@dataclass(frozen=True, eq=False, kw_only=True)
class Pulse(_Sweep):
    """U(t, start) = u0 − i u·σ for the traceless part of H."""

    t: Reals
    u0: Reals
    u1: Reals
    u2: Reals
    u3: Reals
    p_flip: Reals
    """The probability of down, after starting up."""
    p_jump: Reals
    """The probability of the upper level of H(t), after starting in the lower one of H(start)."""
    error: Reals
    """A bound on the error of each `u` and probability."""
    method: Words

    _curves, _mapped, _label = ("p_flip", "p_jump"), "p_jump", "probability"

    @property
    def U(self) -> Complexes:
        """The propagator as matrices, along two last axes."""
        return _pauli_sum(self.u0, -1j * self.u1, -1j * self.u2, -1j * self.u3)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sidebands(Result):
    """A row for each harmonic k of the modes 1 and 2, which belong to `e1` and `e2`."""

    T: Reals
    mode: NDArray[np.intp]
    k: NDArray[np.intp]
    energy: Reals
    """The mode's quasi-energy plus kħω."""
    weight: Reals
    error: Reals
    """A bound on the error of `weight`."""

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the lines as sticks or, over a sweep, shaded by weight. Needs matplotlib."""
        return _plots.lines(ax, self, style)


@dataclass(frozen=True, eq=False, kw_only=True)
class Transitions(Result):
    """A row for each line of an operator between the modes a and b."""

    T: Reals
    a: NDArray[np.intp]
    b: NDArray[np.intp]
    k: NDArray[np.intp]
    energy: Reals
    """e_a − e_b + kħω."""
    strength: Reals
    error: Reals
    """A bound on the error of `strength`."""

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the lines as sticks or, over a sweep, shaded by strength. Needs matplotlib."""
        return _plots.lines(ax, self, style)


@dataclass(frozen=True, eq=False, kw_only=True)
class Gaps(Result):
    """A row for each resonance.

    A parameter that was searched has the first column. Further columns are `w`, if the interval was
    given so, and `relative_error`, which is `error/gap` also where both are too small for a float.
    """

    T: Reals
    theta: Reals
    kind: Words
    """`avoided`, `exact` or `unresolved`."""
    gap: Reals
    log10_gap: Reals
    """Holds where `gap` is too small for a float."""
    tunnelling_time: Reals
    error: Reals
    """A bound on the error of `gap`."""
    log10_error: Reals
    method: Words

    @property
    def along(self) -> str:
        """The column of the name that was searched."""
        first = next(iter(self._own()))
        return "w" if first == "T" and "w" in self._further else first

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the gaps against T or, with a swept name, where they lie. Needs matplotlib."""
        return _plots.gaps(ax, self, style)


@dataclass(frozen=True, eq=False, kw_only=True)
class Voros(Result):
    """A row for each term, in (ħω)^(k−1), of each exact-WKB series."""

    series: Words
    """`total`, `beta1`, `phase1`, `beta2`, …"""
    k: NDArray[np.intp]
    coefficient: Reals
    error: Reals
    """A bound on the error of `coefficient`."""

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the size of each coefficient that stands above its error. Needs matplotlib."""
        return _plots.voros(ax, self, style)


class Curve(NamedTuple):
    """A Stokes curve: values of s = ωt from a turning point on."""

    points: Complexes
    active: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Stokes(Result):
    """A row for each turning point s = ωt with 0 ≤ re < 2π and im ≥ 0."""

    re: Reals
    im: Reals
    multiplicity: NDArray[np.intp]
    active: NDArray[np.bool_]
    """Whether one of its Stokes curves meets the real axis."""
    crossing: Reals
    """Where it does, or NaN."""
    curves: list[Curve] = field(default_factory=list, repr=False, metadata=_NO_COLUMN)
    """The Stokes curves, each with `points` and `active`. Empty if a name was swept."""

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws the Stokes graph, or the turning points of a sweep. Needs matplotlib."""
        return _plots.stokes(ax, self, style)
