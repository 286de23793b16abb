"""Damped motion and steady states, against QuTiP and the optical Bloch equations."""

import pickle

import numpy as np
import pytest
import qutip
from numpy.testing import assert_allclose

import floquet_wkb as fw


@pytest.mark.parametrize("state", [(0, 0, 1), (0.3, -0.2, 0.4), (0, 0, 0)])
def test_damped_motion_agrees_with_mesolve(state):
    text = "H = sx/5 + (0.7 + 2*cos(w*t))/2*sz; jump(sqrt(g)*sm); jump((1 + sin(w*t))/8*(sz + sp))"
    t, pauli = np.linspace(0, 30, 16), [qutip.sigmax(), qutip.sigmay(), qutip.sigmaz()]
    found = fw.System(text).evolve(g=0.05, w=1.3, t=t, state=state)

    sx, _, sz = pauli
    H = [sx / 5 + 0.35 * sz, [sz, lambda t: np.cos(1.3 * t)]]
    varying = qutip.QobjEvo([(sz + qutip.sigmap()) / 8, lambda t: 1 + np.sin(1.3 * t)])
    rho = (qutip.qeye(2) + sum(r * s for r, s in zip(state, pauli, strict=True))) / 2
    jumps, options = [0.05**0.5 * qutip.sigmam(), varying], {"atol": 1e-12, "rtol": 1e-11}
    expected = qutip.mesolve(H, rho, t, jumps, e_ops=pauli, options=options).expect
    assert_allclose([found.x, found.y, found.z], expected, atol=1e-8, rtol=0)


def test_the_steady_state_is_that_of_the_optical_bloch_equations():
    atom = fw.System("f1 = a*cos(w*t); f2 = a*sin(w*t); f3 = 1/2; jump(sqrt(g)*sm)")
    a, g, w = 0.1, 0.2, np.array([[0.8], [1.0]])
    width = (1 - w) ** 2 + g**2 / 4 + 2 * a**2
    mean = pickle.loads(pickle.dumps(atom.steady(a=a, g=g, w=w, derivative="g")))
    assert_allclose(mean.p_up, a**2 / width)
    assert_allclose(mean.dp_up_dg, -(a**2) * g / 2 / width**2)
    timed = atom.steady(a=a, g=g, w=w, t=[0, 1, 2])
    assert list(timed.columns())[:4] == ["w", "T", "t", "x"]
    assert_allclose(timed.p_up, np.broadcast_to(a**2 / width, (2, 3)))
    with pytest.raises(ValueError, match="`g` has no value"):
        atom.steady(a=a, w=1)
