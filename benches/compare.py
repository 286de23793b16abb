"""Runs heyoka, QuTiP and floquet on the same points, checks the answers, and prints the tables.

Unless this Python has the peers, they go into target/bench-venv. The plot goes into target/.
"""

import argparse
import os
import subprocess
import sys
import venv
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PARTS = ["ratios", "steady", "extras", "output", "scaling", "python", "plot"]
PACKAGES = ["heyoka", "qutip", "matplotlib"]


def install(python: str, *arguments: str) -> None:
    pip = [python, "-m", "pip", "--quiet", "--disable-pip-version-check", "install"]
    subprocess.run([*pip, "--prefer-binary", *arguments], check=True)


def enter_environment() -> None:
    """Installs the peers, and runs this script again beside them."""
    folder = ROOT / "target" / "bench-venv"
    python = folder / "bin" / "python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    install(str(python), *PACKAGES)
    os.execv(python, [str(python), *sys.argv])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--rows", default="", help="only the ratios whose names hold this text")
    arguments = parser.parse_args()
    parts = arguments.parts or PARTS
    if not set(parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if not all(map(find_spec, PACKAGES)):
        enter_environment()
    if "python" in parts:
        package = str(ROOT / "target" / "bench-package")
        install(sys.executable, "--upgrade", "--no-deps", "--target", package, str(ROOT))
        sys.path.insert(0, package)
    # NumPy reads these when it is imported.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

    from comparison import commands, extras, plot, product, tables

    programs = product.Programs.build(ROOT)
    runs: dict[str, Callable[[], None]] = {
        "ratios": lambda: tables.ratios(programs, arguments.rows),
        "steady": lambda: extras.steady(programs),
        "extras": lambda: extras.gradients_and_pulses(programs),
        "output": lambda: commands.output(programs),
        "scaling": lambda: commands.scaling(programs),
        "python": tables.python,
        "plot": lambda: plot.time_against_period(programs, ROOT / "target" / "speed.png"),
    }
    print(tables.machine())
    for part in parts:
        print()
        runs[part]()


if __name__ == "__main__":
    main()
