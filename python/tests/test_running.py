"""Threads, signals, progress and starts."""

import contextlib
import gc
import io
import multiprocessing
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from types import SimpleNamespace

import numpy as np
import pytest

import boltzmix
from boltzmix import BoltzmixWarning, Case, Solution, Solver, _devices

# Only a deadlock takes this long.
PATIENCE = 120


@pytest.fixture
def endless(transient: Case) -> Case:
    return transient.replace({"solve.end": 0.1, "numerics.points": 32, "numerics.radial": 64})


@contextlib.contextmanager
def no_thread_switches() -> Iterator[None]:
    """Another thread then runs only while this one lets go of the GIL."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(10 * PATIENCE)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)


def test_another_thread_runs_meanwhile_and_cancels(endless: Case) -> None:
    solver, has_stepped = Solver(endless, "cpu"), threading.Event()
    other = threading.Thread(target=lambda: has_stepped.wait() and solver.cancel())
    other.start()
    with no_thread_switches():
        stopped = solver.run(progress=lambda state: has_stepped.set())
    other.join()
    assert stopped.status == "interrupted"
    assert next(iter(solver)).event == "iterated"


def test_ctrl_c_stops_a_solve_and_leaves_its_folder(endless: Case) -> None:
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        boltzmix.solve(
            endless, "cpu", out="out", progress=lambda state: timer.ident or timer.start()
        )
    assert Solution.load("out").status == "interrupted"
    # The exception's frames still hold the first solver, but not its lock.
    assert next(iter(Solver.resume("out", "cpu"))).event == "iterated"


def test_a_broken_run_ends_as_an_unbroken_one(transient: Case) -> None:
    solver = Solver(transient, "cpu", out="out")
    for state in solver:
        if state.iterations == 3:
            break
    early = solver.solution()
    solver.cancel()
    with pytest.warns(BoltzmixWarning, match="not estimated"):
        ends = [boltzmix.solve(transient, "cpu"), Solver.resume(early, "cpu").run(), solver.run()]
    for end in [*ends[1:], Solution.load("out")]:
        np.testing.assert_array_equal(end.profiles["T"], ends[0].profiles["T"])


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


@pytest.mark.parametrize("place", ["terminal", "notebook", "log"])
def test_a_bar_shows_where_someone_looks(
    gap: Case, place: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr("boltzmix._progress.SECONDS_BEFORE_BAR", 0)
    monkeypatch.setattr("boltzmix._progress.SECONDS_BETWEEN_BARS", 0)
    if place == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", sys)
    with contextlib.redirect_stderr(Terminal() if place == "terminal" else io.StringIO()) as stderr:
        boltzmix.solve(gap, "cpu")
    for words in ["sweep 2, residual", "estimating the error"]:
        assert (words in stderr.getvalue()) == (place != "log")


def test_a_run_that_falls_short_warns_and_resumes(gap: Case) -> None:
    with pytest.warns(BoltzmixWarning, match="not converged") as caught:
        short = boltzmix.solve(gap.replace({"solve.max_iterations": 4}), "cpu")
    assert (short.status, caught[0].filename) == ("not_converged", __file__)
    assert Solver.resume(short, "cpu").run().status == "converged"


def test_a_start_may_be_a_folder(gap: Case, steady: Solution) -> None:
    steady.save("out")
    warm = boltzmix.solve(gap, "cpu", start="out")
    assert warm.summary["iterations"] < steady.summary["iterations"]
    with pytest.raises(boltzmix.InputError, match="its species are Ar"):
        boltzmix.solve(Case.load("c-01"), "cpu", start=steady)


@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent(gap: Case, steady: Solution) -> None:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        solution = pool.apply_async(boltzmix.solve, (gap, "cpu")).get(PATIENCE)
    np.testing.assert_array_equal(solution.profiles["qx"], steady.profiles["qx"])


def small_operator(device: str) -> boltzmix.CollisionOperator:
    return boltzmix.CollisionOperator(
        [1], 6, lambda *_: 1, points=8, radial=2, sphere=6, degree=0, device=device
    )


@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_a_forked_child_leaves_its_parents_gpu_alone(gap: Case) -> None:
    adapter, f = boltzmix.devices()[0], np.random.default_rng(0).random((8, 8, 8))
    held = [small_operator(adapter), Solver(Case.load("poiseuille"), adapter)]
    rates = held[0](f)

    def child() -> None:
        for use in [lambda: held[0](f), lambda: held[1].run(), lambda: Solver(gap, adapter)]:
            with pytest.raises(boltzmix.DeviceError, match="spawn"):
                use()
        held.clear()
        gc.collect()
        assert boltzmix.devices() == ["cpu"]
        np.testing.assert_allclose(small_operator("auto")(f), rates, atol=1e-4 * abs(rates).max())

    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(PATIENCE)
    assert process.exitcode == 0
    np.testing.assert_array_equal(held[0](f), rates)


def test_a_device_stays_open_until_it_fails(monkeypatch: pytest.MonkeyPatch) -> None:
    first = _devices.open_device("cpu")
    assert _devices.open_device("cpu") is first
    monkeypatch.setitem(_devices._opened, "cpu", SimpleNamespace(is_usable=lambda: False))
    assert _devices.open_device("cpu").is_usable()


def test_gpu_warns_if_it_is_a_software_driver(
    program: Callable[..., subprocess.CompletedProcess[str]],
) -> None:
    best, lines = boltzmix.devices()[0], program("devices").stdout.splitlines()
    is_software = any(best in line and "software, f32" in line for line in lines)
    expected = pytest.warns(BoltzmixWarning, match="a software driver")
    with expected if is_software else contextlib.nullcontext():
        small_operator("gpu")


def test_an_unknown_device_lists_the_known_ones(gap: Case) -> None:
    with pytest.raises(boltzmix.DeviceError) as raised:
        boltzmix.solve(gap, device="abacus")
    assert "; ".join(boltzmix.devices()) in str(raised.value)


@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_a_forked_worker_does_not_keep_its_parents_folder_locked(gap: Case) -> None:
    solver = Solver(gap, "cpu", out="out")
    with multiprocessing.get_context("fork").Pool(1):
        solver.run()
        assert boltzmix.solve(gap, "cpu", out="out", force=True).is_solved


def test_a_worker_that_outlives_its_parent_holds_no_lock(gap: Case) -> None:
    script = """
import os, sys, boltzmix
solver = boltzmix.Solver(boltzmix.Case.load("f-01"), "cpu", out="out")
if os.fork() == 0:
    print("born", flush=True)
    sys.stdin.read()
os._exit(0)
"""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        assert parent.stdout is not None
        assert parent.stdout.readline() == b"born\n"
        parent.wait(PATIENCE)
        assert Solver.resume("out", "cpu").run().is_solved


def test_a_loop_that_is_left_in_a_refinement_has_the_last_finished_solution(gap: Case) -> None:
    solver = Solver(gap.replace({"numerics.accuracy": 1e-3}), "cpu", out="out")
    for state in solver:
        if state.event == "refined":
            break
    for kept in [solver.solution(), Solution.load("out")]:
        assert kept.status == "interrupted"
        assert kept.summary["error_estimate"] > 7e-4
    assert solver.run().summary["error_estimate"] < 7e-4
