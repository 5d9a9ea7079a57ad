"""The full Boltzmann equation of rarefied gas mixtures, on any GPU or on the CPU.

    import boltzmix

    solution = boltzmix.solve(boltzmix.Case.load("c-01"))
    solution.summary["status"], solution.profiles["T_Ar"]

All numbers are in SI units.
"""

from ._case import Case, Properties, cases
from ._devices import devices
from ._native import VERSION, DeviceError, InputError
from ._operator import CollisionOperator
from ._progress import Progress
from ._slices import draw
from ._solution import Distribution, Flow, Solution
from ._solver import Solver, solve
from ._warnings import BoltzmixWarning

__version__ = VERSION

__all__ = [
    "BoltzmixWarning",
    "Case",
    "CollisionOperator",
    "DeviceError",
    "Distribution",
    "Flow",
    "InputError",
    "Progress",
    "Properties",
    "Solution",
    "Solver",
    "cases",
    "devices",
    "draw",
    "solve",
]
