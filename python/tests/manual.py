"""Runs the code of docs/python.md. As a script, it times that page's fit, warm and cold."""

import pathlib
import re
import time
from typing import Any
from unittest import mock

import boltzmix

PAGE = pathlib.Path(__file__).resolve().parents[2] / "docs" / "python.md"
BLOCKS: list[str] = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
[FIT] = [block for block in BLOCKS if "least_squares" in block]


def run_fit(*, is_warm: bool) -> tuple[float, list[boltzmix.Solution]]:
    """The fitted coefficient, and every solution on the way."""
    solve, solutions, names = boltzmix.solve, [], {}

    def recorded(case: boltzmix.Case, start: Any) -> boltzmix.Solution:
        solutions.append(solve(case, "cpu", start=start if is_warm else None))
        return solutions[-1]

    with mock.patch("boltzmix.solve", recorded):
        exec(FIT, names)
    return names["fit"].x[0], solutions


if __name__ == "__main__":
    # The first fit pays for the imports and the tables of the gas.
    for is_warm in [True] + [True, False] * 3:
        wall, processor = time.perf_counter(), time.process_time()
        solves = len(run_fit(is_warm=is_warm)[1])
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        kind = "warm" if is_warm else "cold"
        print(f"{kind}: {solves} solves in {wall:.2f} s, and {processor:.2f} s of CPU")
