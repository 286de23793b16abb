"""QuTiP's strings and arrays as the text of a model, in which the solver finds every edge."""

import ast
import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qutip.core.cy.coefficient import Coefficient, ConstantCoefficient, InterCoefficient

from ._coefficients import Expression, expression, holds_time, operands
from ._tables import MOST_TERMS, Pieces, polynomials

FUNCTIONS = {
    name: name + "({0})"
    for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "log10", "sqrt"]
    + ["abs", "sign", "conj", "asin", "acos", "atan"]
} | {
    "arcsin": "asin({0})",
    "arccos": "acos({0})",
    "arctan": "atan({0})",
    "arctan2": "atan2({0}, {1})",
    "conjugate": "conj({0})",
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
    "heaviside": "heaviside({0}, {1})",
}
CENTRED_MAXIMUM = "(({0} + {1} + abs({0} - {1}))/2)"
"""Where rounding hides a sign, max(sign(x), 0) is taken as 0, which shortens a pulse by the width
of its edges. This form stays inside the jump."""

COMPARISONS = {ast.Gt: ">", ast.Lt: "<", ast.GtE: ">=", ast.LtE: "<="}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
ARITHMETIC = {
    "SumCoefficient": "({0} + {1})",
    "MulCoefficient": "({0}*{1})",
    "ConjCoefficient": "conj({0})",
    "NormCoefficient": FUNCTIONS["norm"],
}

MATRICES = ["s0", "sx", "sy", "sz"]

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


class Translation:
    """The terms of a model on `[0, T]`, and its waveforms. The compiler judges whether it is one.

    With `harmonics`, a whole or half multiple of `w*t` is written as such, which lets the solver
    use its periodicity. Any other time starts again with each period.
    """

    def __init__(self, period: float, harmonics: bool) -> None:
        self.period, self.harmonics = period, harmonics
        self.terms: list[str] = []
        self.waveforms: list[Pieces] = []

    def add(self, operator: NDArray[np.complex128], coefficient: Coefficient | None) -> bool:
        """Adds a term, if the language can say it."""
        known = len(self.waveforms)
        (a, b), (c, d) = operator.tolist()
        weights = [(a + d) / 2, (b + c) / 2, 1j * (b - c) / 2, (a - d) / 2]
        rounding = MATRIX_ROUNDING * max(map(abs, weights))
        try:
            factor = "1" if coefficient is None else self._coefficient(coefficient)
            self.terms += [
                f"{_number(weight if abs(weight.imag) > rounding else weight.real)}*{factor}*{name}"
                for weight, name in zip(weights, MATRICES, strict=True)
                if weight
            ]
        except Untranslatable:
            del self.waveforms[known:]
            return False
        return True

    def _coefficient(self, coefficient: Coefficient) -> str:
        if isinstance(coefficient, ConstantCoefficient):
            return _number(coefficient(0.0))
        if isinstance(coefficient, InterCoefficient):
            knots, parts, error = polynomials(coefficient, self.period)
            real, imaginary = (self._waveform(Pieces("", knots, part, error)) for part in parts)
            return f"({real} + {imaginary}*i)"
        if template := ARITHMETIC.get(type(coefficient).__name__):
            return template.format(*map(self._coefficient, operands(coefficient)))
        if string := expression(coefficient):
            return _Translator(string, self.period, self.harmonics).text(string.tree)
        raise Untranslatable

    def _waveform(self, new: Pieces) -> str:
        """An array and its conjugate share names, so the compiler sees that H is Hermitian."""
        if not new.terms.size:
            return "0"
        if new.terms.size > MOST_TERMS * (new.knots.size - 1):
            raise Untranslatable
        for old in self.waveforms:
            for sign in (1, -1) if np.array_equal(old.knots, new.knots) else ():
                if np.array_equal(old.terms, sign * new.terms):
                    return f"({sign})*{old.name}(t)"
        self.waveforms.append(new._replace(name=f"array{len(self.waveforms)}"))
        return f"{self.waveforms[-1].name}(t)"


def _number(value: complex) -> str:
    if not cmath.isfinite(value):
        raise Untranslatable
    return f"({value.real!r} + ({value.imag!r})*i)" if value.imag else f"({value.real!r})"


class _Translator(NamedTuple):
    string: Expression
    period: float
    harmonics: bool

    def text(self, node: ast.expr) -> str:
        return self.written(self.value(node))

    def written(self, value: Angle | str) -> str:
        if isinstance(value, str):
            return value
        terms = [_number(value.phase)]
        for rate, unit in [(value.rate.real, ""), (value.rate.imag, "*i")]:
            if halves := self.whole(rate * self.period / math.pi):
                terms.append(f"({halves})/2*w*t{unit}")
            elif rate:
                terms.append(f"{_number(rate * self.period)}*mod(t/T, 1){unit}")
        return f"({' + '.join(terms)})"

    def whole(self, count: float) -> int:
        """The whole number that `count` is but for rounding, if harmonics are wanted, or else 0."""
        nearest = round(count) if self.harmonics and math.isfinite(count) else 0
        return nearest if math.isclose(count, nearest, rel_tol=HARMONIC_ROUNDING) else 0

    def remainder(self, a: Angle | str, b: Angle | str) -> Angle | str:
        match a, b:
            case Angle(rate, phase), Angle(0, divisor) if divisor and not (
                rate.imag or phase.imag or divisor.imag
            ):
                start, turns = phase.real / divisor.real, rate.real * self.period / divisor.real
                if 0 <= min(start, start + turns) <= max(start, start + turns) <= 1:
                    return a
                if whole := self.whole(turns):
                    return f"({_number(divisor)}*mod(({whole})*t/T + {_number(start)}, 1))"
        raise Untranslatable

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
            case ast.BinOp(a, ast.Mod(), b) | ast.Call(
                ast.Attribute(ast.Name("np"), "mod" | "remainder"), [a, b], []
            ):
                return self.remainder(self.value(a), self.value(b))
            case ast.Compare(left, tests, others) if all(type(op) in COMPARISONS for op in tests):
                links = zip(tests, map(self.text, others), strict=True)
                chain = "".join(f" {COMPARISONS[type(op)]} {side}" for op, side in links)
                return Condition(f"({self.text(left)}{chain})")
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
                    return f"if({chosen}, {first}, {second})"
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("np"), name), arguments, []):
                template = "" if name in self.string.args else FUNCTIONS.get(name, "")
                if len(arguments) == sum(f"{{{k}}}" in template for k in range(3)) > 0:
                    texts = list(map(self.text, arguments))
                    if "max(" in template and any("sign(" in text for text in texts):
                        template = template.replace("max({0}, {1})", CENTRED_MAXIMUM)
                    return template.format(*texts)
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
