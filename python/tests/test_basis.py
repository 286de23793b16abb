"""FloquetBasis against QuTiP's, and inside QuTiP's solvers."""

import functools
import pickle

import numpy as np
import pytest
import qutip
from numpy.testing import assert_allclose

import floquet_wkb as fw

SX, SY, SZ, ONE = qutip.sigmax(), qutip.sigmay(), qutip.sigmaz(), qutip.qeye(2)
SP, SM = qutip.sigmap(), qutip.sigmam()
TIGHT = {"method": "vern9", "atol": 1e-13, "rtol": 1e-13, "nsteps": 10**7}

# The period, the constant part, and the terms.
HAMILTONIANS = {
    "linear": (20, SZ, [(1.8 * SX, "sin(w*t)")]),
    "textbook": (1, -0.2 * np.pi * SX - np.pi * SZ, [(2.5 * np.pi * SZ, "sin(w*t)")]),
    "slow": (120, 0.2 * SX + 0.3 * SZ, [(SZ, "cos(w*t)")]),
    "fast": (0.05, 0.4 * SZ, [(30 * SX, "cos(w*t + 0.3)")]),
    "right-handed": (1, 0 * SZ, [(SX, "cos(w*t)"), (SY, "sin(w*t)")]),
    "left-handed": (1, 0 * SZ, [(SX, "cos(w*t)"), (SY, "-sin(w*t)")]),
    "ladder": (4, 0.5 * SZ, [(SP, "(0.3 + 0.2j)*exp(-1j*w*t)"), (SM, "(0.3 - 0.2j)*exp(1j*w*t)")]),
    "trace": (7, qutip.num(2) + 0.3 * SX, [(qutip.num(2), "2*cos(w*t)"), (ONE, "sin(2*w*t)**2")]),
    "two-tone": (9, SX + 0.2 * SY, [(SZ, "cos(2*w*t) + 0.7*sin(5*w*t + 1)"), (SY, "sin(w*t)")]),
    "bloch": (15, 0.6 * SX, [(SX, "cos(0.4 + 3*sin(w*t))"), (SY, "sin(0.4 + 3*sin(w*t))")]),
    "pulses": (6, 0.7 * SZ - 4 * ONE, [(2 * SX, "exp(12*(cos(w*t) - 1))")]),
}


def function(source):
    return eval(
        f"lambda t, w: {source}", {name: getattr(np, name) for name in ["sin", "cos", "exp"]}
    )


def strings(constant, terms):
    return [constant, *map(list, terms)]


def callables(constant, terms):
    return [constant, *([operator, function(source)] for operator, source in terms)]


def qobjevo(constant, terms):
    # FloquetBasis's own `args` must replace these.
    return qutip.QobjEvo(callables(constant, terms), args={"w": 123.0})


def function_of_time(constant, terms):
    parts = callables(constant, terms)[1:]
    return lambda t, w: sum((operator * f(t, w) for operator, f in parts), constant)


def build(kind, name, form=callables, **keywords):
    T, constant, terms = HAMILTONIANS[name]
    return kind(form(constant, terms), T, {"w": 2 * np.pi / T}, **keywords)


@functools.cache
def theirs(name):
    return build(qutip.FloquetBasis, name, options=TIGHT)


def assert_same_basis(ours, expected, atol=1e-8):
    T = expected.T
    assert_allclose(ours.e_quasi, expected.e_quasi, rtol=0, atol=atol)
    for t in [0, 0.37 * T, T, 2.6 * T]:
        assert_allclose(ours.U(t).full(), expected.U(t).full(), rtol=0, atol=atol)
        for kets in ["mode", "state"]:
            pairs = zip(getattr(ours, kets)(t), getattr(expected, kets)(t), strict=True)
            for index, (found, wanted) in enumerate(pairs):
                phase = expected.mode(0)[index].overlap(ours.mode(0)[index])
                assert found.dims == wanted.dims
                assert_allclose(found.full(), phase * wanted.full(), rtol=0, atol=atol)


@pytest.mark.parametrize("form", [strings, callables, qobjevo, function_of_time])
@pytest.mark.parametrize("name", HAMILTONIANS)
def test_agrees_with_qutip(name, form):
    ours = build(fw.FloquetBasis, name, form)
    assert ours.error <= 1e-10
    assert_same_basis(ours, theirs(name))


def test_the_two_hands_are_told_apart(reference):
    for row in reference("everyday"):
        if row["case"].endswith("handed"):
            expected = row["u0"] * ONE - 1j * (row["u1"] * SX + row["u2"] * SY + row["u3"] * SZ)
            basis = build(fw.FloquetBasis, row["case"], strings)
            assert_allclose(basis.U(1).full(), expected.full(), rtol=0, atol=basis.error)
    right, left = (build(fw.FloquetBasis, f"{hand}-handed").U(1) for hand in ["right", "left"])
    assert abs(right[0, 0] - left[0, 0]) > 0.29


def test_modes_are_orthonormal_at_an_exact_crossing(reference):
    [T] = [row["T"] for row in reference("everyday") if row["case"] == "exact-crossing"]
    basis = fw.FloquetBasis([SZ, [1.8 * SX, "sin(w*t)"]], T, {"w": 2 * np.pi / T})
    assert_allclose(basis.e_quasi, 0, atol=1e-11)
    for t in [0, 0.3 * T, 5.9 * T]:
        modes = basis.mode(t, data=True).to_array()
        assert_allclose(modes.conj().T @ modes, np.eye(2), rtol=0, atol=1e-14)


@pytest.mark.parametrize("name", ["textbook", "ladder", "trace"])
def test_changes_of_basis_have_qutips_phases(name):
    ours, expected = build(fw.FloquetBasis, name), theirs(name)
    assert_allclose(ours.evecs.to_array(), expected.evecs.to_array(), atol=1e-8)
    ket = qutip.Qobj([0.6, 0.8j])
    for change in ["to_floquet_basis", "from_floquet_basis"]:
        for state in [ket, ket.proj(), ket.data]:
            found, wanted = (getattr(basis, change)(state, 1.7) for basis in (ours, expected))
            assert isinstance(found, qutip.Qobj) == isinstance(state, qutip.Qobj)
            assert_allclose(qutip.Qobj(found).full(), qutip.Qobj(wanted).full(), atol=1e-8)


def test_propagators_between_any_two_times():
    ours, expected = build(fw.FloquetBasis, "trace"), theirs("trace")
    for call in [
        lambda U: U(9.1, 2.5),
        lambda U: U(1, t_start=3),
        lambda U: U.inv(4),
        lambda U: U(-2),
    ]:
        assert_allclose(call(ours.U).full(), call(expected.U).full(), atol=1e-8)
    with pytest.raises(TypeError, match="make a new FloquetBasis"):
        ours.U(1, w=3)


@pytest.mark.parametrize("name", ["textbook", "ladder", "trace"])
def test_qutips_solvers_give_what_they_give_with_their_own(name):
    times, start = np.linspace(0, 3.3 * theirs(name).T, 23), qutip.basis(2, 0)
    options = {"atol": 1e-12, "rtol": 1e-11, "nsteps": 10**5, "progress_bar": ""}

    def noise(w):
        return 0.02 * w * (w > 0)

    def states(basis):
        closed = qutip.fsesolve(basis, start, times)
        damped = qutip.fmmesolve(basis, start, times, [SX], [noise], w_th=0.4, options=options)
        solver = qutip.FMESolver(basis, [(SZ, noise)], kmax=7, options=options)
        assert damped.states[-1].purity() < 0.99
        return [[s.full() for s in r.states] for r in (closed, damped, solver.run(start, times))]

    for found, wanted in zip(
        states(build(fw.FloquetBasis, name)), states(theirs(name)), strict=True
    ):
        assert_allclose(found, wanted, rtol=0, atol=1e-8)


def drive(t, args):
    return np.cos(args["w"] * t)


@pytest.mark.filterwarnings("ignore:The signature f:FutureWarning")
@pytest.mark.parametrize(
    "H",
    [
        0.3 * SX + 0.4 * SZ + 2 * ONE,
        [SX + SZ, "1 + cos(w*t)"],
        [SZ, [SX, drive]],
        [SZ, [SY, "sin(w*t)"], lambda t, w: np.cos(w * t) * SX],
        SZ + SX * qutip.coefficient("cos(w*t)", args={"w": 1}) * qutip.coefficient(lambda t: 0.5),
        [qutip.tensor(SZ, qutip.qeye(1)), [qutip.tensor(SX, qutip.qeye(1)), "cos(w*t)"]],
        [SZ.to("dense"), [SX.to("dia"), "cos(w*t)"]],
    ],
    ids=["constant", "one-pair", "dictionary", "mixed", "arithmetic", "dims", "formats"],
)
def test_other_ways_to_write_h(H):
    args = {"w": np.pi, "unused": "text"}
    assert_same_basis(fw.FloquetBasis(H, 2, args), qutip.FloquetBasis(H, 2, args, TIGHT))


def test_a_basis_can_be_pickled():
    copy = pickle.loads(pickle.dumps(build(fw.FloquetBasis, "pulses")))
    assert_same_basis(copy, theirs("pulses"))
