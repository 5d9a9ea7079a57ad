"""The types that several modules share."""

from collections.abc import Callable
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | PathLike[str]
Kernel: TypeAlias = Callable[[int, int, float, float], float]
