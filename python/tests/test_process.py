"""How the module lives in an interpreter: imports, threads, signals and forks."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

PRELUDE = """
import sys, numpy as np, floquet_wkb as fw
qubit = fw.System("f1 = v*sin(w*t); f3 = Delta")
"""


def output(script, before=""):
    """Runs a fresh interpreter. The timeout only ends one that hangs."""
    command = [sys.executable, "-c", before + PRELUDE + textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_optional_packages_are_not_imported():
    script = """
        qubit.spectrum(v=1, Delta=1, T=20)
        print({"qutip", "matplotlib", "scipy"} & set(sys.modules))
    """
    assert output(script) == "set()\n"


def test_the_optional_packages_may_be_missing():
    script = """
        from floquet_wkb import *
        for call in [lambda: fw.FloquetBasis, qubit.spectrum(v=1, Delta=1, T=[1, 2]).plot]:
            try:
                call()
            except ImportError as error:
                print(error)
    """
    found = output(script, before="import sys; sys.modules.update(qutip=None, matplotlib=None)")
    assert "pip install qutip" in found
    assert "pip install matplotlib" in found


@pytest.mark.parametrize(
    "hours_of_work",
    [
        "spectrum(v=np.linspace(1, 2, 4096), Delta=1, T=3e7, method='direct')",
        "gaps(v=np.linspace(1, 2, 4096), Delta=1, T=(1, 1e7))",
    ],
)
def test_ctrl_c_stops_long_work(hours_of_work):
    # The timer is a Python thread, so it runs only if the interpreter lock is released.
    script = f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            qubit.{hours_of_work}
        except KeyboardInterrupt:
            print(f"{{qubit.spectrum(v=1.8, Delta=1, T=20).theta:.8f}}")
    """
    assert output(script) == "0.28353596\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
def test_a_forked_process_can_solve():
    script = """
        import multiprocessing
        def solve(T):
            basis = fw.FloquetBasis(qubit, T, {"v": 1.8, "Delta": 1})
            sweep = qubit.spectrum(v=1.8, Delta=1, T=np.linspace(1, T, 10_000))
            return sweep.theta[-1], basis.U(7.7 * T)[0, 0], basis.mode(T / 3)[0][0, 0]
        periods = [20, 5000]
        expected = [solve(T) for T in periods]
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(solve, periods).get(100) == expected)
    """
    assert output(script) == "True\n"


def test_results_do_not_depend_on_threads(qubit):
    def solve(threads):
        v, T = np.linspace(1, 2, 9)[:, None], np.linspace(1, 60, 500)
        return qubit.spectrum(v=v, Delta=1, T=T, threads=threads).theta

    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(solve, [1, 2, 3, None] * 2)
    for other in others:
        assert_array_equal(other, first)
