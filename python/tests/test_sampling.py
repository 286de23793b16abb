"""Hamiltonians that no short Fourier series holds."""

import pickle

import numpy as np
import pytest
import qutip
from numpy.testing import assert_allclose

import floquet_wkb as fw

SX, SZ = qutip.sigmax(), qutip.sigmaz()
T = 5.0
W = 2 * np.pi / T
TIGHT = {"method": "vern9", "atol": 1e-13, "rtol": 1e-13, "nsteps": 10**7}


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ([SX, lambda t: np.sign(np.sin(W * t))], r"does not converge.*as a model.*sign\(sin"),
        ([SX, lambda t: np.cos(256 * W * t)], "does not converge"),
        ([SX, "(t % 5 > 2)*1.0"], "does not converge"),
        ([SX, lambda t: np.cos(1.5 * W * t)], "not periodic.*as a model"),
        ([SX, "t"], "not periodic"),
        ([qutip.sigmap(), "exp(1j*w*t)"], "not Hermitian.*as a model"),
        (1e-6j * SZ, "not Hermitian"),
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


def test_arrays_get_the_accuracy_that_their_spline_allows():
    def both(count, periods=1):
        times = np.linspace(0, T, count)
        H = [SZ, [SX, np.sin(periods * W * times + 1)]]
        return fw.FloquetBasis(H, T, times=times), qutip.FloquetBasis(
            H, T, None, TIGHT, times=times
        )

    ours, expected = both(4001)
    assert_allclose(ours.U(T).full(), expected.U(T).full(), atol=1e-9)
    with pytest.warns(fw.AccuracyWarning, match="above the tolerance"):
        ours, expected = both(101)
    assert np.abs((ours.U(T) - expected.U(T)).full()).max() < ours.error < 1e-5
    with pytest.raises(fw.SamplingError, match="end on its first value"):
        both(101, periods=1.3)
