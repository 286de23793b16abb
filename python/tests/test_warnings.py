"""Warnings about the input, and about the accuracy of the result."""

import pytest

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
