"""Cases, their errors and their gases."""

import json
import pathlib
import pickle
from collections.abc import Callable
from subprocess import CompletedProcess

import numpy as np
import pytest

import boltzmix
from boltzmix import Case, InputError

Program = Callable[..., CompletedProcess[str]]
NAME = 'é "3"\\'


def meaning(case: Case) -> dict[str, object]:
    fields = json.loads(case.__getstate__())
    return {key: fields[key] for key in fields.keys() - {"input", "name", "title"}}


def test_a_dict_means_what_its_file_does() -> None:
    wall = {"temperature": "300 + 1e6*t", "velocity": np.array([0, 5, 0]), "sticking": None}
    from_dict = Case.from_dict(
        {
            "gas": {"species": ({"name": NAME, "element": "He"}, {"name": "Xe"})},
            "domain": {
                "Slab": {
                    "length": np.float64(1e-3),
                    "left": "Specular",
                    "right": {"type": "Wall", **wall},
                }
            },
            "initial": {
                "pressure": 5,
                "fractions": {NAME: 0.25, "Xe": 0.75},
                "temperature": np.int64(300),
            },
            "solve": {"type": "Transient", "end": 1e-6, "snapshots": np.linspace(0, 1e-6, 3)},
            "numerics": {"estimate": np.False_},
            "output": {},
        }
    )
    from_text = Case.from_ron(r"""(
        gas: (species: [(name: "é \"3\"\\", element: "He"), (name: "Xe")]),
        domain: Slab(length: 1e-3, left: Specular,
            right: Wall(temperature: "300 + 1e6*t", velocity: (0, 5, 0))),
        initial: (pressure: 5, fractions: {"é \"3\"\\": 0.25, "Xe": 0.75}, temperature: 300),
        solve: Transient(end: 1e-6, snapshots: [0, 5e-7]), numerics: (estimate: false))""")
    assert (
        meaning(from_dict) == meaning(from_text) == meaning(pickle.loads(pickle.dumps(from_dict)))
    )
    assert from_dict.species == [NAME, "Xe"]


def test_a_file_a_name_and_overrides_agree(program: Program) -> None:
    path = pathlib.Path("my case.ron")
    path.write_text(program("cases", "c-01").stdout)
    changes = {"initial.knudsen": 2, "domain.left": {"type": "Wall", "accommodation": {"Ar": 0.5}}}
    as_text = {"initial.knudsen": "2", "domain.left": 'Wall(accommodation: {"Ar": 0.5})'}
    assert meaning(Case.load(path, changes)) == meaning(Case.load("c-01").replace(as_text))
    assert meaning(Case.load(path, changes)) != meaning(Case.load(path))
    assert (Case.load(path).name, Case.load(path).title) == ("my case", boltzmix.cases()["c-01"])


@pytest.mark.parametrize(
    ("source", "changes"),
    [("c-1", {}), ("c-01", {"initial.temperatur": "3"}), ("c-01", {"domain.length": "-1"})],
)
def test_an_error_has_the_programs_message(
    program: Program, source: str, changes: dict[str, str]
) -> None:
    with pytest.raises(InputError) as raised:
        Case.load(source, changes)
    settings = [f"--set={path}={value}" for path, value in changes.items()]
    assert program("check", source, *settings).stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (float("nan"), "`domain.left.temperature`"),
        (-float("inf"), "`domain.left.temperature`"),
        (1j, "`domain.left.temperature` is a complex"),
        ({"Xe": 300}, "unknown species `Xe`"),
    ],
)
def test_a_bad_value_is_named(gap: Case, value: object, cause: str) -> None:
    with pytest.raises(InputError, match=cause):
        gap.replace({"domain.left": {"Wall": {"temperature": value}}})


def test_a_doubt_is_a_warning_at_the_callers_line(gap: Case) -> None:
    with pytest.warns(boltzmix.BoltzmixWarning, match="no effect on a steady run") as caught:
        gap.replace({"output.animation": True})
    assert [warning.filename for warning in caught] == [__file__]


def test_properties_are_the_programs(program: Program) -> None:
    printed = json.loads(program("properties", "he-ar", "--temperature", "500", "--json").stdout)
    properties = Case.load("he-ar").properties(500)
    assert properties.viscosity == printed["viscosity"]
    assert properties.diffusion.tolist() == printed["diffusion"]
    with pytest.raises(InputError, match="temperature"):
        Case.load("he-ar").properties(-1)


def test_a_kernel_of_hard_spheres_has_their_viscosity() -> None:
    mass, diameter, kelvin = 6.6e-26, 3.6e-10, 273
    fields = {
        "gas": {"species": [{"name": "ball", "mass": mass}]},
        "domain": {"type": "Slab", "length": 1e-3, "left": "Wall", "right": "Wall"},
        "initial": {"pressure": 1, "temperature": kelvin},
    }
    case = Case.from_dict(fields, kernel=lambda i, j, speed, cos: speed * diameter**2 / 4)
    # Chapman and Cowling's value, with the factor of Pekeris and Alterman.
    exact = 1.016034 * 5 / 16 * np.sqrt(mass * 1.380649e-23 * kelvin / np.pi) / diameter**2
    assert case.properties(kelvin).viscosity == pytest.approx(exact, rel=1e-4)
    with pytest.raises(ZeroDivisionError):
        Case.from_dict(fields, kernel=lambda i, j, speed, cos: 1 / i)


def test_a_mesh_takes_one_condition_for_the_sides_that_are_left_out() -> None:
    mesh = {"file": pathlib.Path(__file__).parents[2] / "tests/fixtures/meshes/mixed-41.msh"}
    fields = {
        "gas": {"species": [{"name": "Ar"}]},
        "initial": {"knudsen": 1, "temperature": 300},
        "domain": {"Mesh": {**mesh, "scale": 1e-3, "otherwise": {"Wall": {"temperature": 350}}}},
    }
    case = Case.from_dict(fields)
    assert '"names": ["otherwise"]' in json.dumps(meaning(case))
    named = case.replace({"domain.boundaries": {"7": "Specular"}})
    assert '"names": ["7", "otherwise"]' in json.dumps(meaning(named))
    with pytest.raises(InputError, match="`otherwise: Wall`"):
        case.replace({"domain.otherwise": None})
