"""FloquetBasis, in place of QuTiP's."""

import warnings
from functools import cached_property
from typing import Any

import numpy as np
import qutip
from numpy.typing import ArrayLike, NDArray
from qutip.core.data import Dense

from ._arguments import TOLERANCE, real
from ._errors import AccuracyWarning
from ._hamiltonians import read
from ._native import Basis


class Unitary:
    """`FloquetBasis.U`: the propagator between any two times, called as QuTiP's Propagator is."""

    def __init__(self, basis: Basis, dims: Any) -> None:
        self._basis, self._dims = basis, dims

    def __call__(self, t: float, t_start: float = 0, **args: Any) -> qutip.Qobj:
        """The propagator from `t_start` to `t`."""
        if args:
            raise TypeError("U cannot change `args`; make a new FloquetBasis with the new values")
        # QuTiP asks for U(0) whenever it wants the dimensions.
        matrix = np.eye(2, dtype=complex) if t == t_start == 0 else self._basis.unitary(t, t_start)
        return qutip.Qobj(Dense(matrix, copy=False), self._dims, copy=False, isunitary=True)

    def inv(self, t: float, **args: Any) -> qutip.Qobj:
        """The propagator from `t` back to 0."""
        return self(0, t, **args)


class FloquetBasis(qutip.FloquetBasis):  # type: ignore[misc]
    """The Floquet modes and quasi-energies of a 2×2 Hamiltonian, in place of QuTiP's.

    Parameters
    ----------
    H
        Anything that `qutip.QobjEvo` takes, a System, or the text of a model. It is read on
        [0, T] and repeated. Strings and arrays are solved as they stand; callbacks are fitted.
    T
        The period.
    args
        The arguments of H's coefficients, or the parameters of a model.
    options
        Only `max_step` is read: callbacks are sampled at least that often, and at least every
        T/128. A pulse that falls between the samples is missed, and `error` does not show it.
    sparse, sort, precompute
        Accepted and not needed: no ODE solver runs, and the quasi-energies are always sorted.
    times
        The times of coefficients that are arrays.
    tolerance
        The absolute error aimed at in U(T).

    Attributes
    ----------
    e_quasi
        The two quasi-energies, sorted, in (−π/T, π/T].
    U
        `U(t)` and `U(t, t_start)` are propagators.
    evecs
        The modes at t = 0, as the columns of a `qutip.data.Dense`.
    error
        The solver's bound on the error of U(T), plus the estimate of what sampling lost.

    Raises
    ------
    SamplingError
        If H is not Hermitian or not finite.
    """

    def __init__(
        self,
        H: Any,
        T: float,
        args: dict[str, Any] | None = None,
        options: dict[str, Any] | None = None,
        sparse: bool = False,
        sort: bool = True,
        precompute: ArrayLike | None = None,
        times: ArrayLike | None = None,
        *,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.T = real("T", T)
        tolerance = real("tolerance", tolerance)
        # In QuTiP a `max_step` of 0 leaves the step to the integrator.
        max_step = float((options or {}).get("max_step") or 0)
        max_step = max_step if 0 < max_step < self.T else 0.0
        self._basis, sampling_error, dims = read(H, self.T, args or {}, times, tolerance, max_step)
        self.U = Unitary(self._basis, dims)
        self.e_quasi = np.array(self._basis.quasi_energies)
        self.error = self._basis.error + sampling_error
        if self.error > tolerance:
            message = f"the error is {self.error:.1e}, above the tolerance {tolerance:g}"
            warnings.warn(message, AccuracyWarning, stacklevel=2)

    @cached_property
    def _phases(self) -> NDArray[np.complex128]:
        """Makes the larger component of each mode positive at t = 0, as QuTiP's LAPACK does."""
        modes = self._basis.modes(0.0)
        larger = modes[np.abs(modes).argmax(axis=0), [0, 1]]
        return np.asarray(larger.conj() / np.abs(larger))

    @property
    def evecs(self) -> Dense:
        return self.mode(0.0, data=True)

    def _kets(self, columns: NDArray[np.complex128], data: bool) -> Any:
        matrix = Dense(columns * self._phases, copy=False)
        return matrix if data else self._as_ketlist(matrix)

    def mode(self, t: float, data: bool = False) -> Any:
        """The two Floquet modes at `t`: a list of kets or, with `data`, one matrix's columns."""
        return self._kets(self._basis.modes(t), data)

    def state(self, t: float, data: bool = False) -> Any:
        """The Floquet states exp(−i e_quasi t) mode(t), given as `mode` gives the modes."""
        return self._kets(self._basis.states(t), data)
