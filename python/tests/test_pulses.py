"""Short pulses and other ordinary QuTiP input are answered, never dropped."""

import numpy as np
import pytest
import qutip
from numpy import cos, exp, pi, sin
from numpy.testing import assert_allclose
from scipy import signal

import floquet_wkb as fw

SX, SY, SZ = qutip.sigmax(), qutip.sigmay(), qutip.sigmaz()
SP, SM = qutip.sigmap(), qutip.sigmam()
W = 2 * pi
COSINE, SIGN = [SX, "cos(w*t)"], "np.sign(sin(w*t))"


def solve(*terms, T=1.0, max_step=0, **args):
    return fw.FloquetBasis([SZ, *terms], T, {"w": W, **args}, {"max_step": max_step})


def string(source, **args):
    return qutip.coefficient(source, args={"w": W, **args})


def table(values, order=0, end=True):
    times = np.linspace(0, 1, len(values), endpoint=end)
    return qutip.coefficient(np.array(values, float), tlist=times, order=order)


def window(start, width):
    return lambda t: float(start <= t % 1 < start + width)


def gaussians(t):
    return sum(exp(-(((t - 0.3 - n) / 0.005) ** 2) / 2) for n in range(-2, 5))


# The upper quasi-energies are from SciPy's DOP853, run from edge to edge of each drive.
PULSE, SQUARE, PEIERLS = 1.75337656148, 0.954555138338, 0.999954116931
ANSWERED = {
    "pulse": (
        lambda: solve(COSINE, [50 * pi * SY, "(1 + np.sign(cos(w*(t-0.605)) - cos(w*0.005)))/2"]),
        PULSE,
    ),
    "max": (lambda: solve([SX, "max(sin(w*t),0)"]), 1.04236838863),
    "QobjEvo": (lambda: fw.FloquetBasis(qutip.QobjEvo([SZ, [SX, SIGN]], {"w": W}), 1), SQUARE),
    "ladder": (lambda: solve([SP, SIGN], [SM, SIGN]), SQUARE),
    "Peierls-string": (lambda: solve([SX, "cos(40*sin(w*t))"]), PEIERLS),
    "pulse-callback": (
        lambda: solve(COSINE, [50 * pi * SY, window(0.6, 0.01)], max_step=1e-3),
        PULSE,
    ),
    "pulse-array": (
        lambda: solve(COSINE, [1000 * pi * SY, table([0] * 6000 + [1] * 5 + [0] * 3996)]),
        1.74193165630,
    ),
    "square": (lambda: solve([SX, lambda t: float(signal.square(W * t))]), SQUARE),
    "square-if": (lambda: solve([SX, lambda t: 1 if t % 1 < 0.5 else -1]), SQUARE),
    "square-array": (lambda: solve([SX, table([1] * 50 + [-1] * 50 + [1])]), SQUARE),
    "heaviside": (lambda: solve([SX, lambda t: np.heaviside(sin(W * t), 0.5)]), 1.10744653650),
    "halves": (
        lambda: fw.FloquetBasis(lambda t: SZ + SX if t % 1 < 0.5 else SZ / 2 + 2 * SY, 1),
        1.27100132461,
    ),
    "mixed": (lambda: solve([SX, SIGN], [SY, lambda t: cos(W * t)]), 1.14770878947),
    "tanh": (lambda: solve([SX, lambda t, w: np.tanh(5 * sin(w * t))]), 0.956222423810),
    "Gaussians": (lambda: solve([60 * SX, gaussians], max_step=1e-3), 1.16789322289),
    "Gaussian": (lambda: solve([3 * SX, lambda t: exp(-50 * (t - 0.5) ** 2)]), 1.21211531974),
    "ramp": (lambda: solve([SX, lambda t: 2 * t]), 1.40457370347),
    "rounded-period": (lambda: solve([SX, "cos(t)"], T=6.2832), 0.253789546083),
    "two-tones": (lambda: solve([SX, "cos(1.4*t) + cos(2.1*t)/2"], T=8.976), 0.0649172928917),
    "no-end-point": (
        lambda: solve([SX, table(sin(W * np.arange(50) / 50), order=3, end=False)]),
        0.972093244521,
    ),
    "harmonic-100": (lambda: solve([20 * SX, "cos(99*w*t) + cos(100*w*t)"]), 0.997954553840),
    "100-periods": (lambda: solve(COSINE, T=100), 0.0296206461528),
    "Peierls": (lambda: solve([SX, lambda t: cos(40 * sin(W * t))]), PEIERLS),
    "triangle": (lambda: solve([SX, lambda t: float(signal.sawtooth(W * t, 0.5))]), 0.981576731820),
}
DIGITS = 1e-11
"""The rounding of the values above."""


@pytest.mark.parametrize("name", ANSWERED)
def test_ordinary_input_is_answered(name):
    build, expected = ANSWERED[name]
    basis = build()
    assert abs(basis.e_quasi[1] - expected) <= basis.error + DIGITS


def kicked(start, width, area):
    """U(1) of SZ with a square pulse along x."""
    steps = [start * SZ, width * SZ + area * SX, (1 - start - width) * SZ]
    before, during, after = ((-1j * step).expm() for step in steps)
    return (after * during * before).full()


ON = "cos(w*(t - 0.6)) > cos(w*0.0002)"
EDGE = "cos(w*(t - 0.6)) - cos(w*0.0002)"


@pytest.mark.filterwarnings("ignore::floquet_wkb.AccuracyWarning")
@pytest.mark.parametrize(
    "build",
    [
        lambda: [[SX, ON]],
        lambda: [[SX, f"1.0*(0 <= {EDGE} < 3)"]],
        lambda: [[SX, f"1 if {ON} else 0"]],
        lambda: [[SX, f"np.where({EDGE} <= 0, 0, 1)"]],
        lambda: [[SX, f"np.heaviside({EDGE}, 0.5)"]],
        lambda: [[SX, f"np.clip(np.sign({EDGE}), 0, 2)"]],
        lambda: [[SX, "(sin(w*(t - 0.5998)) > 0) & (sin(w*(t - 0.6002)) < 0)"]],
        lambda: [[SX, "not (sin(w*(t - 0.5998)) < 0 or sin(w*(t - 0.6002)) >= 0)"]],
        lambda: [[1j * SP, f"-1j*({ON})"], [SM, f"real(exp(1j*w*t)*exp(-1j*w*t))*({ON})"]],
        lambda: [[SX, string("a*(cos(w*(t - c)) > cos(w*0.0002))", w=1, a=1, c=0.6)]],
        lambda: [[SP, string(ON)], [SM, string(ON).conj()]],
        lambda: [[SX, string(ON) * string("0.25") + string(ON) * qutip.coefficient(0.75)]],
    ],
)
def test_a_pulse_in_any_spelling_is_the_product_of_three_rotations(build):
    height = 2000
    terms = [[height * operator, coefficient] for operator, coefficient in build()]
    basis = solve(*terms)
    # Each rounding of a cosine moves an edge by ε/(w sin(0.0002 w)) = 3e-14, and U by 6e-11.
    atol = min(basis.error, 1e-9)
    assert_allclose(basis.U(1).full(), kicked(0.5998, 0.0004, 0.0004 * height), rtol=0, atol=atol)


@pytest.mark.filterwarnings("ignore:the error is:floquet_wkb.AccuracyWarning")
@pytest.mark.parametrize("sampled", [False, True])
@pytest.mark.parametrize(
    ("source", "area"),
    [
        ("1.0*(0.6 < t % 1 < 0.6000001)", 1e-7),
        ("1 if abs(t - 0.6) < 1e-9 else 0", 2e-9),
        ("exp(-((t % 1 - 0.6)/1e-7)**2)", 1e-7 * pi**0.5),
        ("abs(t - 0.6)*1e7*exp(-((t - 0.6)*1e7)**2)", 1e-7),
        ("erf((t - 0.6)*1e8) - erf((t - 0.600001)*1e8)", 2e-6),
        ("max(0, 1 - 1e6*abs(t - 0.6))", 1e-6),
        ("np.floor(cos(w*(t - 0.6)) + 1e-10) > 0", 2e-10**0.5 / pi),
        ("exp(1e12*(cos(w*(t - 0.6)) - 1))", 1e-6 / W**0.5),
    ],
)
def test_a_string_shows_its_pulse_however_short(source, area, sampled):
    factor = qutip.coefficient((lambda t: 1.0) if sampled else 1.0)
    # The pulse is taken as a kick, and the last one loses 12 digits to cancellation.
    H = [SZ, [1e-3 / area * SX, string(source) * factor]]
    basis = fw.FloquetBasis(H, 1, tolerance=1e-6 if "1e12" in source else 1e-10)
    assert_allclose(basis.U(1).full(), kicked(0.6, 0, 1e-3), rtol=0, atol=2e-7)


@pytest.mark.filterwarnings("ignore:the error is:floquet_wkb.AccuracyWarning")
def test_smooth_strings_beyond_the_language_are_still_answered():
    tight = {"method": "vern9", "atol": 1e-13, "rtol": 1e-13, "nsteps": 10**7}
    for source in [
        "erf(sin(w*t))",
        "spe.j0(2*cos(w*t))",
        "(1 - cos(3*w*t - 6))/(1 - cos(w*t - 2))",
    ]:
        expected = qutip.FloquetBasis([SZ, [SX, source]], 1, {"w": W}, tight)
        assert_allclose(solve([SX, source]).U(1).full(), expected.U(1).full(), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "source", ["f(w*t)", "sum(cos(n*w*t) for n in [1])", "a[0]*np.dot(a, [f(w*t)])"]
)
def test_a_string_that_cannot_be_examined_asks_for_max_step(source):
    with pytest.warns(fw.AccuracyWarning, match="give `max_step`") as caught:
        solve([SX, source], f=cos, a=np.ones(1))
    assert caught[0].filename == __file__
    found = solve([SX, source], f=cos, a=np.ones(1), max_step=0.01)
    assert_allclose(found.e_quasi, solve(COSINE).e_quasi, rtol=0, atol=1e-10)


@pytest.mark.parametrize(("width", "max_step"), [(8e-3, 0), (1e-4, 1e-4)])
def test_a_callback_shows_a_pulse_as_short_as_promised(width, max_step):
    for start in [0, 0.123456, 0.6, 1 - width]:
        on, expected = window(start, width), kicked(start, width, 2 * width)
        for term in [
            [2 * SX, on],
            [SX, string("2") * qutip.coefficient(on)],
            lambda t, on=on: 2 * on(t) * SX,
        ]:
            basis = solve([SZ, "0"], term, max_step=max_step)
            assert_allclose(basis.U(1).full(), expected, rtol=0, atol=basis.error)


def test_pulses_that_were_found_make_it_look_for_others():
    # The first samples, which are 1/128 apart, fall on only some of the twenty.
    basis = fw.FloquetBasis([SX, lambda t: 3.0 * (20 * t % 1 < 0.05)], 1)
    assert abs(basis.e_quasi[1] - 0.15) <= basis.error


@pytest.mark.parametrize("order", [0, 1, 3])
def test_one_point_of_an_array_is_seen(order):
    values = np.zeros(1001)
    values[607] = 1
    for factor in [1.0, "1 + 0*t", lambda t: 1.0]:
        basis = fw.FloquetBasis([SX, table(values, order) * qutip.coefficient(factor)], 1)
        assert abs(basis.e_quasi[1] - 1e-3) <= basis.error
