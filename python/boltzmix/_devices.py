"""What to compute on."""

import contextlib
import functools
import os
import sys
from collections.abc import Iterator

from . import _native
from ._warnings import warn


def devices() -> list[str]:
    """The names that `device` takes besides "auto" and "gpu": each adapter's, and "cpu"."""
    with _hushed_drivers():
        return [*_native.Device.adapters(), "cpu"]


@functools.cache
def open_device(name: str) -> _native.Device:
    """A device that gives right answers. It stays open, and keeps its compiled shaders."""
    if name.lower() == "cpu":
        return _native.Device(name)
    with _hushed_drivers():
        device = _native.Device(name)
    fault = device.fault()
    if fault is None:
        return device
    if name.lower() != "auto":
        raise _native.DeviceError(f'{fault}; use device="cpu"')
    warn([f"{fault}; using the CPU backend"])
    return _native.Device("cpu")


@contextlib.contextmanager
def _hushed_drivers() -> Iterator[None]:
    """Keep Mesa from complaining that a machine with no desktop has no Wayland display."""
    if sys.platform != "linux" or {"XDG_RUNTIME_DIR", "WAYLAND_DISPLAY"} & os.environ.keys():
        yield
        return
    os.environ["WAYLAND_DISPLAY"] = os.devnull
    try:
        yield
    finally:
        os.environ.pop("WAYLAND_DISPLAY", None)
