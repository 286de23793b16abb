"""Periodically driven two-level quantum systems by exact WKB, with error bounds.

>>> import floquet_wkb as fw
>>> qubit = fw.System("f1 = v*sin(w*t); f3 = Delta")
>>> print(f"{qubit.spectrum(v=1.8, Delta=1, T=20).theta:.8f}")
0.28353596

`System` has a method for each command of the `floquet` program. `FloquetBasis` stands in for
QuTiP's, and is the only part that needs QuTiP.
"""

import importlib.util as _util
import sys as _sys
import typing as _typing

from ._errors import AccuracyWarning, InputWarning, ModelError, SamplingError
from ._native import __version__ as __version__
from ._results import (
    Average,
    Evolution,
    Gaps,
    Propagator,
    Pulse,
    Rates,
    Result,
    Sidebands,
    Spectrum,
    Steady,
    Stokes,
    Transitions,
    Voros,
)
from ._system import System

__all__ = [
    "AccuracyWarning",
    "Average",
    "Evolution",
    "FloquetBasis",
    "Gaps",
    "InputWarning",
    "ModelError",
    "Propagator",
    "Pulse",
    "Rates",
    "Result",
    "SamplingError",
    "Sidebands",
    "Spectrum",
    "Steady",
    "Stokes",
    "System",
    "Transitions",
    "Voros",
]

if _typing.TYPE_CHECKING:
    from ._basis import FloquetBasis
else:
    if _sys.modules.get("qutip") is None and _util.find_spec("qutip") is None:
        __all__.remove("FloquetBasis")

    # Its base class is QuTiP's, which takes a second to import.
    def __getattr__(name: str) -> type:
        if name != "FloquetBasis":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        try:
            from ._basis import FloquetBasis
        except ModuleNotFoundError as error:
            message = "FloquetBasis needs QuTiP 5; run `pip install qutip`, or use System"
            raise ImportError(message) from error
        globals()[name] = FloquetBasis
        return FloquetBasis

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
