"""QuTiP's string coefficients as the text of a model, in which the solver finds every edge."""

import ast
import cmath
import math
from typing import Any, NamedTuple

from qutip.core.cy.coefficient import Coefficient, ConstantCoefficient

from ._coefficients import Expression, expression, holds_time, operands

FUNCTIONS = {
    name: name + "({0})"
    for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "log10", "sqrt"]
    + ["abs", "sign", "conj"]
} | {
    "absolute": "abs({0})",
    "fabs": "abs({0})",
    "float": "({0})",
    "real": "(({0} + conj({0}))/2)",
    "imag": "(({0} - conj({0}))/(2*i))",
    "norm": "({0}*conj({0}))",
    "square": "({0}^2)",
    "power": "({0}^{1})",
    "max": "max({0}, {1})",
    "min": "min({0}, {1})",
    "maximum": "max({0}, {1})",
    "minimum": "min({0}, {1})",
    "clip": "min(max({0}, {1}), {2})",
    "heaviside": "(max(sign({0}), 0) + {1}*(1 - abs(sign({0}))))",
}
COMPARISONS = {
    # Where rounding hides the inner sign, the outer one is open too and the value is 1/2. With
    # max(sign(x), 0) it would be 0, which shortens every pulse by the width of its edges.
    ast.Gt: "((1 + sign(sign({0} - {1}) - 0.5))/2)",
    ast.Lt: "((1 + sign(sign({1} - {0}) - 0.5))/2)",
    ast.GtE: "((1 + sign(sign({0} - {1}) + 0.5))/2)",
    ast.LtE: "((1 + sign(sign({1} - {0}) + 0.5))/2)",
}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
ARITHMETIC = {
    "SumCoefficient": "({0} + {1})",
    "MulCoefficient": "({0}*{1})",
    "ConjCoefficient": "conj({0})",
    "NormCoefficient": FUNCTIONS["norm"],
}

MATRIX_ROUNDING = 1e-15
"""An imaginary part this small, relative to its operator, is a few roundings of the elements."""

HARMONIC_ROUNDING = 2e-15
"""How far, relatively, the few roundings in `w`, `T` and `n*w*T/pi` can move a whole number."""


class Untranslatable(Exception):
    """The coefficient has no counterpart in the model language."""


class Angle(NamedTuple):
    """`rate*t + phase`; a constant if the rate is zero."""

    rate: complex
    phase: complex


class Condition(str):
    """The text of a truth value, which is 1 or 0."""


def translate(parts: list[list[Any]], period: float) -> str:
    """The model of `[operator, coefficient]` pairs. The compiler judges whether it is one."""
    terms = []
    for operator, coefficient in parts:
        factor = "1" if coefficient is None else _coefficient(coefficient, period)
        (a, b), (c, d) = operator.full().tolist()
        weights = [(a + d) / 2, (b + c) / 2, 1j * (b - c) / 2, (a - d) / 2]
        rounding = MATRIX_ROUNDING * max(map(abs, weights))
        terms += [
            f"{_number(weight if abs(weight.imag) > rounding else weight.real)}*{factor}*{matrix}"
            for weight, matrix in zip(weights, ["s0", "sx", "sy", "sz"], strict=True)
            if weight
        ]
    return f"H = {' + '.join(terms) or 0}"


def _coefficient(coefficient: Coefficient, period: float) -> str:
    if isinstance(coefficient, ConstantCoefficient):
        return _number(coefficient(0.0))
    if template := ARITHMETIC.get(type(coefficient).__name__):
        return template.format(*(_coefficient(part, period) for part in operands(coefficient)))
    if string := expression(coefficient):
        return _Translator(string, period).text(string.tree)
    raise Untranslatable


def _number(value: complex) -> str:
    if not cmath.isfinite(value):
        raise Untranslatable
    return f"({value.real!r} + ({value.imag!r})*i)" if value.imag else f"({value.real!r})"


class _Translator(NamedTuple):
    string: Expression
    period: float

    def text(self, node: ast.expr) -> str:
        return self.written(self.value(node))

    def written(self, value: Angle | str) -> str:
        if isinstance(value, str):
            return value
        terms = [_number(value.phase)]
        for rate, unit in [(value.rate.real, ""), (value.rate.imag, "*i")]:
            if halves := rate * self.period / math.pi:
                whole = round(halves) if math.isfinite(halves) else 0
                if not math.isclose(halves, whole, rel_tol=HARMONIC_ROUNDING):
                    raise Untranslatable
                terms.append(f"({whole})/2*w*t{unit}")
        return f"({' + '.join(terms)})"

    def condition(self, node: ast.expr) -> str:
        match self.value(node):
            case Condition() as condition:
                return condition
            case Angle(0, 0 | 1) as constant:
                return self.written(constant)
        raise Untranslatable

    def value(self, node: ast.expr) -> Angle | str:
        if not holds_time(node):
            constant = self.string.constant(node)
            if constant is None:
                raise Untranslatable
            return Angle(0.0, constant)
        match node:
            case ast.Name():
                return Angle(1.0, 0.0)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                factor = Angle(0.0, -1.0 if isinstance(sign, ast.USub) else 1.0)
                return self.combined("*", factor, self.value(operand))
            case ast.BinOp(left, operator, right) if type(operator) in OPERATORS:
                return self.combined(OPERATORS[type(operator)], self.value(left), self.value(right))
            case ast.Compare(left, tests, others) if all(type(op) in COMPARISONS for op in tests):
                sides = [self.text(side) for side in [left, *others]]
                links = (COMPARISONS[type(op)].format(*sides[k:]) for k, op in enumerate(tests))
                return Condition(f"({'*'.join(links)})")
            case ast.UnaryOp(ast.Not(), operand):
                return Condition(f"(1 - {self.condition(operand)})")
            case ast.BoolOp(ast.And(), [a, b]) | ast.BinOp(a, ast.BitAnd(), b):
                return Condition(f"({self.condition(a)}*{self.condition(b)})")
            case ast.BoolOp(ast.Or(), [a, b]) | ast.BinOp(a, ast.BitOr(), b):
                return Condition(f"(1 - (1 - {self.condition(a)})*(1 - {self.condition(b)}))")
            case ast.IfExp(test, a, b) | ast.Call(
                ast.Attribute(ast.Name("np"), "where"), [test, a, b], []
            ):
                chosen, values = self.condition(test), [self.value(a), self.value(b)]
                if not any(isinstance(value, Condition) for value in values):
                    first, second = map(self.written, values)
                    return f"({chosen}*{first} + (1 - {chosen})*{second})"
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("np"), name), arguments, []):
                template = "" if name in self.string.args else FUNCTIONS.get(name, "")
                if len(arguments) == sum(f"{{{k}}}" in template for k in range(3)) > 0:
                    return template.format(*map(self.text, arguments))
        raise Untranslatable

    def combined(self, operator: str, a: Angle | str, b: Angle | str) -> Angle | str:
        match operator, a, b:
            case "+", Condition(), Condition():
                # NumPy takes this sum as `or`, and QuTiP's compiled strings as a number.
                raise Untranslatable
            case "*", Condition(), Condition():
                return Condition(f"({a}*{b})")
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
            case "/", Angle(rate, phase), Angle(0, divisor) if divisor:
                return Angle(rate / divisor, phase / divisor)
        return f"({self.written(a)} {operator} {self.written(b)})"
