"""Runs heyoka, QuTiP and floquet on the same points, checks the answers, and prints the tables.

    python3 benches/compare.py [sweeps] [scaling] [python] [arithmetic] [plot]

Without arguments it runs them all. The peers go into target/bench-venv, and the plot into target/.
"""

import os
import subprocess
import sys
import venv
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / "target" / "bench-venv"
PARTS = ["sweeps", "scaling", "python", "arithmetic", "plot"]


def enter_environment(parts: list[str]) -> None:
    """Installs the peers, and runs this script again beside them."""
    python = ENVIRONMENT / "bin" / "python"
    if not python.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(python), "-m", "pip", "--quiet", "--disable-pip-version-check", "install"]
    subprocess.run([*pip, "--prefer-binary", "heyoka", "qutip", "matplotlib"], check=True)
    if "python" in parts:
        subprocess.run([*pip, "--force-reinstall", "--no-deps", str(ROOT)], check=True)
    one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    os.execve(python, [str(python), __file__, *parts], os.environ | one_thread)


def main() -> None:
    parts = sys.argv[1:] or PARTS
    if not set(parts) <= set(PARTS):
        sys.exit(__doc__)
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        enter_environment(parts)

    from comparison import arithmetic, plot, product, scaling, tables

    programs = product.Programs.build(ROOT)
    runs: dict[str, Callable[[], None]] = {
        "sweeps": lambda: tables.sweeps(programs),
        "scaling": lambda: scaling.tables(programs),
        "python": tables.python,
        "arithmetic": lambda: arithmetic.table(programs),
        "plot": lambda: plot.time_against_period(programs, ROOT / "target" / "speed.png"),
    }
    print(tables.machine())
    for part in parts:
        print()
        runs[part]()


if __name__ == "__main__":
    main()
