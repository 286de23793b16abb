"""How far each workload is from the machine's arithmetic limit. Needs valgrind and objdump."""

import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from .product import Programs
from .tables import duration, header, row
from .workloads import SIDE, WORKLOADS

OPERATION = re.compile(
    r"\s*([0-9a-f]+):\s+v?(?:add|sub|mul|div|sqrt|min|max|fn?m(?:add|sub)\d+)([sp])d\s+(.*)"
)
MAP_ROWS = 16


def peak_rate() -> float:
    """Multiply-adds a second in a large matrix product, which comes close to the limit."""
    size, times = 1500, []
    matrix = np.ones((size, size))
    other = matrix.copy()
    for _ in range(5):
        clock = time.perf_counter()
        np.matmul(matrix, other)
        times.append(time.perf_counter() - clock)
    return size**3 / min(times)


def lanes_by_address(program: str) -> dict[int, int]:
    """How many f64 lanes each arithmetic instruction of the program works on."""
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", program], text=True)
    found = (OPERATION.match(line) for line in listing.splitlines())
    return {int(m[1], 16): 1 if m[2] == "s" else 4 if "ymm" in m[3] else 2 for m in found if m}


def count(command: list[str]) -> tuple[int, int]:
    """The f64 operations (a multiply-add is one) and the instructions that a command executes."""
    with tempfile.NamedTemporaryFile("r") as profile:
        flags = "--tool=callgrind --dump-instr=yes --compress-pos=no --compress-strings=no"
        run = ["valgrind", *flags.split(), f"--callgrind-out-file={profile.name}", *command]
        subprocess.run(run, check=True, capture_output=True)
        lines = iter(profile.read().splitlines())
    lanes, inside, operations, instructions = lanes_by_address(command[0]), False, 0, 0
    for line in lines:
        if line.startswith("ob="):
            inside = Path(line[3:]).name == Path(command[0]).name
        elif line.startswith("calls="):
            next(lines)  # The cost of the callee, which has lines of its own.
        elif line.startswith("0x"):
            address, _, executed = line.split()
            instructions += int(executed)
            operations += int(executed) * lanes.get(int(address, 16), 0) * inside
    return operations, instructions


def table(programs: Programs) -> None:
    if not (shutil.which("valgrind") and shutil.which("objdump")):
        print("Counting operations needs valgrind and objdump.")
        return
    peak = peak_rate()
    print(f"The limit is {peak / 1e9:.1f} operations a nanosecond.\n")
    header("work", "operations a point", "instructions", "time at the limit", "time taken / that")
    for work in WORKLOADS:
        if work.is_map:
            command = programs.map_command(work.start, True, 1, MAP_ROWS)
            with tempfile.TemporaryDirectory() as folder:
                counts = np.array(count([*command, f"--output={folder}/map.npy"]))
            counts = counts / (MAP_ROWS * SIDE)
        else:
            once, twice = (np.array(count(programs.sweep_command(work, True, n))) for n in (1, 2))
            counts = (twice - once) / work.count
        least = counts[0] / peak
        ratio = programs.timing(work).seconds / least
        row(work.name, f"{counts[0]:.0f}", f"{counts[1]:.0f}", duration(least), f"{ratio:.1f}")
