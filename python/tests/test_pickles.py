"""Results that version 0.1.0 pickled still load, whole.

To make `pickles/`, run this file as a script with that version installed. Each pickle holds a
result and, as plain lists, what its attributes were then.
"""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal

import floquet_wkb as fw

FOLDER = Path(__file__).parent / "pickles"
CALLS = {
    "spectrum": {"v": [[1.0], [1.8]], "w": [0.1, 0.2, 0.3]},
    "propagator": {"v": 1.8, "T": [5, 20], "hbar": 2},
    "average": {"v": [1.0, 1.8], "T": 5},
    "evolve": {"v": 1.8, "T": 5, "t": [0, 1, 7]},
    "gaps": {"v": [1.0, 1.8], "w": (0.3, 0.5)},
    "voros": {"v": 1.8, "order": 2},
    "stokes": {"v": 1.8},
}


def contents(result):
    found = {name: (c.dtype.str, c.tolist()) for name, c in result.columns().items()}
    shapes = {name: getattr(result, name).shape for name in found}
    arguments = {name: value.tolist() for name, value in result.arguments.items()}
    matrices = [getattr(result, name, np.empty(0)).tolist() for name in ("U", "H_eff")]
    curves = [
        (len(c.points), complex(c.points[-1]), c.active) for c in getattr(result, "curves", [])
    ]
    return [type(result).__name__, list(found), found, shapes, arguments, matrices, curves]


@pytest.mark.parametrize("command", CALLS)
def test_a_released_result_loads(command, pyplot):
    result, expected = pickle.loads((FOLDER / f"{command}.pickle").read_bytes())
    for found in [result, copy.deepcopy(result)]:
        assert_equal(contents(found), expected)
    assert type(result).__name__ in repr(result)
    assert result.plot().has_data()


def test_a_released_system_and_single_point_load():
    system, point = pickle.loads((FOLDER / "system.pickle").read_bytes())
    now = system.spectrum(v=1.8, Delta=1, T=20)
    assert abs(now.theta - point.theta) <= now.error + point.error
    shifted = type(system)("f0 = 1; f3 = 1").spectrum(T=20)
    assert pickle.loads(pickle.dumps(shifted)).energy_error == shifted.energy_error


if __name__ == "__main__":
    qubit = fw.System("f1 = v*sin(w*t); f3 = Delta")
    for command, values in CALLS.items():
        result = getattr(qubit, command)(Delta=1, **values)
        del getattr(result, "curves", [])[1:]  # All twelve take 90 kB.
        (FOLDER / f"{command}.pickle").write_bytes(pickle.dumps((result, contents(result))))
    point = qubit.spectrum(v=1.8, Delta=1, T=20)
    (FOLDER / "system.pickle").write_bytes(pickle.dumps((qubit, point)))
