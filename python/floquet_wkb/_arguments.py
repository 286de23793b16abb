"""A method's arguments, checked for their types. The table checks their values."""

import operator
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import MOST_THREADS, Model, usual_name

Reals = NDArray[np.float64]

TOLERANCE = 1e-10
RESERVED = ("T", "w", "t", "hbar")


def option_text(name: str, form: str, value: Any) -> str:
    """An option as the command line would have it."""
    if form == "real":
        return repr(float(real(name, value)))
    if form == "whole":
        return str(whole(name, value, 0))
    if form == "flag":
        if value not in (True, False):
            raise TypeError(f"`{name}` is {value!r}; give True or False")
        return "true" if value else "false"
    if isinstance(value, str):
        return value
    if form == "names":
        if not np.iterable(value) or not all(isinstance(item, str) for item in value):
            raise TypeError(f'`{name}` is {value!r}; give names, such as ["A", "w"]')
        return ",".join(value)
    if name == "operator":
        return _matrix_text(name, value)
    if form == "choice":
        raise TypeError(f'`{name}` is {value!r}; give a name, such as "auto"')
    numbers = reals(name, value) if np.ndim(value) == 1 else None
    return repr(value) if numbers is None else ",".join(map(repr, numbers.tolist()))


def _matrix_text(name: str, value: Any) -> str:
    """A 2×2 array, or a `Qobj`, in the model language."""
    matrix = np.asarray(value.full() if hasattr(value, "full") else value)
    if matrix.shape != (2, 2) or matrix.dtype.kind not in "biufc" or not np.isfinite(matrix).all():
        raise TypeError(f'`{name}` must be text, such as "sz", or a finite 2×2 matrix')
    rows = [[f"{z.real!r} + ({z.imag!r})*i" for z in row] for row in (matrix + 0j).tolist()]
    return str(rows).replace("'", "")


def samples(name: str, value: Any) -> tuple[Reals | None, Reals]:
    """The times, if there are any, and the values of a waveform."""
    if isinstance(value, tuple | list) and len(value) == 2 and all(map(np.iterable, value)):
        times, values = (reals(name, part) for part in value)
    elif (values := reals(name, value)).ndim == 1:
        return None, values
    elif values.ndim == 2 and 2 in values.shape:
        times, values = values.T if values.shape[1] == 2 else values
    else:
        times = values
    if times.ndim != 1 or values.ndim != 1:
        raise ValueError(f"`{name}` takes samples: an array of values, or (times, values)")
    return times, values


def thread_count(threads: int | None) -> int:
    """0 means one for each core."""
    count = whole("threads", threads, 1) or 0
    if count > MOST_THREADS:
        raise ValueError(f"`threads` is {count}, past the limit of {MOST_THREADS}")
    return count


def whole(name: str, value: int | None, least: int) -> int | None:
    if value is None:
        return None
    try:
        value = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` is {value!r}; give a whole number") from None
    if not least <= value < 2**31:
        raise ValueError(f"`{name}` is {value}; give a small whole number, {least} or more")
    return value


def reals(name: str, value: Any) -> Reals:
    """A copy of `value` as an array of floats. What NumPy would silently mangle is refused."""
    if np.ma.is_masked(value):
        raise ValueError(f"`{name}` has masked entries; leave them out or fill them")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            return np.array([float(item) for item in array.flat]).reshape(array.shape)
        if array.dtype.kind in "biuf" or (array.dtype.kind == "c" and not array.imag.any()):
            return array.real.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"`{name}` must be a real number or an array of them, not {value!r:.60}")


def real(name: str, value: Any) -> float:
    if isinstance(value, float):
        return value
    array = reals(name, value)
    if array.size != 1:
        raise TypeError(f"`{name}` must be one number, not an array of shape {array.shape}")
    return float(array.item())


def spelled(
    model: Model, mapping: Mapping[str, Any] | None, keywords: Mapping[str, Any]
) -> list[tuple[str, Any]]:
    """What was given, by the usual spelling of each name. None leaves a reserved name out."""
    if mapping is not None and not hasattr(mapping, "items"):
        raise TypeError(
            "values are given by name, as in T=20, v=1.8, or in a mapping from names to values"
        )
    parameters = model.parameters
    pairs = [*(() if mapping is None else mapping.items()), *keywords.items()]
    pairs = [(usual_name(str(key), parameters), value) for key, value in pairs]
    return [(name, value) for name, value in pairs if value is not None or name not in RESERVED]


def ordered(model: Model, pairs: Iterable[tuple[str, Any]]) -> dict[str, Reals]:
    """Every value by its name: the model's parameters in order, then the reserved names."""
    given = [(name, reals(name, value)) for name, value in pairs]
    return dict([given[place] for place in model.locate([name for name, _ in given])] + given)


def named(
    model: Model,
    mapping: Mapping[str, ArrayLike] | None,
    keywords: Mapping[str, ArrayLike | None],
    needs: Collection[str],
) -> dict[str, Reals]:
    """As `ordered`. Times are refused unless `needs` holds `t`."""
    pairs = spelled(model, mapping, keywords)
    if "t" in dict(pairs) and "t" not in needs:
        raise ValueError("only `evolve` takes times t; the period is a capital T")
    return ordered(model, pairs)
