"""Results as dicts and NumPy arrays."""

from __future__ import annotations

import json
import pathlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._case import Case
from ._types import Array, Path
from ._warnings import warn


@dataclass(frozen=True, eq=False)
class Distribution:
    """One species' distribution function on an even grid of velocities, at some places."""

    f: Array
    """In s³/m⁶. The axes are those of the places, and then vx, vy and vz."""
    vx: Array
    """m/s."""
    vy: Array
    """m/s."""
    vz: Array
    """m/s."""

    @property
    def cell(self) -> float:
        """The volume of one cell of the grid: `f.sum() * cell` at one place is the density."""
        return float(np.prod([axis[1] - axis[0] for axis in (self.vx, self.vy, self.vz)]))


class Flow:
    """The moments of the gas at one time. Its tables are dicts of arrays, by column."""

    def __init__(self, native: _native.Flow, samples: int) -> None:
        self._native, self._samples = native, samples

    @property
    def time(self) -> float | None:
        """In seconds; `None` for a steady state."""
        return self._native.time()

    @cached_property
    def profiles(self) -> dict[str, Array]:
        """The columns of `profiles.csv`; in a plane region, along x through its middle."""
        return _table(self._native.profiles(self._samples))

    @cached_property
    def coefficients(self) -> dict[str, Array]:
        """The columns of `coefficients.csv`."""
        return _table(self._native.coefficients(self._samples))

    @property
    def fields(self) -> dict[str, Array]:
        """`x`, `y` and the moments at the points of `fields.vtu`; in a slab, the `profiles`."""
        return self._triangulation[0]

    @property
    def triangles(self) -> NDArray[np.intp]:
        """The rows of `fields` at the three corners of each triangle; a slab has none."""
        return self._triangulation[1]

    def probe(self, x: ArrayLike, y: ArrayLike | None = None) -> dict[str, Array]:
        """The moments at any places in metres, in the shape that `x` and `y` broadcast to.

        Only a plane region needs `y`. A place outside the gas gives NaN and a warning.
        """
        places = self._places(x, y)
        if outside := self._native.contains(places.tobytes()).count(False):
            warn([f"NaN is given for {outside} of {places.size // 2} points, outside the gas"])
        table = _table(self._native.fields(places.tobytes()))
        return {name: column.reshape(places.shape[:-1]) for name, column in table.items()}

    @cached_property
    def _triangulation(self) -> tuple[dict[str, Array], NDArray[np.intp]]:
        mesh = self._native.triangulation()
        if mesh is None:
            return self.profiles, np.empty((0, 3), np.intp)
        return _table(mesh[0]), np.frombuffer(mesh[1], np.intp).reshape(-1, 3)

    def _places(self, x: ArrayLike | None, y: ArrayLike | None) -> Array:
        """With x and y along the last axis."""
        needed = [x, y][: self._native.dimension()]
        if any(part is None for part in needed):
            raise _native.InputError(
                f"a place in this domain needs {' and '.join('xy'[: len(needed)])}"
            )
        parts = [np.asarray(0 if part is None else part, np.float64) for part in (x, y)]
        places = np.stack(np.broadcast_arrays(*parts), axis=-1)
        if not np.isfinite(places).all():
            raise _native.InputError("places must be finite")
        return places

    def __repr__(self) -> str:
        return f"<boltzmix.Flow {'steady' if self.time is None else f'at {self.time:g} s'}>"

    def __getstate__(self) -> tuple[bytes, int]:
        return self._native.to_bytes(), self._samples

    def __setstate__(self, state: tuple[bytes, int]) -> None:
        self._native, self._samples = _native.Flow.from_bytes(state[0]), state[1]


class Solution:
    """The result of a run, or its state on the way. It prints as the program reports it."""

    def __init__(self, native: _native.Solution) -> None:
        self._native = native

    @classmethod
    def load(cls, path: Path) -> Solution:
        """Read a result folder or a checkpoint file, of this package or of the program."""
        return cls(_native.Solution.load(path))

    def save(self, path: Path, *, force: bool = False) -> None:
        """Write a result folder with a checkpoint, tables and pictures.

        An earlier result there raises `FileExistsError`, or with `force` is replaced. A transient's
        snapshots of f are copied from the folder that it was solved into or loaded from.
        """
        warn(self._native.save(path, force))

    @property
    def case(self) -> Case:
        """The case that was solved."""
        return Case(self._native.case())

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds: the status, the loads on each boundary and their errors."""
        summary: dict[str, Any] = json.loads(self._native.summary())
        return summary

    @property
    def status(
        self,
    ) -> Literal["converged", "finished", "inaccurate", "not_converged", "diverged", "interrupted"]:
        """How the run ended."""
        return self.summary["status"]  # type: ignore[no-any-return]

    @property
    def is_solved(self) -> bool:
        """Whether the run reached its end and its accuracy."""
        return self._native.is_solved()

    @cached_property
    def flow(self) -> Flow:
        """The last state: the steady one, or that at the end of a transient."""
        return self._wrap(self._native.flow())

    @cached_property
    def snapshots(self) -> list[Flow]:
        """The state at each output time so far, and then the last one if it is at none of them."""
        flows = [self._wrap(flow) for flow in self._native.snapshots()]
        return [*(flow for flow in flows if flow.time != self.flow.time), self.flow]

    @cached_property
    def profiles(self) -> dict[str, Array]:
        """The columns of `profiles.csv`. A transient has `t`, and one snapshot after another."""
        return self._joined(lambda flow: flow.profiles)

    @cached_property
    def coefficients(self) -> dict[str, Array]:
        """The same for `coefficients.csv`."""
        return self._joined(lambda flow: flow.coefficients)

    @cached_property
    def load_history(self) -> dict[str, Array]:
        """The columns of `loads.csv`: `t`, and a transient's loads after each time step."""
        return _table(self._native.load_history())

    @property
    def fields(self) -> dict[str, Array]:
        """The `Flow.fields` of the last state."""
        return self.flow.fields

    @property
    def triangles(self) -> NDArray[np.intp]:
        """Their `Flow.triangles`."""
        return self.flow.triangles

    def probe(self, x: ArrayLike, y: ArrayLike | None = None) -> dict[str, Array]:
        """The `Flow.probe` of the last state."""
        return self.flow.probe(x, y)

    def distribution(
        self, species: str, x: ArrayLike | None = None, y: ArrayLike | None = None
    ) -> Distribution:
        """One species' f in the last state, at a place in metres or at an array of them.

        A plane region needs `x` and `y`, a slab `x`, and a homogeneous gas neither.
        """
        places = self.flow._places(x, y)
        inside = self.flow._native.contains(places.tobytes())
        if not (inside and all(inside)):
            stray = places.reshape(-1, 2)[inside.index(False)] if inside else "an empty list"
            raise _native.InputError(f"there is no gas at {stray}; places are in metres")
        found = self._native.distributions(species, places.tobytes())
        if found is None:
            names = ", ".join(self.case.species)
            raise _native.InputError(f"this result has no species `{species}`, only {names}")
        vx, vy, vz = (np.array(axis) for axis in found[0])
        shape = (*places.shape[:-1], vx.size, vy.size, vz.size)
        return Distribution(np.frombuffer(found[1]).reshape(shape), vx, vy, vz)

    def _wrap(self, flow: _native.Flow) -> Flow:
        return Flow(flow, self.summary["case"]["output"]["samples"])

    def _joined(self, table_of: Callable[[Flow], dict[str, Array]]) -> dict[str, Array]:
        if self.flow.time is None:
            return table_of(self.flow)
        tables = [
            {"t": np.full_like(table_of(flow)["x"], flow.time), **table_of(flow)}
            for flow in self.snapshots
        ]
        return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}

    def __str__(self) -> str:
        return self._native.report()

    def __repr__(self) -> str:
        return f"<boltzmix.Solution of {self.case.title!r}, {self.status}>"

    def __getstate__(self) -> tuple[bytes, bytes]:
        return self._native.checkpoint(), self._native.snapshot_files()

    def __setstate__(self, state: tuple[bytes, bytes] | bytes) -> None:
        # A pickle of format 2 is the checkpoint alone.
        checkpoint, files = state if isinstance(state, tuple) else (state, None)
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "pickled")
            path.write_bytes(checkpoint)
            self._native = _native.Solution.restore(path, files)


def _table(columns: list[tuple[str, bytearray]]) -> dict[str, Array]:
    return {name: np.frombuffer(values) for name, values in columns}
