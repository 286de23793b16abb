"""Hamiltonians that no short Fourier series holds, and those that are refused."""

import itertools
import math
import pickle

import numpy as np
import pytest
import qutip
from numpy.testing import assert_allclose
from qutip.core.cy.coefficient import StrFunctionCoefficient
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

import floquet_wkb as fw

SX, SY, SZ = qutip.sigmax(), qutip.sigmay(), qutip.sigmaz()
SP, SM = qutip.sigmap(), qutip.sigmam()
T = 5.0
W = 2 * np.pi / T
TIGHT = {"method": "vern9", "atol": 1e-13, "rtol": 1e-13, "nsteps": 10**7}


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ([qutip.sigmap(), "exp(1j*w*t)"], "not Hermitian.*as a model"),
        (1e-6j * SZ, "not Hermitian"),
        ([SX, lambda t: 1j * (2 < t < 3)], "not Hermitian"),
        ([qutip.sigmap(), qutip.coefficient(np.arange(4.0), tlist=range(4))], "not Hermitian"),
        ([SX, lambda t: np.nan], "not finite"),
    ],
)
def test_the_message_says_what_is_wrong(term, message):
    with pytest.raises(fw.SamplingError, match=message) as caught:
        fw.FloquetBasis([SZ, term], T, {"w": W})
    assert pickle.loads(pickle.dumps(caught.value)).reached == caught.value.reached


def test_other_refusals():
    with pytest.raises(ValueError, match="use qutip.FloquetBasis"):
        fw.FloquetBasis(qutip.num(3), T)
    for period in [0, -1, np.nan, np.inf]:
        with pytest.raises(ValueError, match="positive and finite"):
            fw.FloquetBasis(SZ, period)
    with pytest.raises(ValueError, match="leave it out of `args`"):
        fw.FloquetBasis("f1 = cos(w*t)", T, {"w": 1})
    with pytest.raises(NotImplementedError, match="feedback"):
        fw.FloquetBasis([SZ, lambda t, psi: 1], T, {"psi": qutip.SESolver.StateFeedback()})
    with pytest.raises(ZeroDivisionError):
        fw.FloquetBasis([SZ, lambda t: 1 / int(t < 1)], T)


@pytest.mark.parametrize(
    ("H", "args"),
    [
        ([SZ, [SX, "A*np.sign(sin(w*t))"]], {"A": 0.7, "w": W}),
        ([[SZ, "2**0"], [-SX, "np.sign(-sin(2*pi*(t - T)/T))*sqrt(0.49)"]], {"T": T}),
        ("f1 = A*sign(sin(w*t)); f3 = 1", {"A": 0.7, "w": W}),
        (fw.System("f1 = 1.4*sign(sin(w*t)); f3 = 2"), {"hbar": 2}),
    ],
)
def test_a_square_wave_as_strings_or_as_a_model(H, args):
    first, second = ((-0.5j * T * (SZ + sign * 0.7 * SX)).expm() for sign in (1, -1))
    basis = fw.FloquetBasis(H, T, args)
    assert_allclose(basis.U(T / 2).full(), first.full(), rtol=0, atol=1e-10)
    assert_allclose(basis.U(T).full(), (second * first).full(), rtol=0, atol=1e-10)


@pytest.mark.parametrize("source", ["abs(sin(w*t/2))", "tanh(40*cos(w*t - 1)**3) / 2"])
def test_sharp_strings_agree_with_qutip(source):
    H = [SZ + 0.3 * qutip.sigmay(), [SX + qutip.num(2), source]]
    expected = qutip.FloquetBasis(H, T, {"w": W}, TIGHT)
    assert_allclose(fw.FloquetBasis(H, T, {"w": W}).U(T).full(), expected.U(T).full(), atol=1e-8)


def assert_integrated(H, edges=()):
    """Compares with SciPy's DOP853, which is restarted at the edges and kept off them."""
    basis, operator = fw.FloquetBasis(H, T, {"w": W}), qutip.QobjEvo(H, {"w": W})
    U, middle = np.eye(2, dtype=complex), 0.4321 * T
    for ends in itertools.pairwise(sorted({0, middle, T, *edges})):

        def slope(t, U, ends=ends):
            inside = min(max(t, ends[0] + 1e-14), ends[1] - 1e-14)
            return -1j * (operator(inside).full() @ U.reshape(2, 2)).ravel()

        U = solve_ivp(slope, ends, U.ravel(), "DOP853", rtol=3e-14, atol=1e-14).y[:, -1]
        if ends[1] in (middle, T):
            assert_allclose(basis.U(ends[1]).full().ravel(), U, rtol=0, atol=basis.error + 1e-12)
    return basis


FORMULAS = {
    "t/3 - 1": [],
    "cos(w*t/2) + sin(1.3*t)": [],
    "exp(-(t - 2)**2)*cos(7*t)": [],
    "1 if t < 1.7 else -0.5": [1.7],
    "(t % 5 > 2)*1.0": [2],
    "t % 2.5 + (t + 1) % 1.7": [0.7, 2.4, 2.5, 4.1],
    "sin(t) if 1 <= t < 3 else t*t/10": [1, 3],
    "abs(sin(2*t))": [np.pi / 2, np.pi, 1.5 * np.pi],
    "np.heaviside(t - 2.5, 0.5) + np.sign(t - 1.25)": [1.25, 2.5],
    "np.floor(t/2) + erf(t - 1)": [2, 4],
    "cos(w*t) + 1e-6*(t > 3.3) + 1e-5*abs(t - 0.9)": [0.9, 3.3],
    "1.0*(t > 4.9999) - (t < 0.0001)": [1e-4, 4.9999],
    "np.arcsin(sin(w*t))": [1.25, 3.75],
    "abs(t - 2)**1.5": [2],
    "cos(w*t) + (sin(w*t + 1) > 1)": [],
}


@pytest.mark.parametrize("source", FORMULAS)
@pytest.mark.parametrize("form", ["string", "callback"])
def test_h_on_one_period_is_the_definition(source, form):
    written = StrFunctionCoefficient(source, {"w": W})
    factor = written if form == "string" else lambda t: written(t)
    assert_integrated([SZ, [SX + qutip.num(2), factor]], FORMULAS[source])


@pytest.mark.parametrize("order", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("span", [(0, T), (0.8, 4.1), (-1, 7)])
def test_arrays_are_their_polynomials(order, span):
    rng = np.random.default_rng(order)
    times = np.linspace(*span, 7) + np.pad(rng.uniform(-0.1, 0.1, 5), 1)
    values = rng.normal(size=7) + 1j * rng.normal(size=7)
    up, down = (qutip.coefficient(v, tlist=times, order=order) for v in (values, values.conj()))
    knots = np.append(times, (times[1:] + times[:-1]) / 2).clip(0, T)
    basis = assert_integrated(qutip.QobjEvo([SZ, [SP, up], [SM, down]]), knots)
    assert pickle.loads(pickle.dumps(basis)).U(1.0) == basis.U(1.0)


def test_all_kinds_of_coefficient_together():
    times = np.arange(6.0)
    envelope = qutip.coefficient(CubicSpline(times, [0, 1, 0.5, 2, -1, 0.3]))
    steps = qutip.coefficient(times % 3, tlist=times, order=0)
    carrier = qutip.coefficient("exp(3j*t)")
    for H in [
        [SZ, [SP, envelope * carrier], [SM, (envelope * carrier).conj()], [SY, steps]],
        [[SZ, "t > 2"], [SX, steps * qutip.coefficient(lambda t: math.cos(t))], [SY, envelope]],
        [SZ, [SP, carrier], [SM, lambda t: np.exp(-3j * t)], lambda t: SY * (t < 3)],
    ]:
        assert_integrated(H, times)


@pytest.mark.parametrize(
    ("function", "area", "most"),
    [
        (lambda t: 0.1 + math.sin(W * t), 0.5, 140),
        (lambda t: 1.0 * (t < 1.234), 1.234, 300),
        (lambda t: abs(t - 2) / 5, 1.3, 300),
        (lambda t: math.sqrt(t) / 5, 2 / 3 * T**0.5, 2000),
        (lambda t: 0.1 + math.cos(128 * W * t), 0.5, 12000),
    ],
)
def test_a_callback_is_called_sparingly(function, area, most):
    calls = []
    basis = fw.FloquetBasis([SX, lambda t: calls.append(t) or function(t)], T)
    assert abs(basis.e_quasi[1] * T - area) <= basis.error
    assert len(calls) <= most
    assert 0 <= min(calls) <= max(calls) < T


@pytest.mark.filterwarnings("ignore:the error is:floquet_wkb.AccuracyWarning")
@pytest.mark.parametrize("seed", range(20))
def test_the_error_covers_random_jumps_kinks_and_cusps(seed):
    rng = np.random.default_rng(seed)
    period, rate = 10.0 ** rng.integers(-9, 4), rng.uniform(1, 30)
    edges = [
        (rng.random(), rng.normal() * 10.0 ** rng.integers(-9, 1), rng.choice([0, 0, 1, 1, 2, 0.5]))
        for _ in range(rng.integers(1, 6))
    ]

    def drive(t):
        x = t / period
        return math.cos(rate * x) + sum(size * (x - at) ** n for at, size, n in edges if x > at)

    tolerance = 10.0 ** rng.integers(-12, -5)
    basis = fw.FloquetBasis([SX / period, drive], period, tolerance=tolerance)
    assert basis.error < max(tolerance, 1e-11)
    # The field keeps its direction, so the angle is its area.
    for x in rng.random(3):
        areas = (size * max(x - at, 0) ** (n + 1) / (n + 1) for at, size, n in edges)
        expected = (-1j * (math.sin(rate * x) / rate + sum(areas)) * SX).expm()
        assert_allclose(basis.U(x * period).full(), expected.full(), rtol=0, atol=basis.error)


def test_noise_is_given_up_on_and_counted():
    with pytest.warns(fw.AccuracyWarning, match="above the tolerance"):
        basis = fw.FloquetBasis([SX, lambda t: float(np.float32(t / 5))], T)
    assert abs(basis.e_quasi[1] * T - 2.5) < basis.error < 1e-5
