"""What to compute on."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Iterator

from . import _native
from ._warnings import warn


def devices() -> list[str]:
    """The names that `device` takes besides "auto" and "gpu": each adapter's, and "cpu"."""
    with _hushed_drivers():
        return [*_native.Device.adapters(), "cpu"]


def open_device(name: str, case: _native.Case | None = None) -> _native.Device:
    """A device that gives right answers; for "auto", the fastest for a case or a typical one."""
    with _hushed_drivers():
        if name.lower() == "auto":
            name, doubts = _native.Device.fastest(case)
            warn(doubts)
        return _open_once(name)


@functools.cache
def _open_once(name: str) -> _native.Device:
    """It stays open, and keeps its compiled shaders."""
    device = _native.Device(name)
    if (fault := device.fault()) is not None:
        raise _native.DeviceError(f'{fault}; use device="cpu"')
    return device


@contextlib.contextmanager
def _hushed_drivers() -> Iterator[None]:
    """Keep Mesa from complaining that a machine with no desktop has no Wayland display."""
    has_display = "XDG_RUNTIME_DIR" in os.environ or "WAYLAND_DISPLAY" in os.environ
    # Another thread may be reading the environment.
    if sys.platform != "linux" or has_display or threading.active_count() > 1:
        yield
        return
    os.environ["WAYLAND_DISPLAY"] = os.devnull
    try:
        yield
    finally:
        os.environ.pop("WAYLAND_DISPLAY", None)
