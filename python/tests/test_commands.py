"""Each method against the oracle's tables or a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm
from scipy.special import ellipe

import floquet_wkb as fw

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
LINEAR = {"v": 1.8, "Delta": 1}


@pytest.mark.filterwarnings("ignore::floquet_wkb.AccuracyWarning")
def test_spectrum_and_propagator_match_the_oracle(reference):
    for row in reference("everyday"):
        system, period = fw.System(row["model"]), row["T"]
        spectrum = system.spectrum(row["parameters"], T=period)
        assert abs(spectrum.theta - row["theta"]) <= spectrum.error < 1e-9
        energy = row["parameters"].get("hbar", 1) * spectrum.theta / period
        assert_allclose([spectrum.e1, spectrum.e2], [-energy, energy], rtol=1e-14)
        propagator = system.propagator(row["parameters"], T=period)
        for name in ["theta", "u0", "u1", "u2", "u3"]:
            assert abs(getattr(propagator, name) - row[name]) <= propagator.error < 1e-9


def test_the_matrices_of_a_constant_hamiltonian():
    field = np.array([0.3, -0.5, 0.7])
    traceless = np.tensordot(field, PAULI, axes=1)
    found = fw.System("f0 = 0.2; f1 = 0.3; f2 = -0.5; f3 = 0.7").propagator(T=[1, 2])
    assert_allclose(found.U, [expm(-1j * T * traceless) for T in (1, 2)], atol=1e-10)
    assert_allclose(found.H_eff, [traceless + 0.2 * np.eye(2)] * 2, atol=1e-10)
    assert_allclose(np.transpose([found.F1, found.F2, found.F3]), [field] * 2, atol=1e-10)


def test_evolve_matches_the_oracle(reference):
    for row in reference("evolution"):
        found = fw.System(row["model"]).evolve(
            row["parameters"], T=row["T"], t=row["t"], tolerance=1e-8
        )
        assert_allclose([found.x, found.y, found.z], [row[k] for k in "xyz"], 0, found.error)
        assert_allclose(found.p_up, (1 + row["z"]) / 2, 0, found.error)


def test_evolve_starts_from_any_state():
    times, steady = np.linspace(0, 9, 7), fw.System("f3 = 0.5")
    found = steady.evolve(T=2, t=times, state=(1, 0, 0))
    assert_allclose([found.x, found.y], [np.cos(times), np.sin(times)], atol=1e-10)
    assert_allclose(found.t, times)
    assert_allclose(steady.evolve(T=2, t=times, state="ground").p_excited, 0, atol=1e-10)


def test_average_matches_the_oracle(reference):
    for row in reference("averages"):
        found = fw.System(row["model"]).average(row["parameters"], T=row["T"], tolerance=1e-8)
        assert abs(found.probability - row["probability"]) <= found.error


# The case `biased-inside` reaches 1.4e-10.
@pytest.mark.filterwarnings("ignore:the relative error of the gap")
def test_gaps_match_the_oracle(reference):
    for row in reference("gaps"):
        found = fw.System(row["model"]).gaps(row["parameters"], T=(row["T"] - 1, row["T"] + 1))
        [at] = np.flatnonzero(abs(found.T - row["T"]) < 1e-6)
        assert found.kind[at] == ("avoided" if row["gap"] else "exact")
        assert_allclose(found.gap[at], row["gap"], rtol=1e-6)
        if row["gap"]:
            assert_allclose(10 ** found.log10_gap[at], row["gap"], rtol=1e-6)
            assert_allclose(found.tunnelling_time[at], 2 * np.pi / row["gap"], rtol=1e-6)
            assert_allclose(10 ** found.log10_error[at], found.error[at], rtol=1e-9)


def test_gaps_of_several_points_follow_one_another():
    steady = fw.System("f3 = a")
    found = steady.gaps(a=[1, 0.1, 2], T=(1, 7))
    assert_allclose(found.a, [1, 1, 2, 2, 2, 2])
    assert_allclose(found.T / np.pi, [1, 2, 0.5, 1, 1.5, 2])
    assert_allclose(found.theta / np.pi, [1, 0, 1, 0, 1, 0])
    assert " ".join(found.columns()) == (
        "a T theta kind gap log10_gap tunnelling_time error log10_error method relative_error"
    )
    assert_allclose(steady.gaps(a=2, hbar=2, w=(0.9, 2.1)).T, [np.pi, 2 * np.pi])
    assert steady.gaps(a=1, T=(1, 2)).gap.shape == steady.gaps(a=[], T=(1, 9)).gap.shape == (0,)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "two ends"),
        ({"T": 20}, "two ends"),
        ({"T": np.linspace(5, 40, 9)}, "two ends"),
        ({"w": (2, 1)}, "lower end first"),
        ({"T": (0, 1)}, "positive and finite"),
        ({"T": (1, np.nan)}, "positive and finite"),
        ({"T": (1, 1e6), "v": np.linspace(1, 1e4, 10**5)}, r"past the limit.*at v=10000"),
    ],
)
def test_gaps_refuses_what_is_no_interval(qubit, values, message):
    with pytest.raises(ValueError, match=message):
        qubit.gaps(LINEAR | values)


def test_voros_leads_with_the_elliptic_integral(qubit):
    v = np.array([1.8, 0.7])
    found = qubit.voros(v=v, Delta=1, order=4)
    leading = (found.series == "total") & (found.k == 0)
    assert_allclose(found.coefficient[leading], 4 * ellipe(-(v**2)), rtol=1e-12)
    assert_allclose(found.v[leading], v)
    assert set(found.series) == {"total", "beta1", "phase1", "beta2", "phase2"}
    assert found.k.max() == 4


def test_stokes_finds_the_zeros_of_the_splitting(qubit):
    found = qubit.stokes(LINEAR)
    assert_allclose(found.re + 1j * found.im, np.array([0, np.pi]) + 1j * np.arcsinh(1 / 1.8))
    assert_allclose(found.crossing, [0, np.pi], atol=1e-9)
    assert found.multiplicity.tolist() == [1, 1]
    assert found.active.dtype == bool
    assert found.active.all()
    # Three curves leave each simple turning point and each mirror image.
    assert len(found.curves) == 12


def test_formulas(qubit):
    assert "Q1 = i*v*w*cos(w*t)" in qubit.explain()
    assert r"\begin{align*}" in qubit.explain("latex", order=1)
    assert "fn densities" in qubit.explain("rust", order=2)
    assert r"v \sin(\omega t)\,\sigma_x + \Delta\,\sigma_z" in qubit._repr_latex_()
    assert eval(repr(qubit), vars(fw)).parameters == ("v", "Delta")


def test_options_reach_the_solver(qubit):
    for method in ["wkb", "direct", "leap"]:
        assert qubit.spectrum(LINEAR, T=300, method=method).method == method
    with pytest.warns(fw.AccuracyWarning, match="at 1 of 1 points") as caught:
        rough = qubit.spectrum(LINEAR, T=20, order=2, resum="none")
    assert caught[0].filename == __file__
    assert 1e-6 < abs(rough.theta - 0.2835359602268396) <= rough.error
