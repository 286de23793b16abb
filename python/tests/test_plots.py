"""Plots show the results' own numbers on the right axes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import jv

import floquet_wkb as fw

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


def test_words_and_size_can_be_given(qubit, pyplot):
    found = qubit.spectrum(LINEAR, T=[5, 6])
    ax = found.plot(title="one", xlabel="two", ylabel="three", size=(3, 2))
    assert (ax.get_title(), ax.get_xlabel(), ax.get_ylabel()) == ("one", "two", "three")
    assert_array_equal(ax.figure.get_size_inches(), [3, 2])
    with pytest.raises(ValueError, match="not both"):
        found.plot(ax, size=(3, 2))


def test_names_that_vary_together_are_followed_as_a_path(pyplot):
    cone = fw.System("f1 = a; f3 = b")
    (line,) = cone.spectrum(a=[0, 3, 3, 0], b=[0, 0, 4, 0], T=0.1).plot(column="e2").lines
    assert_allclose(line.get_xydata().T, [[0, 3, 7, 12], [0, 3, 5, 0]], atol=1e-9)
    assert cone.spectrum(a=[0, 1, 2], b=[1, 0, 1], T=0.1).plot().get_xlabel() == "a"


def test_quasi_energies_stop_at_the_edge_of_the_zone_unless_they_are_tracked(pyplot):
    # The levels a ± 0.1 pass the edges at ½ and 1½ four times in all.
    levels, a = fw.System("f0 = a; f3 = 0.1"), np.linspace(0, 2, 202)
    ax = levels.spectrum(a=a, w=1).plot()
    assert_allclose([side[0, 1] for side in ax.collections[0].get_segments()], [0.5, -0.5])
    for line in ax.lines:
        assert np.isnan(line.get_ydata()).sum() == 4
        assert np.nanmax(abs(np.diff(line.get_ydata()))) < 0.011
    tracked = levels.spectrum(a=a, w=1, track=True).plot()
    assert_allclose([line.get_ydata() for line in tracked.lines], [a - 0.1, a + 0.1], atol=1e-9)


def test_fast_oscillations_are_a_band(pyplot):
    # z = cos 2t, for 3 cycles and for 950.
    spin = fw.System("f1 = 1")
    slow, fast = (spin.evolve(T=1, t=np.linspace(0, end, 20000)) for end in (10, 3000))
    assert not slow.plot(column="z").collections
    assert not fast.plot(column="z", band=False).collections
    ax = fast.plot(column="z")
    (band,) = ax.collections
    assert abs(band.get_paths()[0].vertices[:, 1]).min() > 0.99
    assert np.isnan(ax.lines[0].get_ydata()).mean() > 0.99


def test_lines_are_sticks_or_shaded_curves(pyplot):
    # The levels are ±d + k, with the weights Jk(1)².
    spin = fw.System("f3 = d + cos(w*t)")
    energy, weight = spin.sidebands(d=0.1, w=1).plot().lines[1].get_xydata().T
    assert_allclose(energy, np.arange(-3, 4) + 0.1)
    assert_allclose(weight, jv(np.arange(-3, 4), 1) ** 2, atol=1e-9)

    (curves,) = spin.sidebands(d=[0.1, 0.2, 0.15], w=1).plot().collections
    pieces = np.array(curves.get_segments())
    steps = abs(pieces[:, 1] - pieces[:, 0])
    assert_allclose(steps[steps[:, 0] > 0], np.full((2 * 2 * 7, 2), 0.05))
    assert curves.get_array()[-1] == pytest.approx(jv(0, 1) ** 2)


def test_lifetimes_have_a_logarithmic_axis(pyplot):
    noisy = fw.System("f1 = 0.3; f3 = 0.2 + a*cos(w*t); bath(sz, ohmic(1e-4, 0.1))")
    ax = noisy.rates(a=[0.1, 0.2, 0.3], w=1).plot()
    assert ax.get_yscale() == "log"
    assert [line.get_label() for line in ax.lines] == ["T1", "Tphi", "T2"]


def test_gaps_along_a_parameter_are_drawn_against_it(qubit, pyplot):
    found = qubit.gaps(v=1, Delta=(0.1, 2), T=6)
    ax = found.plot()
    assert ax.get_xlabel() == "Delta"
    assert_array_equal(ax.lines[0].get_xdata(), found.Delta[found.kind == "avoided"])
