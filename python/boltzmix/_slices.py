"""Pictures and line cuts of the distribution function."""

from __future__ import annotations

import pathlib
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._types import Path


def draw(
    folder: Path,
    species: str | Sequence[str] = (),
    x: ArrayLike = (),
    y: ArrayLike = (),
    *,
    snapshot: int | None = None,
    plane: Literal["vx-vy", "vx-vz", "vy-vz", "x-vx"] = "vx-vy",
    log: bool = False,
    range: ArrayLike | None = None,
    departure_range: float | None = None,
    shared_scale: bool = False,
    side_by_side: bool = False,
    thermal: bool = False,
    temperature: float | None = None,
    size: int | tuple[int, int] | None = None,
    cut: Literal["vx", "vy", "vz", "x"] | None = None,
    cut_at: ArrayLike = (),
) -> list[pathlib.Path]:
    """Write pictures of f into a result folder, as `boltzmix slice` does, and return their paths.

    Ranges and cuts are in the units of the axes. Errors name an argument by the program's option.

    Args:
        folder: A result folder, from `solve(out=…)`, `Solution.save` or the program.
        species: One name or several; by default all.
        x: Places in metres; by default those of the run's own pictures.
        y: Their y, in a plane region. A single x or y goes with all of the other.
        snapshot: A transient's snapshot, counted from 0; by default the last state.
        plane: The plane through phase space.
        log: Whether f is on a logarithmic scale.
        range: The two ends of the scale of f.
        departure_range: The upper end of the scale of its departure from equilibrium.
        shared_scale: Whether all places of a species have the same scales.
        side_by_side: Whether all places of a species are in one picture.
        thermal: Whether velocities are in units of c₀ = √(2kT₀/m), and f in n₀/c₀³.
        temperature: T₀ in kelvin; by default the initial temperature.
        size: The width in pixels, or the width and the height.
        cut: In place of colour maps, write a picture and a CSV file of the lines on which this
            coordinate of the plane is constant.
        cut_at: Its values on those lines; by default that of the mean velocity.
    """
    values = _numbers("cut_at", cut_at)
    if values and cut is None:
        raise _native.InputError("cut_at needs cut, the coordinate that has those values")
    if temperature is not None and not thermal:
        raise _native.InputError("temperature defines thermal units, and needs thermal=True")
    if snapshot is not None and snapshot < 0:
        raise _native.InputError(f"there is no snapshot {snapshot}: they are counted from 0")
    ends = None if range is None else _numbers("range", range)
    if ends is not None and len(ends) != 2:
        raise _native.InputError(f"range must be two numbers, the lower first, not {range!r}")
    slices = _native.Slices(
        {
            "plane": plane,
            "log": log,
            "range": ends,
            "departure_range": departure_range,
            "shared_scale": shared_scale,
            "side_by_side": side_by_side,
            "thermal": thermal,
            "temperature": temperature,
            "size": None if size is None else _sides(size),
            "cut": None if cut is None else (cut, values),
        }
    )
    names = [species] if isinstance(species, str) else list(species)
    return slices.draw(folder, snapshot, names, _numbers("x", x), _numbers("y", y))


def _numbers(name: str, values: ArrayLike) -> list[float]:
    try:
        return [float(value) for value in np.asarray(values, np.float64).ravel()]
    except (TypeError, ValueError):
        raise _native.InputError(f"{name} must be numbers, not {values!r}") from None


def _sides(size: ArrayLike) -> tuple[int, int | None]:
    sides = _numbers("size", size)
    if len(sides) not in (1, 2) or not all(own.is_integer() and 0 <= own < 2**32 for own in sides):
        raise _native.InputError(f"size must be one or two whole numbers of pixels, not {size!r}")
    return int(sides[0]), int(sides[1]) if len(sides) == 2 else None
