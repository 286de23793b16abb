"""What QuTiP's coefficients are made of. They show it only in what they pickle."""

import ast
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple

import numpy as np
from qutip.core.cy import coefficient as kinds
from qutip.core.cy.coefficient import Coefficient, StrFunctionCoefficient

COMPOSITE = kinds.SumCoefficient, kinds.MulCoefficient, kinds.ConjCoefficient, kinds.NormCoefficient


class Expression(NamedTuple):
    """A string coefficient, with the values of its names."""

    tree: ast.expr
    args: dict[str, Any]

    def function(self, node: ast.expr) -> Callable[[Any], Any]:
        """A part of the string as a function of `t`, evaluated as QuTiP evaluates the whole."""
        code, names = _compiled(node), StrFunctionCoefficient.str_env | self.args
        return lambda t: eval(code, names | {"t": t})

    def constant(self, node: ast.expr) -> complex | None:
        """The value of a part that does not hold `t`, if it is a number."""
        try:
            value = self.function(node)(0.0)
            return complex(value) if np.ndim(value) == 0 and not isinstance(value, str) else None
        except Exception:  # It may stand in a branch that is never taken.
            return None


@lru_cache
def _parsed(source: str) -> ast.expr:
    return ast.parse(source.strip(), mode="eval").body


@lru_cache
def _compiled(node: ast.expr) -> CodeType:
    return compile(ast.Expression(node), "<coefficient>", "eval")


@lru_cache
def holds_time(node: ast.expr) -> bool:
    return any(isinstance(part, ast.Name) and part.id == "t" for part in ast.walk(node))


def _state(coefficient: Coefficient) -> tuple[Any, ...]:
    """The attributes of a Cython class, in the order of their names."""
    reduced = coefficient.__reduce__()
    return tuple(reduced[1][2] or reduced[2])


def operands(coefficient: Coefficient) -> list[Coefficient]:
    """Those of a sum, product, conjugate or norm."""
    return [part for part in _state(coefficient) if isinstance(part, Coefficient)]


def leaves(coefficient: Coefficient) -> Iterator[Coefficient]:
    """The strings, arrays, callbacks and constants that a coefficient is built from."""
    if isinstance(coefficient, COMPOSITE):
        for part in operands(coefficient):
            yield from leaves(part)
    else:
        yield coefficient


def expression(coefficient: Coefficient) -> Expression | None:
    """The string of a coefficient, if it is one."""
    if isinstance(coefficient, StrFunctionCoefficient):
        source, args = coefficient.__reduce__()[1]
    elif type(coefficient).__name__ == "StrCoefficient":
        # Compiled by Cython. It holds numbers, then `args`, the string, and the names.
        state = _state(coefficient)
        last = max(k for k, part in enumerate(state) if not isinstance(part, str))
        source, *names = state[last + 1 :]
        args = {name: _argument(coefficient, name) for name in names}
    else:
        return None
    return None if "t" in args else Expression(_parsed(source), args)


def _argument(compiled: Coefficient, name: str) -> Any:
    """The value of `name`: the attribute that changes when it is replaced."""
    try:
        zero, one = (_state(compiled.replace_arguments({name: value})) for value in (0, 1))
    except TypeError:  # It is no number.
        return None
    slots = zip(_state(compiled), zero, one, strict=True)
    return next(own for own, a, b in slots if np.isscalar(a) and (a, b) == (0, 1))
