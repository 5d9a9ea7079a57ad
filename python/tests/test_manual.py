"""The manual's page and the type stubs tell the truth."""

import ast
import inspect
import pathlib

import pytest
from manual import BLOCKS, FIT, run_fit

from boltzmix import _native


def test_the_fit_finds_the_coefficient_of_its_data_with_few_estimates() -> None:
    coefficient, solutions = run_fit(is_warm=True)
    # The data have a noise of 1 %.
    assert coefficient == pytest.approx(0.35, rel=0.02)
    carried = [own.summary["accuracy"]["carried_over"] is not None for own in solutions]
    assert sum(carried) > len(carried) / 2


def test_the_other_code_of_the_page_runs() -> None:
    names: dict[str, object] = {}
    for block in BLOCKS:
        if block != FIT:
            exec(block, names)
    assert pathlib.Path("results/gap/summary.json").exists()


def test_the_stubs_have_the_modules_classes_methods_and_parameters() -> None:
    stubs = ast.parse(pathlib.Path(_native.__file__).with_name("_native.pyi").read_text())
    classes = [node for node in stubs.body if isinstance(node, ast.ClassDef)]
    functions = [node for node in stubs.body if isinstance(node, ast.FunctionDef)]
    assert {node.name for node in [*classes, *functions]} | {"VERSION"} == set(_native.__all__)
    for node in classes:
        real = getattr(_native, node.name)
        methods = {own.name: own for own in node.body if isinstance(own, ast.FunctionDef)}
        assert methods.keys() - {"__new__"} == {name for name in vars(real) if name[0] != "_"}
        for name, method in methods.items():
            function = real if name == "__new__" else getattr(real, name)
            if callable(function):
                declared = [own.arg for own in method.args.args if own.arg != "cls"]
                assert declared == list(inspect.signature(function).parameters), name
