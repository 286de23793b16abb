"""The Python in the README, the manual and the docstrings runs."""

import doctest
import re
from pathlib import Path

import numpy as np
import pytest

import floquet_wkb as fw

ROOT = Path(__file__).parents[2]
TUTORIAL = ROOT / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
    if BLOCK.search(page.read_text(encoding="utf-8"))
]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(page):
    """The names that the page's blocks leave."""
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        # Blank lines give a traceback the page's line numbers.
        padding = "\n" * text.count("\n", 0, block.start(1))
        exec(compile(padding + block[1], str(page), "exec"), names)
    return names


@pytest.mark.parametrize("page", [p for p in PAGES if p != TUTORIAL], ids=lambda page: page.name)
def test_the_blocks_of_a_page_run_in_order(page, pyplot):
    run(page)


def test_the_tutorial_runs_and_its_fit_recovers_the_parameters(pyplot, capsys):
    names = run(TUTORIAL)
    fit, sigma, compare = names["fit"], names["sigma"], names["compare"]
    assert (abs(fit.x - list(names["truth"].values())) < 3 * sigma).all()
    assert sigma.max() < 0.01
    assert np.mean(fit.fun**2) == pytest.approx(1, abs=3 * np.sqrt(2 / fit.fun.size))
    steps = 1e-5 * np.eye(3)
    slopes = [(compare(fit.x + step)[0] - compare(fit.x - step)[0]) / 2e-5 for step in steps]
    np.testing.assert_allclose(fit.jac.T, slopes, atol=1e-2)
    printed = "\n".join(capsys.readouterr().out.splitlines()[-3:])
    assert printed in TUTORIAL.read_text(encoding="utf-8")


@pytest.mark.parametrize("module", [fw, fw._system])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0
