"""What to compute on."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator

from . import _native
from ._warnings import warn

# A device stays open, and so keeps its compiled shaders.
_opened: dict[str, _native.Device] = {}


def devices() -> list[str]:
    """The names that `device` takes besides "auto" and "gpu": each adapter's, and "cpu"."""
    with _hushed_drivers():
        return [*_native.Device.adapters(), "cpu"]


def open_device(name: str, case: _native.Case | None = None) -> _native.Device:
    """A device that gives right answers; for "auto", the fastest for a case or a typical one."""
    if name.lower() == "auto":
        with _hushed_drivers():
            name, doubts = _native.Device.fastest(case)
        warn(doubts)
        return _named_device(name).with_cpu_fallback()
    device = _named_device(name)
    if doubt := device.doubt(name):
        warn([doubt])
    return device


def _named_device(name: str) -> _native.Device:
    """One that has failed, or that belongs to a parent process, is dropped and opened anew."""
    for key, known in list(_opened.items()):
        if not known.is_usable():
            _opened.pop(key, None)
    if device := _opened.get(name):
        return device
    with _hushed_drivers():
        device = _native.Device(name)
    if fault := device.fault():
        raise _native.DeviceError(f'{fault}; use device="cpu"')
    return _opened.setdefault(name, device)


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
