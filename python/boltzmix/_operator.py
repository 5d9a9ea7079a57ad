"""The collision operator on a program's own arrays."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._devices import open_device
from ._types import Array, Kernel


class CollisionOperator:
    """The fast spectral operator Q_i = sum_j Q_ij(f_i, f_j), with no correction, in any units.

    Args:
        masses: Each species' molecular mass.
        half_width: Half the width of the velocity box about zero; one value, or one a species.
        kernel: `kernel(i, j, speed, cos_chi)`, the relative speed times the differential
            cross-section. It is tabulated once, and only for i <= j.
        points: Points along each axis: 8, 12, 16, 24, 32, 48 or 64.
        cutoff: The largest relative speed of a collision; by default the largest half-width.
        radial: Quadrature points in the relative speed, up to 128.
        sphere: Directions: 6, 12, 26, 32, 50, 86, 110, 194, 302 or 434.
        degree: The highest Legendre degree in cos_chi that is kept of the kernel, up to 7.
        device: As for `solve`.
    """

    def __init__(
        self,
        masses: ArrayLike,
        half_width: ArrayLike,
        kernel: Kernel,
        *,
        points: int = 32,
        cutoff: float | None = None,
        radial: int = 16,
        sphere: int = 32,
        degree: int = 7,
        device: str = "auto",
    ) -> None:
        masses = np.ravel(np.asarray(masses, dtype=np.float64))
        widths = np.asarray(half_width, dtype=np.float64)
        settings = {
            "masses": masses.tolist(),
            "half_widths": (widths.ravel() if widths.ndim else widths.repeat(masses.size)).tolist(),
            "points": points,
            "cutoff": widths.max(initial=0) if cutoff is None else cutoff,
            "radial": radial,
            "sphere": sphere,
            "degree": degree,
        }
        self._native = _native.CollisionOperator(settings, kernel, open_device(device))
        self._shape = (masses.size, points, points, points)

    @property
    def velocities(self) -> Array:
        """The velocities along each of the three axes, with the shape (species, points)."""
        return np.array(self._native.axes)

    def __call__(self, f: ArrayLike) -> Array:
        """Q for f, both with the axes (species, vx, vy, vz). One species needs no first axis."""
        f = np.asarray(f, dtype=np.float64)
        if self._shape not in (f.shape, (1, *f.shape)):
            raise _native.InputError(f"f must have the shape {self._shape}, and has {f.shape}")
        return np.frombuffer(self._native.evaluate(f.tobytes())).reshape(f.shape)
