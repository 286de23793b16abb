"""However arrays are laid out, each row is solved with its own values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import floquet_wkb as fw

STATIC = fw.System("f3 = a")
A, TIMES = np.linspace(0.1, 0.9, 71), np.linspace(0, 3, 131)


@pytest.mark.parametrize(
    ("a", "t"),
    [
        np.meshgrid(A, TIMES),
        np.meshgrid(A, TIMES, indexing="ij"),
        [grid.ravel() for grid in np.meshgrid(A, TIMES)],
        (A[:6].reshape(2, 1, 3), TIMES[:, None]),
        (np.ones((3, 2)), 2),
    ],
)
def test_layouts(a, t):
    assert_allclose(STATIC.evolve(a=a, T=2, t=t, state=(1, 0, 0)).y, np.sin(2 * a * t), atol=1e-10)
    found = STATIC.spectrum(a=a, T=1 + t, hbar=2 + a)
    assert_allclose(found.theta, a * (1 + t) / (2 + a), atol=1e-10)


def test_a_meshgrid_is_solved_as_its_axes_are(qubit):
    v, T = np.linspace(1, 2, 5), np.linspace(5, 400, 900)
    mesh = dict(zip(("v", "T"), np.meshgrid(v, T), strict=True))
    expected = qubit.spectrum(v=v[:, None], Delta=1, T=T)
    assert_array_equal(qubit.spectrum(mesh, Delta=1).theta.T, expected.theta)


def test_the_rows_of_tables_know_their_points():
    found = STATIC.gaps(a=[[1], [2]], hbar=[1, 2], T=(1, 7))
    assert found.a.tolist() == [1, 1, 1, 2, 2, 2, 2, 2, 2]
    assert_allclose(found.a * found.T / found.hbar / np.pi, [1, 2, 1, 1, 2, 3, 4, 1, 2])
