"""A method's arguments, checked for their types. The table checks their values."""

import operator
from collections.abc import Collection, Mapping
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
    if isinstance(value, str):
        return value
    if form == "choice":
        raise TypeError(f'`{name}` is {value!r}; give a name, such as "auto"')
    numbers = reals(name, value) if np.ndim(value) == 1 else None
    return repr(value) if numbers is None else ",".join(map(repr, numbers.tolist()))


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


def named(
    model: Model,
    mapping: Mapping[str, ArrayLike] | None,
    keywords: Mapping[str, ArrayLike | None],
    needs: Collection[str],
    options: Collection[str] = (),
) -> dict[str, Reals]:
    """Every value by its name: the model's parameters in order, then the reserved names.

    Times are refused unless `needs` holds `t`. `options` are the keywords that are taken.
    """
    if mapping is not None and not hasattr(mapping, "items"):
        raise TypeError(
            "values are given by name, as in T=20, v=1.8, or in a mapping from names to values"
        )
    pairs = [*(() if mapping is None else mapping.items()), *keywords.items()]
    pairs = [(usual_name(str(key)), value) for key, value in pairs]
    given = [(k, reals(k, value)) for k, value in pairs if value is not None or k not in RESERVED]
    names = [name for name, _ in given]
    for name in set(model.parameters).intersection(options).difference(names):
        raise ValueError(
            f"the parameter `{name}` has no value; since an option has that name too, "
            f"give it in a mapping, as in {{{name!r}: 1}}"
        )
    if "t" in names and "t" not in needs:
        raise ValueError("only `evolve` takes times t; the period is a capital T")
    return dict([given[place] for place in model.locate(names)] + given)
