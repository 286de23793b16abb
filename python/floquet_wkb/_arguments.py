"""A method's arguments, sorted into options, reserved names and the model's parameters."""

import operator
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Model

Reals = NDArray[np.float64]

TOLERANCE = 1e-10
MAX_THREADS = 1024
RESERVED = {"T": "T", "t": "t", "w": "w", "omega": "w", "ω": "w", "hbar": "hbar", "ħ": "hbar"}
OPTIONS = {"tolerance", "method", "order", "resum", "threads", "state", "hbar_phase"}


class Settings(NamedTuple):
    """The options that hold for a whole grid. No `threads` means one for each core."""

    tolerance: float
    method: str
    order: int | None
    resum: str
    threads: int


def settings(
    tolerance: float = TOLERANCE,
    method: str = "auto",
    order: int | None = None,
    resum: str = "auto",
    threads: int | None = None,
) -> Settings:
    """Checks the types of the options. The solver checks their values."""
    for name, word in [("method", method), ("resum", resum)]:
        if not isinstance(word, str):
            raise TypeError(f'`{name}` is {word!r}; give a name, such as "auto"')
    count = whole("threads", threads, 1)
    if count is not None and count > MAX_THREADS:
        raise ValueError(f"`threads` is {count}, past the limit of {MAX_THREADS}")
    return Settings(
        real("tolerance", tolerance), method, whole("order", order, 0), resum, count or 0
    )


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


def period(values: Mapping[str, Reals]) -> Reals | None:
    """`T`, whether that or `w` was given."""
    if "w" not in values:
        return values.get("T")
    frequency = values["w"]
    wrong = frequency[~((frequency > 0) & np.isfinite(frequency))]
    if wrong.size:
        raise ValueError(f"the frequency w is {wrong[0]}; it must be positive and finite")
    with np.errstate(over="ignore"):
        return np.asarray(2 * np.pi / frequency)


def take_interval(values: dict[str, Reals]) -> list[float]:
    """Removes `T` or `w`, which must be a pair, and gives the shortest and the longest period."""
    name = "w" if "w" in values else "T"
    ends = values.pop(name, None)
    if ends is None or ends.shape != (2,):
        raise ValueError(f"`gaps` searches an interval; give its two ends, as in {name}=(5, 40)")
    if ends[0] >= ends[1]:
        raise ValueError(f"`{name}` runs from {ends[0]} to {ends[1]}; give the lower end first")
    periods = np.asarray(period({name: ends}))
    return [float(end) for end in (periods if name == "T" else periods[::-1])]


def named(
    model: Model,
    mapping: Mapping[str, ArrayLike] | None,
    keywords: Mapping[str, ArrayLike | None],
    needs: Collection[str],
) -> dict[str, Reals]:
    """Every value by its name: the model's parameters in order, then the reserved names.

    `needs` holds those of `T` and `t` that the command cannot do without.
    """
    if mapping is not None and not hasattr(mapping, "items"):
        raise TypeError(
            "values are given by name, as in T=20, v=1.8, or in a mapping from names to values"
        )
    given: list[tuple[str, Reals]] = []
    reserved: dict[str, Reals] = {}
    for key, value in [*(() if mapping is None else mapping.items()), *keywords.items()]:
        name = unicodedata.normalize("NFKC", str(key)).replace("∆", "Δ")
        if name not in RESERVED:
            given.append((name, reals(name, value)))
        elif value is not None:
            if RESERVED[name] in reserved:
                raise ValueError(f"`{RESERVED[name]}` is given twice; give it once")
            reserved[RESERVED[name]] = reals(name, value)

    names = [name for name, _ in given]
    for name in OPTIONS.intersection(model.parameters).difference(names):
        raise ValueError(
            f"the parameter `{name}` has no value; since an option has that name too, "
            f"give it in a mapping, as in {{{name!r}: 1}}"
        )
    values = dict(given[place] for place in model.locate(names))
    if "T" in reserved and "w" in reserved:
        raise ValueError("both T and w are given; give one, since w = 2*pi/T")
    if "T" in needs and "T" not in reserved and "w" not in reserved:
        raise ValueError("the period is missing; give T= or w=")
    if "t" in needs and "t" not in reserved:
        raise ValueError("the times are missing; give t=")
    if "t" in reserved and "t" not in needs:
        raise ValueError("only `evolve` takes times t; the period is a capital T")
    return values | reserved
