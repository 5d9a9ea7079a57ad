"""The solver's doubts as Python warnings."""

import inspect
import os
import warnings
from collections.abc import Iterable

from ._native import printable


class BoltzmixWarning(UserWarning):
    """A doubt about a case or a result, with the setting to change."""


def warn(doubts: Iterable[str]) -> None:
    """Issue each doubt from the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for doubt in doubts:
        warnings.warn(printable(doubt), BoltzmixWarning, stacklevel=level)
