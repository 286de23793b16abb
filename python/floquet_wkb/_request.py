"""A method's arguments, broadcast into the grid of a table, and its columns wrapped as a result."""

import functools
import inspect
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from ._arguments import Reals, option_text, ordered, samples, spelled, thread_count
from ._errors import AccuracyWarning, InputWarning
from ._native import MOST_POINTS, Model, describe, usual_name
from ._results import Result

P = ParamSpec("P")
R = TypeVar("R", bound=Result)

COST_OF_CHANGE = {"t": 0, "T": 1, "w": 1, "hbar": 3}
"""How much of the solver's preparation a new value of each name undoes. Only the order counts."""
COST_OF_PARAMETER = 2


def command(method: Callable[P, R]) -> Callable[P, R]:
    """Lets a model's own names win over a method's options, which `options` then gives."""
    signature = inspect.signature(method).parameters
    own = {name for name, p in signature.items() if p.kind is p.KEYWORD_ONLY}

    @functools.wraps(method)
    def sorted_out(system: Any, values: Any = None, /, *rest: Any, **keywords: Any) -> R:
        model = system._model
        clashes = own.intersection(keywords, [*model.parameters, *model.waveforms])
        if clashes:
            values = dict(spelled(model, values, {}))
            values |= {name: keywords.pop(name) for name in clashes.difference(values)}
        options = keywords.pop("options", None) or {}
        if not hasattr(options, "items"):
            raise TypeError('`options` must be a mapping, as in options={"order": 8}')
        for name, value in options.items():
            if name not in own - {"options"}:
                known = ", ".join(sorted(own - {"options"}))
                raise TypeError(f"`{method.__name__}` has no option {name!r}; it has {known}")
            if name in keywords:
                raise TypeError(f"the option `{name}` is given twice; give it once")
            keywords[name] = value
        return cast(Callable[..., R], method)(system, values, *rest, **keywords)

    return cast(Callable[P, R], sorted_out)


class Request:
    """One call of a command. `given` holds the method's arguments, as `locals()` does."""

    dimensions: list[tuple[str, Reals, int | None]]
    """Point p has the value `values[p // stride % len(values)]`. An interval has no stride."""

    def __init__(self, model: Model, command: str, given: Mapping[str, Any]) -> None:
        self.model, self.command = model, command
        if not model.periodic and command != "pulse":
            raise ValueError(f"the model has no period, which `{command}` needs; use `pulse`")
        self.row_per_point, searches, forms = describe(command)
        self.options = {
            name: option_text(name, form, given[name])
            for name, form in forms
            if not _is_left_out(form, given[name])
        }
        self.threads = thread_count(given["threads"])
        self.interpolate = option_text("interpolate", "choice", given["interpolate"])
        pairs, sampled = spelled(model, given["values"], given["keywords"]), model.waveforms
        self.waveforms = [(k, *samples(k, value)) for k, value in pairs if k in sampled]
        self.arguments = ordered(model, (pair for pair in pairs if pair[0] not in sampled))
        tuples = [name for name, value in pairs if isinstance(value, tuple)]
        if searches:
            self.intervals = self._searched(given["along"], tuples)
        else:
            is_crossed = not model.periodic and "t" in tuples and self.arguments["t"].shape == (2,)
            self.intervals = ["t"] * is_crossed
        self.dimensions = [(k, self.arguments.pop(k).ravel(), None) for k in self.intervals]
        self.shape = _shape(self.arguments)
        self.size = math.prod(self.shape)

        arrays = {name: _reduced(value, len(self.shape)) for name, value in self.arguments.items()}
        # Axes are walked with the cheapest to change last, so that their order costs no speed.
        reorders = self.row_per_point and self.options.get("track") != "true"
        costs = [0] * len(self.shape)
        for name, array in arrays.items():
            for axis, length in enumerate(array.shape):
                if length > 1 and reorders:
                    costs[axis] = max(costs[axis], COST_OF_CHANGE.get(name, COST_OF_PARAMETER))
        self.axes = sorted(range(len(costs)), key=lambda axis: -costs[axis])
        self.walked = [self.shape[axis] for axis in self.axes]
        self.dimensions += [(name, *self._flat(array)) for name, array in arrays.items()]

    def _searched(self, along: str | None, tuples: list[str]) -> list[str]:
        """The name whose two ends were given, if one can be told."""
        pairs = [name for name, value in self.arguments.items() if value.size == 2]
        if along is not None:
            if (name := usual_name(along, self.model.parameters)) not in pairs:
                raise ValueError(f"`along` is {along!r}; give its two ends, as in {along}=(0, 5)")
            return [name]
        periods = [name for name in pairs if name in ("T", "w")]
        chosen = periods or [name for name in pairs if name in tuples] or pairs
        if len(chosen) > 1:
            raise ValueError(
                f"{' and '.join(chosen)} could each be the interval to search; "
                f"name it, as in along={chosen[0]!r}"
            )
        return chosen

    def _flat(self, array: Reals) -> tuple[Reals, int]:
        """The values from the first axis along which they vary to the last, and their stride."""
        if array.size <= 1:
            return array.ravel(), 1
        array = array.transpose(self.axes)
        varying = [axis for axis, length in enumerate(array.shape) if length > 1]
        first, end = varying[0], varying[-1] + 1
        spread = np.broadcast_to(array.reshape(array.shape[first:end]), self.walked[first:end])
        return spread.ravel(), math.prod(self.walked[end:])

    def solve(self, kind: type[R]) -> R:
        columns, points, about_input, about_accuracy = self.model.solve(self)
        for messages, category in [(about_input, InputWarning), (about_accuracy, AccuracyWarning)]:
            for message in messages:
                warnings.warn(message, category, stacklevel=4)
        arguments = dict(self.arguments)
        if self.row_per_point:
            back = [self.axes.index(axis) for axis in range(len(self.axes))]
            columns = {k: c.reshape(self.walked).transpose(back)[()] for k, c in columns.items()}
        else:
            for name, value in arguments.items():
                spread = np.broadcast_to(value, self.shape)
                arguments[name] = value.reshape(()) if value.size == 1 else spread.flat[points]
        order = tuple(columns)
        declared: Any = {f.name: columns.pop(f.name) for f in fields(kind) if f.name in columns}
        return kind(arguments=arguments, _further=columns, _order=order, **declared)


def _is_left_out(form: str, value: Any) -> bool:
    if form == "names" and isinstance(value, str | tuple | list):
        return not value
    return value is None and form != "choice"


def _shape(arguments: dict[str, Reals]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(value.shape for value in arguments.values()))
    except ValueError:
        shapes = ", ".join(f"{k} {value.shape}" for k, value in arguments.items() if value.ndim)
        raise ValueError(
            f"the shapes {shapes} do not broadcast; for a map give each name an axis of its "
            "own, as in v=v[:, None], T=T"
        ) from None
    if (size := math.prod(shape)) > MOST_POINTS:
        raise ValueError(f"the arguments broadcast to {size:.1e} points, past the limit of 1e9")
    return shape


def _reduced(value: Reals, ndim: int) -> Reals:
    """With `ndim` axes, of length 1 wherever it does not vary, as `meshgrid`'s arrays do not."""
    value = value.reshape((1,) * (ndim - value.ndim) + value.shape)
    for axis, length in enumerate(value.shape):
        if length > 1:
            first = value.take([0], axis)
            if (value.take([1], axis) == first).all() and (value == first).all():
                value = first
    return value
