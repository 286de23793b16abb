"""Warnings about the input, and about the accuracy of the result."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import floquet_wkb as fw

pytestmark = pytest.mark.filterwarnings("error")
LINEAR = {"v": 1.8, "Delta": 1}


@pytest.mark.parametrize(
    ("command", "values"),
    [("spectrum", {"T": 5}), ("gaps", {"T": (5, 6)}), ("evolve", {"T": 5, "t": 1})],
)
def test_an_option_that_the_method_ignores(qubit, command, values):
    solve = getattr(qubit, command)
    with pytest.warns(fw.InputWarning, match="pade is ignored.*`direct`") as caught:
        solve(LINEAR | values, resum="pade", method="direct")
    assert [warning.filename for warning in caught] == [__file__]
    solve(LINEAR | values, method="direct")


def test_a_mistake_in_the_model():
    with pytest.warns(fw.InputWarning, match=r"w\*T") as caught:
        fw.System("f1 = sin(w*t); f3 = 1 + sin(w*T)")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("command", "values"),
    [
        ("spectrum", {"T": 5}),
        ("propagator", {"T": 5}),
        ("average", {"T": 5}),
        ("evolve", {"T": 5, "t": 7}),
        ("gaps", {"T": (17, 18)}),
    ],
)
def test_a_missed_tolerance(qubit, command, values):
    with pytest.warns(fw.AccuracyWarning, match="above the tolerance 1e-18 at 1 of 1") as caught:
        getattr(qubit, command)(LINEAR | values, tolerance=1e-18)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("command", ["spectrum", "propagator"])
def test_the_rounding_of_a_large_trace(command):
    with pytest.warns(fw.AccuracyWarning, match="1 of 2 points.*large f0.*subtract"):
        found = getattr(fw.System("f0 = c; f3 = 1"), command)(c=[1e9, 1], T=1000.3)
    # Floats near 1e9 are 1.2e-7 apart.
    assert found.energy_error[0] > 6e-8 > 1e-12 > found.energy_error[1]
    assert list(found.columns())[-1] == "energy_error"
    assert "energy_error" in dir(found)


def test_a_gap_that_misses_the_relative_tolerance():
    system = fw.System("f1 = 1.8*tanh(2*sin(w*t)); f3 = 1")
    with pytest.warns(fw.AccuracyWarning, match="relative error.*shorter periods"):
        found = system.gaps(w=(2 * np.pi / 404, 2 * np.pi / 400))
    assert found.relative_error.max() > 1e-10
    assert list(found.columns())[-3:] == ["method", "w", "relative_error"]
    assert_allclose(found.w * found.T, 2 * np.pi)
    with pytest.warns(fw.AccuracyWarning, match="unresolved"):
        system.gaps(T=(1500, 1504))
