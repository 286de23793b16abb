"""Broadcasting, names, and what is refused."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import floquet_wkb as fw

CIRCULAR = fw.System("f1 = a*cos(w*t); f2 = a*sin(w*t); f3 = d")


def rabi(a, d, T, hbar=1):
    """The circular drive's field in the rotating frame."""
    return np.hypot(a, d - hbar * np.pi / T)


def cos_theta(a, d, T, hbar=1):
    return -np.cos(rabi(a, d, T, hbar) * T / hbar)


@pytest.mark.parametrize(
    "shapes",
    [
        [(), (), (), ()],
        [(5,), (5,), (5,), (5,)],
        [(3, 1), (), (4,), ()],
        [(3,), (), (4, 1), ()],
        [(2, 1, 1), (1, 1, 1, 1), (5, 1, 1, 1), (3,)],
        [(2, 3), (), (3,), (2, 1)],
        [(0, 1), (), (4,), ()],
        [(), (), (0,), ()],
        [(5000,), (), (), ()],
        [(3,), (), (30_000, 1), ()],
    ],
)
def test_arguments_broadcast(shapes):
    random = np.random.default_rng(1)
    a, d, T, hbar = (random.uniform(1, 3, shape) for shape in shapes)
    found = CIRCULAR.spectrum(a=a, d=d, T=T, hbar=hbar)
    shape = np.broadcast_shapes(*shapes)
    assert found.theta.shape == found.T.shape == found.method.shape == shape
    assert_allclose(np.cos(found.theta), cos_theta(a, d, T, hbar), rtol=0, atol=1e-10)
    assert_array_equal(found.T, np.broadcast_to(T, shape))


def test_times_broadcast_like_the_rest():
    t, a, T = np.linspace(-3, 40, 9)[:, None, None], np.array([[0.2], [0.9]]), np.array([2, 5, 7])
    field = rabi(a, 1, T)
    flipped = (a / field * np.sin(field * t)) ** 2
    assert_allclose(CIRCULAR.evolve(a=a, d=1, T=T, t=t).p_up, 1 - flipped, rtol=0, atol=1e-10)


def test_any_real_array_will_do():
    periods = np.array([4.0, 3.0, 2.0])
    spellings = [
        [4, 3, 2],
        range(4, 1, -1),
        np.arange(2, 5, dtype=np.int8)[::-1],
        periods.astype(">f4"),
        periods.astype(complex),
        [Fraction(4), 3, 2.0],
    ]
    for T in spellings:
        found = CIRCULAR.spectrum(a=1, d=1, T=T)
        assert_allclose(np.cos(found.theta), cos_theta(1, 1, periods), atol=1e-10)


def test_names():
    system = fw.System("f1 = lambda*cos(w*t); f2 = lambda*sin(w*t); f3 = order + µ + self + values")
    values = {"lambda": 0.4, "order": 0.1, "\N{MICRO SIGN}": 0.2}
    for period in [{"T": 3}, {"w": 2 * np.pi / 3}, {"omega": 2 * np.pi / 3}]:
        found = system.spectrum(values, self=0.3, values=0.4, ħ=2, **period)
        assert_allclose(np.cos(found.theta), cos_theta(0.4, 1, 3, hbar=2), atol=1e-10)
    found = system.spectrum({"lambda": 0.4}, order=0.1, μ=0.2, self=0.3, values=0.4, T=3)
    assert_allclose(np.cos(found.theta), cos_theta(0.4, 1, 3), atol=1e-10)


def test_swept_names_are_columns():
    periods = np.array([2.0, 3.0])
    found = fw.System("f1 = theta; f3 = d").spectrum(theta=[[1], [2]], d=1, T=periods)
    periods[:] = 0
    table = found.columns()
    assert list(table) == ["param_theta", "T", "theta", "e1", "e2", "error", "method"]
    assert table["param_theta"].tolist() == [1, 1, 2, 2]
    assert table["T"].tolist() == [2, 3, 2, 3]
    assert found.param_theta.shape == (2, 2)
    with pytest.raises(AttributeError, match="it has T, theta, e1"):
        _ = found.e3


def test_systems_and_results_can_be_pickled(qubit):
    copy, values = pickle.loads(pickle.dumps(qubit)), {"v": [1.8, 2], "Delta": 1}
    for solve in [lambda s: s.spectrum(values, T=20), lambda s: s.stokes(values)]:
        found = pickle.loads(pickle.dumps(solve(copy)))
        np.testing.assert_equal(found.columns(), solve(qubit).columns())


def test_a_bad_model_gets_the_compilers_message():
    with pytest.raises(fw.ModelError, match=r"(?s)`v\*t` is not periodic.*\^\^\^"):
        fw.System("f1 = v*t")
    with pytest.raises(TypeError, match="a model is text"):
        fw.System(None)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"T": None}, ValueError, "give T= or w="),
        ({"w": 1}, ValueError, "both T and w"),
        ({"T": None, "w": [1, 0]}, ValueError, "the frequency w is 0"),
        ({"T": [1, 2, -3, 4]}, ValueError, r"must be positive and finite \(at T=-3.0\)"),
        ({"T": 1e20}, ValueError, "past the limit of 1e14"),
        ({"v": [1, np.nan], "T": [[1], [2]]}, ValueError, r"`v` is NaN.*\(at v=nan, T=1.0\)"),
        ({"v": None}, TypeError, "`v` must be a real number"),
        ({"v": 1j}, TypeError, "`v` must be a real number"),
        ({"v": "1"}, TypeError, "`v` must be a real number"),
        ({"v": [[1, 2], [3]]}, TypeError, "`v` must be a real number"),
        ({"v": np.ma.masked_equal([1, 2], 2)}, ValueError, "masked"),
        ({"v": [1, 2], "T": [1, 2, 3]}, ValueError, r"v \(2,\), T \(3,\) do not broadcast"),
        ({"v": np.ones((40_000, 1)), "T": np.ones(40_000)}, ValueError, "limit of 1e9"),
        ({"v": np.ones((30_000, 1)), "T": np.arange(30_000, -1, -1)}, ValueError, "T is 0"),
        ({"delta": 1}, ValueError, "write `Delta`"),
        ({"t": 1}, ValueError, "only `evolve`"),
        ({"hbar": 0}, ValueError, "hbar is 0"),
        ({"T": [1, 2], "tolerance": -1}, ValueError, "positive and finite$"),
        ({"T": [1, 2], "method": "euler"}, ValueError, "auto, wkb, direct, leap$"),
        ({"method": None}, TypeError, "give a name"),
        ({"order": 25}, ValueError, "limit of 24"),
        ({"order": -1}, ValueError, "0 or more"),
        ({"order": 2.5}, TypeError, "whole number"),
        ({"threads": 0}, ValueError, "1 or more"),
        ({"threads": 10**6}, ValueError, "limit of 1024"),
        ({"Delta": 0, "method": "wkb"}, ValueError, "levels touch"),
    ],
)
def test_bad_values_are_named(qubit, changes, error, message):
    with pytest.raises(error, match=message):
        qubit.spectrum(**{"v": 1.8, "Delta": 1, "T": 20, **changes})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.spectrum(v=1, T=1), "`Delta` has no value"),
        (lambda s: s.spectrum({"v": 1}, v=1, Delta=1, T=1), "given twice"),
        (lambda s: s.spectrum(20), "given by name"),
        (lambda s: s.evolve(v=1, Delta=1, T=1), "give t="),
        (lambda s: s.evolve(v=1, Delta=1, T=1, t=1, state="sideways"), "ground"),
        (lambda s: s.evolve(v=1, Delta=1, T=1, t=1, state=[1, 0]), "Bloch vector"),
        (lambda s: s.explain("html"), "text, latex, rust"),
    ],
)
def test_bad_calls_are_named(qubit, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(qubit)
