"""Ctrl-C ends the work itself, not only the wait for it."""

import pytest
from test_process import output


@pytest.mark.parametrize(
    "hours_of_work",
    [
        "spectrum(v=np.linspace(1, 2, 4096), Delta=1, T=3e7, method='direct'",
        "propagator(v=1, Delta=1, T=np.linspace(2e7, 3e7, 4096), method='direct'",
        "average(v=np.linspace(1, 2, 4096), Delta=1, T=3e7, method='direct'",
        "evolve(v=1, Delta=1, T=3e7, t=np.linspace(0, 3e7, 60_000), method='direct'",
        "gaps(v=np.linspace(1, 2, 4096), Delta=1, T=(1, 1e7)",
    ],
)
def test_ctrl_c_frees_the_threads(hours_of_work):
    # Both calls share one thread, so the second can only start once the first has ended.
    script = f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        before = qubit.spectrum(v=1.8, Delta=1, T=[20, 3000], threads=1).theta
        try:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            qubit.{hours_of_work}, threads=1)
        except KeyboardInterrupt:
            print(qubit.spectrum(v=1.8, Delta=1, T=[20, 3000], threads=1).theta == before)
    """
    assert output(script) == "[ True  True]\n"
