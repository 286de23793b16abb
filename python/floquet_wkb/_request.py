"""A method's arguments, broadcast into the grid of a table, and its columns wrapped as a result."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from ._arguments import Reals, named, option_text, thread_count
from ._errors import AccuracyWarning, InputWarning
from ._native import MOST_POINTS, Model, describe
from ._results import Result

R = TypeVar("R", bound=Result)

COST_OF_CHANGE = {"t": 0, "T": 1, "w": 1, "hbar": 3}
"""How much of the solver's preparation a new value of each name undoes. Only the order counts."""
COST_OF_PARAMETER = 2


class Request:
    """One call of a command. `given` holds the method's arguments, as `locals()` does."""

    dimensions: list[tuple[str, Reals, int | None]]
    """Point p has the value `values[p // stride % len(values)]`. An interval has no stride."""

    def __init__(self, model: Model, command: str, given: Mapping[str, Any]) -> None:
        self.model, self.command = model, command
        self.row_per_point, searches, forms = describe(command)
        taken = ["threads", *dict(forms)]
        self.arguments = named(model, given["values"], given["keywords"], ("t",), taken)
        self.options = {
            name: option_text(name, form, given[name])
            for name, form in forms
            if given[name] is not None or form != "whole"
        }
        self.threads = thread_count(given["threads"])
        intervals = [name for name in ("T", "w") if searches and name in self.arguments]
        self.dimensions = [(name, self.arguments.pop(name).ravel(), None) for name in intervals]
        self.shape = _shape(self.arguments)
        self.size = math.prod(self.shape)

        arrays = {name: _reduced(value, len(self.shape)) for name, value in self.arguments.items()}
        # Axes are walked with the cheapest to change last, so that their order costs no speed.
        costs = [0] * len(self.shape)
        for name, array in arrays.items():
            for axis, length in enumerate(array.shape):
                if length > 1 and self.row_per_point:
                    costs[axis] = max(costs[axis], COST_OF_CHANGE.get(name, COST_OF_PARAMETER))
        self.axes = sorted(range(len(costs)), key=lambda axis: -costs[axis])
        self.walked = [self.shape[axis] for axis in self.axes]
        self.dimensions += [(name, *self._flat(array)) for name, array in arrays.items()]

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
                warnings.warn(message, category, stacklevel=3)
        arguments = dict(self.arguments)
        if self.row_per_point:
            back = [self.axes.index(axis) for axis in range(len(self.axes))]
            columns = {k: c.reshape(self.walked).transpose(back)[()] for k, c in columns.items()}
        else:
            for name, value in arguments.items():
                spread = np.broadcast_to(value, self.shape)
                arguments[name] = value.reshape(()) if value.size == 1 else spread.flat[points]
        declared: Any = {f.name: columns.pop(f.name) for f in fields(kind) if f.name in columns}
        return kind(arguments=arguments, _further=columns, **declared)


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
