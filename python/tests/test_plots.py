"""Plots show the results' own numbers on the right axes."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

LINEAR = {"v": 1.8, "Delta": 1}


def test_one_swept_axis_gives_curves(qubit, pyplot):
    found = qubit.spectrum(LINEAR, w=np.geomspace(0.1, 10, 30))
    ax = found.plot()
    assert (ax.get_xlabel(), ax.get_xscale()) == ("w", "log")
    assert_array_equal([line.get_ydata() for line in ax.lines], [found.e1, found.e2])

    own = pyplot.subplots()[1]
    motion = qubit.evolve(LINEAR, T=5, t=np.linspace(0, 9, 20))
    assert motion.plot(own, column="z", color="green") is own
    assert_array_equal(own.lines[0].get_xydata().T, [motion.t, motion.z])


def test_two_give_a_heat_map(qubit, pyplot):
    T, v = np.meshgrid([3, 4, 5], [1, 2])
    found = qubit.average(v=v, Delta=1, T=T)
    ax = found.plot()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("T", "v")
    assert_array_equal(ax.collections[0].get_array().reshape(2, 3), found.probability)


def test_tables(qubit, pyplot):
    labels = [line.get_label() for line in qubit.voros(LINEAR).plot().lines]
    assert labels == ["total", "beta1", "phase1", "beta2", "phase2"]

    stokes = qubit.stokes(LINEAR)
    assert_array_equal(stokes.plot().lines[-2].get_ydata(), np.r_[stokes.im, -stokes.im])


def test_gaps_are_drawn_below_the_range_of_floats(qubit, pyplot):
    found = qubit.gaps(LINEAR, T=(7500, 7600))
    ax, avoided = found.plot(), found.kind == "avoided"
    assert [line.get_label() for line in ax.lines] == ["avoided crossing", "exact crossing"]
    assert_array_equal(ax.lines[0].get_xydata().T, [found.T[avoided], found.log10_gap[avoided]])
    ax.figure.canvas.draw()
    assert "$10^{-442}$" in [label.get_text() for label in ax.get_yticklabels()]


def test_gaps_over_a_parameter_show_where_they_lie(qubit, pyplot):
    found = qubit.gaps(v=[1, 2], Delta=1, T=(5, 20))
    assert_array_equal(found.plot().lines[0].get_ydata(), found.v[found.kind == "avoided"])
    with pytest.raises(ValueError, match="one swept name"):
        qubit.gaps(v=[1, 2], Delta=[[1], [2]], T=(5, 20)).plot()


@pytest.mark.parametrize("shape", [(), (0, 3), (2, 2, 2)])
def test_other_shapes_are_refused(qubit, pyplot, shape):
    with pytest.raises(ValueError, match="one swept axis"):
        qubit.spectrum(LINEAR, T=np.ones(shape)).plot()
