"""Cases that take a moment, and the program to compare with."""

import os
import shutil
import subprocess
from collections.abc import Callable

import pytest

import boltzmix


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path: os.PathLike[str], monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def program() -> Callable[..., subprocess.CompletedProcess[str]]:
    path = os.environ.get("BOLTZMIX_PROGRAM") or shutil.which("boltzmix")
    assert path, "set BOLTZMIX_PROGRAM to the program, as scripts/test-python does"
    return lambda *words: subprocess.run([path, *words], capture_output=True, text=True)


@pytest.fixture(scope="session")
def gap() -> boltzmix.Case:
    walls = {"left": "Wall", "right": {"type": "Wall", "temperature": 320}}
    return boltzmix.Case.from_dict(
        {
            "gas": {"model": "Vss", "species": [{"name": "Ar"}]},
            "domain": {"type": "Slab", "length": 1e-3, **walls},
            "initial": {"knudsen": 1, "temperature": 300},
        }
    )


@pytest.fixture(scope="session")
def steady(gap: boltzmix.Case) -> boltzmix.Solution:
    return boltzmix.solve(gap, "cpu")


@pytest.fixture(scope="session")
def transient(gap: boltzmix.Case) -> boltzmix.Case:
    """It has no error estimate, and warns of that."""
    return gap.replace(
        {
            "solve": {"Transient": {"end": 1e-6, "snapshots": [0, 5e-7], "scheme": "Explicit"}},
            "numerics": {"points": 12, "radial": 4, "elements": 2, "nodes": 3, "estimate": False},
        }
    )
