import csv
from pathlib import Path

import pytest

import floquet_wkb as fw

REFERENCE = Path(__file__).parents[2] / "tests" / "reference"


@pytest.fixture
def qubit():
    return fw.System("f1 = v*sin(w*t); f3 = Delta")


@pytest.fixture
def reference():
    """Reads one of the oracle's tables, with `parameters` as a dictionary and numbers as floats."""

    def cell(name, text):
        if name == "parameters":
            return {key: float(value) for key, value in (p.split("=") for p in text.split())}
        return text if name in ("case", "model") else float(text)

    def read(table):
        with open(REFERENCE / f"{table}.csv", encoding="utf-8") as file:
            return [{k: cell(k, text) for k, text in row.items()} for row in csv.DictReader(file)]

    return read


@pytest.fixture
def pyplot():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    yield pyplot
    pyplot.close("all")
