"""QuTiP's string coefficients as a model, for drives too sharp for a Fourier series."""

import ast
import math
from typing import Any, NamedTuple

import numpy as np
from qutip.core.cy.coefficient import StrFunctionCoefficient

from ._errors import ModelError
from ._native import Model

FUNCTIONS = {"sin", "cos", "exp", "tanh", "cosh", "sinh", "sqrt", "log", "abs", "sign"}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


class Untranslatable(Exception):
    """The expression has no counterpart in the model language."""


class Angle(NamedTuple):
    """`rate*t + phase`; a constant if the rate is zero."""

    rate: float
    phase: float


def translate(parts: list[list[Any]], period: float) -> Model | None:
    """The model of `[operator, coefficient]` pairs, if all are Hermitian times real strings."""
    components: list[list[str]] = [[], [], [], []]
    try:
        for operator, coefficient in parts:
            factor = _coefficient(coefficient, period)
            (a, b), (c, d) = operator.full()
            weights = np.array([a + d, b + c, 1j * (b - c), a - d]) / 2
            if np.abs(weights.imag).max() > 1e-15 * np.abs(weights).max():
                return None
            for terms, weight in zip(components, weights.real.tolist(), strict=True):
                terms += [f"({weight!r})*{factor}"] if weight else []
        sums = [" + ".join(terms) or "0" for terms in components]
        return Model("\n".join(f"f{k} = {terms}" for k, terms in enumerate(sums)))
    except (Untranslatable, ModelError):
        return None


def _coefficient(coefficient: Any, period: float) -> str:
    if coefficient is None:
        return "1"
    if not isinstance(coefficient, StrFunctionCoefficient):
        raise Untranslatable
    source, args = coefficient.__reduce__()[1]
    return _text(_value(ast.parse(source.strip(), mode="eval").body, args, period), period)


def _text(value: Angle | str, period: float) -> str:
    if isinstance(value, str):
        return value
    if value.rate == 0:
        return f"({value.phase!r})"
    halves = value.rate * period / math.pi
    if not math.isclose(halves, round(halves), rel_tol=2e-15):
        raise Untranslatable
    return f"(({round(halves)})/2*w*t + ({value.phase!r}))"


def _value(node: ast.expr, args: dict[str, Any], period: float) -> Angle | str:
    names = {child.id for child in ast.walk(node) if isinstance(child, ast.Name)}
    if "t" not in names:
        # QuTiP has evaluated the whole string in this way already.
        code = compile(ast.Expression(node), "<coefficient>", "eval")
        constant = eval(code, StrFunctionCoefficient.str_env | args)
        if not np.isscalar(constant) or np.iscomplexobj(constant):
            raise Untranslatable
        return Angle(0.0, float(np.asarray(constant)))
    match node:
        case ast.Name():
            return Angle(1.0, 0.0)
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            factor = Angle(0.0, -1.0 if isinstance(sign, ast.USub) else 1.0)
            return _combined("*", factor, _value(operand, args, period), period)
        case ast.BinOp(left, operator, right) if type(operator) in OPERATORS:
            operands = _value(left, args, period), _value(right, args, period)
            return _combined(OPERATORS[type(operator)], *operands, period)
        case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("np"), name), [argument], []) if (
            name in FUNCTIONS and name not in args
        ):
            return f"{name}({_text(_value(argument, args, period), period)})"
    raise Untranslatable


def _combined(operator: str, a: Angle | str, b: Angle | str, period: float) -> Angle | str:
    match operator, a, b:
        case "+", Angle() as a, Angle() as b:
            return Angle(a.rate + b.rate, a.phase + b.phase)
        case "-", Angle() as a, Angle() as b:
            return Angle(a.rate - b.rate, a.phase - b.phase)
        case ("*", Angle(0, factor), Angle(rate, phase)) | (
            "*",
            Angle(rate, phase),
            Angle(0, factor),
        ):
            return Angle(factor * rate, factor * phase)
        case "/", Angle(rate, phase), Angle(0, divisor):
            return Angle(rate / divisor, phase / divisor)
    return f"({_text(a, period)} {operator} {_text(b, period)})"
