"""Cases, and the properties of their gases."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native, _ron
from ._types import Array, Kernel, Path
from ._warnings import warn


@dataclass(frozen=True, eq=False)
class Properties:
    """A mixture's transport coefficients by Chapman-Enskog theory, in the order of its species."""

    species: list[str]
    fractions: Array
    """Mole fractions."""
    temperature: float
    """K."""
    pressure: float
    """101325 Pa, to which `diffusion` is inversely proportional."""
    viscosity: float
    """Pa s."""
    conductivity: float
    """W/(m K), once diffusion has ceased."""
    diffusion: Array
    """The Maxwell-Stefan coefficients in m²/s, with self-diffusion on the diagonal."""
    thermal_diffusion_factor: Array
    """Positive at [i, j] if species i gathers on the cold side."""


class Case:
    """A checked description of one flow, made by `load`, `from_dict` or `from_ron`.

    A fault in it raises `InputError`, and a doubt issues a `BoltzmixWarning`.
    """

    def __init__(self, native: _native.Case) -> None:
        if not isinstance(native, _native.Case):
            raise TypeError("a case is made by Case.load, Case.from_dict or Case.from_ron")
        self._native = native

    @classmethod
    def _checked(cls, native: _native.Case) -> Case:
        warn(native.warnings())
        return cls(native)

    @classmethod
    def load(cls, source: Path, overrides: Mapping[str, object] | None = None) -> Case:
        """Read a case file or, if there is no such file, the built-in case of that name.

        `overrides` changes values as `replace` does, before the case is checked.
        """
        return cls._checked(_native.Case.load(os.fspath(source), _ron.overrides(overrides)))

    @classmethod
    def from_dict(cls, fields: Mapping[str, object], *, kernel: Kernel | None = None) -> Case:
        """Check a dict with the fields of a case file.

        A variant such as `Wall(temperature: 300)` is `{"type": "Wall", "temperature": 300}` or
        `{"Wall": {"temperature": 300}}`, and one with no fields is its name. `None` leaves a field
        out. `kernel` is that of `from_ron`.
        """
        return cls.from_ron(_ron.spell(fields), kernel=kernel)

    @classmethod
    def from_ron(cls, text: str, *, kernel: Kernel | None = None) -> Case:
        """Check the text of a case file. Files that it names are found from the working directory.

        `kernel(i, j, speed, cos_chi)` replaces the model of collisions. It is the relative speed
        times the differential cross-section of the species i <= j, in m³/s per steradian.
        """
        return cls._checked(_native.Case.from_ron(text, kernel))

    def replace(self, overrides: Mapping[str, object]) -> Case:
        """A copy with other values at dotted paths, such as `{"initial.knudsen": 0.1}`.

        The paths are those of `--set`. A value is as in `from_dict`, or text as `--set` takes it.
        The copy holds the meshes and tables that this case read, unless a value names a file anew.
        """
        return self._checked(self._native.replace(_ron.overrides(overrides)))

    @property
    def name(self) -> str:
        """The stem of its file, or its built-in name."""
        return self._native.name()

    @property
    def title(self) -> str:
        """Its title, or else its name."""
        return self._native.title()

    @property
    def species(self) -> list[str]:
        """The names of its species."""
        return self._native.species()

    def properties(self, temperature: float) -> Properties:
        """The transport coefficients of the initial mixture, at a temperature in kelvin."""
        fields: dict[str, Any] = json.loads(self._native.properties(temperature))
        warn(fields.pop("warnings"))
        for name in ["fractions", "diffusion", "thermal_diffusion_factor"]:
            fields[name] = np.array(fields[name], dtype=np.float64)
        return Properties(**fields)

    def __repr__(self) -> str:
        return f"<boltzmix.Case {self.title!r} of {', '.join(self.species)}>"

    def __getstate__(self) -> str:
        return self._native.to_json()

    def __setstate__(self, state: str) -> None:
        self._native = _native.Case.from_json(state)


def cases() -> dict[str, str]:
    """The title of each built-in case, by its name."""
    return dict(_native.Case.builtins())
