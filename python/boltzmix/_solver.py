"""Solving a case, in one call or step by step."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing

from . import _native
from ._case import Case
from ._devices import open_device
from ._progress import Bar, Progress
from ._solution import Solution
from ._types import Path
from ._warnings import warn


def solve(
    case: Case,
    device: str = "auto",
    *,
    start: Solution | Path | None = None,
    out: Path | None = None,
    force: bool = False,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Solution:
    """Solve a case, refining the numerics that it leaves open until its accuracy is met.

    Other threads run meanwhile, and Ctrl-C stops it. A run that falls short of its goal is no
    error: it issues a `BoltzmixWarning`, and `Solution.status` says how it ended.

    Args:
        case: What to solve.
        device: "auto" (the fastest for the case, and the CPU if a GPU cannot finish it), "cpu",
            "gpu", or part of a name in `devices()`.
        start: An earlier solution or its folder. A steady run takes it as a guess, and a
            transient as its initial state.
        out: A folder for checkpoints, tables and pictures, as `boltzmix run` writes them.
        force: Whether to replace an earlier result there.
        progress: Whether to show a bar, or a function to call after each step. By default a long
            run shows one on a terminal or in a notebook.
    """
    return Solver(case, device, start=start, out=out, force=force).run(progress=progress)


class Solver:
    """A run that can be stepped, stopped and taken up again. Its arguments are those of `solve`.

    Iterating over it takes one step at a time, and yields the `Progress` after each. After a
    `break`, Ctrl-C or `cancel`, another loop or `run` goes on from the last whole step.
    """

    def __init__(
        self,
        case: Case,
        device: str = "auto",
        *,
        start: Solution | Path | None = None,
        out: Path | None = None,
        force: bool = False,
    ) -> None:
        if not isinstance(case, Case):
            raise TypeError(
                f"expected a Case, from Case.load or Case.from_dict, but got {type(case).__name__}"
            )
        if not (start is None or isinstance(start, Solution)):
            start = Solution.load(start)
        self._native = _native.Solver(
            case._native,
            open_device(device, case._native),
            None if start is None else start._native,
            # A paused run must find its folder again, whatever the working directory is by then.
            None if out is None else os.path.abspath(out),
            force,
        )

    @classmethod
    def resume(cls, saved: Solution | Path, device: str = "auto") -> Solver:
        """Go on from a solution, or with the run in a result folder, which is then kept up.

        A run that used up its iterations gets as many again.
        """
        solver = cls.__new__(cls)
        if isinstance(saved, Solution):
            opened = open_device(device, saved._native.case())
            solver._native = _native.Solver.resume(saved._native, opened)
        else:
            path = os.path.abspath(saved)
            solver._native = _native.Solver.resume_folder(path, open_device(device))
        return solver

    def run(self, *, progress: bool | Callable[[Progress], object] | None = None) -> Solution:
        """Step until the run is over or cancelled. `progress` is as for `solve`."""
        case = self._native.case()
        bar = Bar(_native.printable(case.name()), False if callable(progress) else progress)
        observe = progress if callable(progress) else bar.show
        with closing(bar), closing(self._steps(bar.tick)) as steps:
            for state in steps:
                observe(state)
        return self.solution()

    def __iter__(self) -> Iterator[Progress]:
        return self._steps(lambda: None)

    def cancel(self) -> None:
        """End the present `run` or loop, even within a step. Any thread may call this."""
        self._native.cancel()

    def solution(self) -> Solution:
        """The present state, whose status is "interrupted" until the run is over.

        If the run has stopped while it refined, this is its last finished solution.
        """
        return Solution(self._native.solution())

    def _steps(self, tick: Callable[[], object]) -> Generator[Progress, None, None]:
        try:
            warn(self._native.proceed())
            while True:
                fields = self._native.step(tick)
                warn(fields.pop("doubts"))
                state = Progress(**fields)
                if state.event in ("ended", "cancelled"):
                    break
                yield state
        finally:
            doubts = self._native.pause()
        warn([*self._native.warnings(), *doubts])
        yield state
