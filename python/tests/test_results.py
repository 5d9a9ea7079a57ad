"""Arrays, summaries and folders."""

import json
import pathlib
import pickle
from collections.abc import Callable
from subprocess import CompletedProcess

import numpy as np
import pytest

import boltzmix
from boltzmix import BoltzmixWarning, Case, InputError, Solution

Program = Callable[..., CompletedProcess[str]]


def assert_like_the_files(solution: Solution, folder: str) -> None:
    summary = json.loads(pathlib.Path(folder, "summary.json").read_text())
    assert {**solution.summary, "timings": None} == {**summary, "timings": None}
    for name in ["profiles", "coefficients"]:
        table = np.genfromtxt(f"{folder}/{name}.csv", delimiter=",", names=True)
        assert list(getattr(solution, name)) == list(table.dtype.names)
        for column, values in getattr(solution, name).items():
            np.testing.assert_array_equal(values, table[column])


def test_a_solution_is_what_the_program_writes(program: Program) -> None:
    printed = program("run", "f-01", "--device", "cpu", "--out", "out").stdout
    solution = boltzmix.solve(Case.load("f-01"), device="cpu")
    assert solution.summary["status"] == solution.status == "converged"
    assert_like_the_files(solution, "out")
    assert printed == f"{Solution.load('out')}\nresults in out\n"


def test_a_transient_has_every_snapshot(transient: Case, program: Program) -> None:
    with pytest.warns(BoltzmixWarning, match="not estimated"):
        solution = boltzmix.solve(transient, "cpu", out="out")
    assert [flow.time for flow in solution.snapshots] == [0, 5e-7, 1e-6]
    assert_like_the_files(solution, "out")
    assert program("export", "out", "--snapshot", "1").returncode == 0
    loads = np.genfromtxt("out/loads.csv", delimiter=",", names=True)
    assert loads.size == solution.summary["iterations"]
    assert list(solution.load_history) == list(loads.dtype.names)
    np.testing.assert_array_equal(solution.load_history["right_heat_Ar"], loads["right_heat_Ar"])


def test_saving_replaces_a_result_only_by_force(steady: Solution) -> None:
    steady.save("out")
    with pytest.raises(FileExistsError, match="force=True"):
        steady.save("out")
    steady.save("out", force=True)
    assert_like_the_files(pickle.loads(pickle.dumps(Solution.load("out"))), "out")
    with pytest.raises(FileNotFoundError):
        Solution.load("nowhere")
    with pytest.raises(InputError, match="not a boltzmix checkpoint"):
        Solution.load("out/summary.json")


def test_f_has_the_moments_of_the_profiles(steady: Solution) -> None:
    # In the elements at the walls, f takes in what those emit.
    x = np.array([[3.5e-4, 5e-4, 6e-4]])
    f, moments = steady.distribution("Ar", x), steady.probe(x)
    np.testing.assert_allclose(f.f.sum(axis=(2, 3, 4)) * f.cell, moments["n_Ar"], rtol=1e-9)
    mass = moments["rho"] / moments["n"]
    pressure = np.einsum("abijk,i->ab", f.f, f.vx**2) * f.cell * mass
    np.testing.assert_allclose(pressure, moments["Pxx"], rtol=1e-6)
    np.testing.assert_array_equal(steady.distribution("Ar", 5e-4).f, f.f[0, 1])


@pytest.mark.parametrize(
    ("species", "x", "cause"),
    [
        ("Xe", 0, "only Ar"),
        ("Ar", 0.5, "no gas"),
        ("Ar", None, "needs x"),
        ("Ar", np.nan, "finite"),
    ],
)
def test_f_is_refused_where_there_is_none(
    steady: Solution, species: str, x: float, cause: str
) -> None:
    with pytest.raises(InputError, match=cause):
        steady.distribution(species, x)


def test_the_fields_of_a_plane_region_cover_it() -> None:
    walls = dict.fromkeys(["left", "right", "bottom", "top"], "Wall")
    case = Case.from_dict(
        {
            "gas": {"model": "Vss", "species": [{"name": "Ar"}]},
            "domain": {"type": "Rectangle", "width": 2e-3, "height": 1e-3, **walls},
            "initial": {"density": "1e20 * (1 + 100*x + 300*y)", "temperature": 300},
            "solve": {"type": "Transient", "end": 1e-7},
            "numerics": {"points": 12, "radial": 4, "elements": 2, "nodes": 2},
        }
    )
    start = boltzmix.Solver(case, "cpu").solution()
    x, y, n = (start.fields[name] for name in "xyn")
    np.testing.assert_allclose(n, 1e20 * (1 + 100 * x + 300 * y), rtol=1e-6)
    corners = (x + 1j * y)[start.triangles]
    sides = corners[:, 1:] - corners[:, :1]
    assert (sides[:, 0].conj() * sides[:, 1]).imag.sum() / 2 == pytest.approx(2e-6, rel=1e-9)

    with pytest.warns(BoltzmixWarning, match="1 of 2 points"):
        np.testing.assert_allclose(
            start.probe(1e-3, [5e-4, 2e-3])["n"], [1.25e20, np.nan], rtol=1e-6
        )
    f = start.distribution("Ar", 1e-3, 5e-4)
    assert f.f.sum() * f.cell == pytest.approx(1.25e20, rel=1e-6)
    with pytest.raises(InputError, match="x and y"):
        start.probe(1e-3)


def test_the_bare_operator_relaxes_a_stress_at_its_exact_rate() -> None:
    operator = boltzmix.CollisionOperator(
        1, 6, lambda *_: 1 / (4 * np.pi), cutoff=5.5, device="cpu"
    )
    v = operator.velocities[0]
    x, y, z = np.meshgrid(v, v, v, indexing="ij")
    f = np.exp(-(x**2) / 1.2 - y**2 / 0.8 - z**2)
    rate = (operator(f) * (x**2 - y**2)).sum() / (f * (x**2 - y**2)).sum()
    # Maxwell molecules with a kernel of unit integral relax it at half the density.
    assert rate == pytest.approx(-0.5 * f.sum() * (v[1] - v[0]) ** 3, rel=2e-3)
    with pytest.raises(InputError, match="shape"):
        operator(f.ravel())
    with pytest.raises(InputError, match="points must be one of"):
        boltzmix.CollisionOperator([1, 2], 6, lambda *_: 1, points=10, device="cpu")


def test_draw_writes_what_the_program_does(steady: Solution, program: Program) -> None:
    steady.save("out")
    figure = "--side-by-side --shared-scale --thermal --temperature 310 --size 900x700"
    for options, arguments in [
        (
            f"--x 0,5e-4 --plane vx-vz --log --range 1e-4,0.2 {figure}",
            dict(x=np.array([0, 5e-4]), plane="vx-vz", log=True, range=(1e-4, 0.2))
            | dict(side_by_side=True, shared_scale=True, thermal=True, temperature=310)
            | dict(size=(900, 700)),
        ),
        (
            "--x 0 --cut vy=0,200 --departure-range 1e11 --size 600",
            dict(x=0, cut="vy", cut_at=[0, 200], departure_range=1e11, size=600),
        ),
    ]:
        printed = program("slice", "out", *options.split()).stdout.split()
        written = {pathlib.Path(path): pathlib.Path(path).read_bytes() for path in printed}
        for path in written:
            path.unlink()
        paths = boltzmix.draw("out", "Ar", **arguments)
        assert paths
        assert {path: path.read_bytes() for path in paths} == written


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"plane": "xy"}, "the planes are"),
        ({"range": (2, 1)}, "the lower first"),
        ({"range": 1}, "two numbers"),
        ({"size": -5}, "pixels"),
        ({"size": (800, 10)}, "from 200 to 8000"),
        ({"temperature": 300}, "thermal=True"),
        ({"cut_at": 0}, "needs cut"),
        ({"cut": "vz"}, "not a coordinate"),
        ({"snapshot": -1}, "counted from 0"),
        ({"x": "left"}, "must be numbers"),
    ],
)
def test_draw_refuses_bad_values_before_it_reads(arguments: dict[str, object], cause: str) -> None:
    with pytest.raises(InputError, match=cause):
        boltzmix.draw("nowhere", **arguments)


def test_a_flow_and_a_loaded_transient_survive_pickling(transient: Case) -> None:
    with pytest.warns(BoltzmixWarning):
        boltzmix.solve(transient, "cpu", out="first")
    loaded = Solution.load("first")
    flow = pickle.loads(pickle.dumps(loaded.snapshots[1]))
    assert flow.time == 5e-7
    np.testing.assert_array_equal(flow.probe(3e-4)["T"], loaded.snapshots[1].probe(3e-4)["T"])
    pickle.loads(pickle.dumps(loaded)).save("copy")
    first, copy = (pathlib.Path(own, "snapshot-001.bin").read_bytes() for own in ["first", "copy"])
    assert first == copy


def test_a_missed_accuracy_is_not_solved(gap: Case) -> None:
    with pytest.warns(BoltzmixWarning, match="accuracy wanted"):
        solution = boltzmix.solve(gap.replace({"numerics": {"points": 8, "accuracy": 0.01}}), "cpu")
    assert solution.status == "inaccurate"
    assert not solution.is_solved
