"""Spells Python values as a case file does, so that one reader checks every case."""

import math
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._native import InputError

# The reader refuses far fewer levels. This only stops a dict that holds itself.
MAX_DEPTH = 50


def spell(value: object, path: tuple[str, ...] = ()) -> str:
    """The text of the value at a path of keys. A dict has one entry a line, for errors to quote."""
    if len(path) > MAX_DEPTH:
        raise InputError(f"`{path[0]}` is nested too deeply")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    match value:
        case None:
            return "None"
        case bool():
            return str(value).lower()
        case numbers.Integral():
            return str(int(value))
        case numbers.Real():
            return "NaN" if math.isnan(value) else repr(float(value))
        case str() | os.PathLike():
            return _quote(os.fspath(value))
        case Mapping():
            return _record(value, path)
        case Sequence() if not isinstance(value, bytes):
            items = (spell(item, (*path, str(index))) for index, item in enumerate(value))
            return f"[{', '.join(items)}]"
    raise InputError(
        f"`{'.'.join(path)}` is a {type(value).__name__}, "
        "but a case holds only numbers, text, lists and dicts"
    )


def overrides(changes: Mapping[str, object] | None) -> list[tuple[str, str]]:
    """Each path with its value, as `--set` takes them. Text goes as typed there."""
    return [
        (path, value if isinstance(value, str) else " ".join(_lines(value, path)))
        for path, value in (changes or {}).items()
    ]


def _lines(value: object, path: str) -> list[str]:
    return [line.strip() for line in spell(value, tuple(path.split("."))).split("\n")]


def _record(fields: Mapping[Any, object], path: tuple[str, ...]) -> str:
    variant, entries = _variant(fields, path)
    if variant and not entries:
        return variant
    is_struct = bool(variant) or all(_is_word(key) and key.islower() for key in entries)
    lines = []
    for key, value in entries.items():
        if variant and not _is_word(key):
            raise InputError(f"unknown field `{key}` in `{'.'.join(path)}`")
        text = spell(value, (*path, key)).replace("\n", "\n    ")
        lines.append(f"    {key if is_struct else _quote(key)}: {text},\n")
    opening, closing = "()" if is_struct else "{}"
    return f"{variant}{opening}\n{''.join(lines)}{closing}"


def _variant(fields: Mapping[Any, object], path: tuple[str, ...]) -> tuple[str, dict[str, object]]:
    """The name and the fields of `{"type": "Wall", ...}` or `{"Wall": {...}}`, or no name."""
    entries = {str(key): value for key, value in fields.items()}
    # These keys are a user's names for the boundaries of a mesh.
    if path[-1:] == ("boundaries",):
        return "", entries
    name = entries.get("type")
    if isinstance(name, str) and _is_word(name):
        del entries["type"]
        return name, entries
    match list(entries.items()):
        case [(name, Mapping() as inner)] if _is_word(name) and name[0].isupper():
            return name, {str(key): value for key, value in inner.items()}
    return "", entries


def _is_word(text: str) -> bool:
    return text.isidentifier() and text.isascii()


def _quote(text: str) -> str:
    def escape(letter: str) -> str:
        if letter in '"\\':
            return "\\" + letter
        return letter if letter.isprintable() else f"\\u{{{ord(letter):x}}}"

    return f'"{"".join(map(escape, text))}"'
