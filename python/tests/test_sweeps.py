"""Derivatives, branches, samples, pulses, lines and options, against closed forms."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

import floquet_wkb as fw

STATIC = fw.System("f3 = a")
CIRCULAR = fw.System("f1 = a*cos(w*t); f2 = a*sin(w*t); f3 = d")


def test_derivatives_are_columns_and_a_kink_is_nan():
    with pytest.warns(fw.AccuracyWarning, match="does not exist at 1 of 3 points"):
        found = STATIC.spectrum(a=[-1, 0, 1], T=2, derivative=["a", "T"])
    assert_allclose(found.dtheta_da, [-2, np.nan, 2], atol=1e-9)
    assert list(found.columns())[-1] == "derivative_error"
    assert_allclose(STATIC.propagator(a=0.5, T=2, derivative="a").du0_da, -2 * np.sin(1))


def test_branches_follow_the_last_axis():
    a, w = np.linspace(0.1, 10, 300), np.array([[1.0], [1.1]])
    found = CIRCULAR.spectrum(a=a, d=0.7, w=w, track=True)
    rabi = np.hypot(0.7 - w / 2, a)
    assert_allclose(found.b1, found.e1[:, :1] + rabi - rabi[:, :1], atol=1e-8)


def test_gaps_along_a_parameter():
    for values in [{"a": [0.01, 0.02], "d": (0.3, 0.7)}, {"a": (0.01, 0.02), "d": [0.3, 0.7]}]:
        along = None if isinstance(values["d"], tuple) else "d"
        found = pickle.loads(pickle.dumps(CIRCULAR.gaps(values, w=1, along=along)))
        assert [found.along, *list(found.columns())[:3]] == ["d", "a", "d", "T"]
        assert_allclose([found.d, found.gap], [[0.5, 0.5], [0.02, 0.04]], atol=1e-7)
    with pytest.raises(ValueError, match="along="):
        CIRCULAR.gaps(a=(0.01, 0.02), d=(0.3, 0.7), w=1)


def test_samples_are_arrays():
    system, (times, values) = fw.System("f3 = wave(t)"), ([0, 1, 4], [0, 2, 1])
    assert system.waveforms == ("wave",)
    assert_allclose(system.spectrum(wave=values, T=[1, 2]).theta, [1, 2])
    for samples in [(times, values), np.c_[times, values], np.array([times, values])]:
        assert_allclose(system.spectrum(wave=samples, T=1).theta, 1.375)
    assert_allclose(system.spectrum(wave=(times, values), T=1, interpolate="hold").theta, 1.5)
    for samples in [{}, {"wave": 1}, {"wave": [1, np.nan]}, {"wave": ([0, 1], [1, 2, 3])}]:
        with pytest.raises(ValueError, match="wave"):
            system.spectrum(T=1, **samples)


def test_a_pulse_needs_no_period():
    with pytest.raises(fw.ModelError, match="periodic=False"):
        fw.System("f1 = omega*t")
    ramp = pickle.loads(pickle.dumps(fw.System("f1 = omega*t", periodic=False)))
    assert_allclose(ramp.pulse(omega=[2, 4], t=(1, 2)).p_flip, np.sin([3, 6]) ** 2)
    t = np.linspace(1, 2, 5)
    assert_allclose(ramp.pulse(omega=2, t=t).p_flip, np.sin(t**2 - 1) ** 2, atol=1e-10)
    assert_allclose(ramp.pulse(omega=2, t=t, start=0).U[:, 0, 0], np.cos(t**2), atol=1e-10)
    with pytest.raises(ValueError, match="no period"):
        ramp.spectrum(omega=1, T=1)
    assert_allclose(fw.System("f1 = cos(w*t)").pulse(w=1, t=(0, 1)).u0, np.cos(np.sin(1)))


def test_an_operator_may_be_a_matrix():
    values = {"a": 0.3, "d": 0.7, "w": [1, 2]}
    text = CIRCULAR.transitions(values, operator="sp + sy/2")
    array = CIRCULAR.transitions(values, operator=[[0, 1 - 0.5j], [0.5j, 0]])
    assert_equal(array.k, text.k)
    assert_allclose(array.strength, text.strength, atol=1e-10)
    assert_allclose(CIRCULAR.sidebands(values).weight.sum(), 4)


def test_a_parameter_wins_over_an_option_of_its_name():
    system = fw.System("f3 = track + options + order")
    found = system.spectrum(track=0.5, options=0.25, order=1, T=1)
    assert_allclose(found.theta, 1.75)
    assert not hasattr(found, "b1")
    system = fw.System("f3 = track")
    assert_allclose(system.spectrum(track=0.5, T=1, options={"track": True}).b2, 0.5)
    assert_allclose(system.spectrum({"track": 0.5}, T=1, track=True).b2, 0.5)
    with pytest.raises(TypeError, match="no option 'state'"):
        system.spectrum(track=0.5, T=1, options={"state": "up"})


def test_every_new_result_is_pickled_whole():
    relaxing = fw.System("f3 = a; bath(sx, ohmic(eta, 0))")
    results = [
        relaxing.rates(a=[0.1, 0.2], eta=1e-4, w=1),
        relaxing.sidebands(a=0.1, w=1),
        relaxing.transitions(a=0.1, w=1),
        STATIC.pulse(a=1, t=[0, 1]),
    ]
    assert_allclose(results[0].T1, [5e4, 2.5e4])
    for result in results:
        loaded = pickle.loads(pickle.dumps(result))
        assert type(loaded) is type(result)
        assert_equal(loaded.columns(), result.columns())
