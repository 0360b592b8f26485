"""The list of formats. A record loads on first use, so that a command starts quickly."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING

from treespecies.errors import InputError

if TYPE_CHECKING:
    from treespecies.formats.record import Format

# Each module of known/, and whether it reads and writes. The command's help needs to know that
# much without loading networkx.
_MODULES = {
    "newick": "rw",
    "shape": "rw",
    "term": "rw",
    "sparse6": "rw",
    "graph6": "rw",
    "levels": "rw",
    "parents": "rw",
    "edges": "rw",
    "brackets": "rw",
    "parentheses": "rw",
    "json": "rw",
    "jsonl": "rw",
    "csv": "rw",
    "graphml": "rw",
    "smiles": "rw",
    "table": "w",
    "latex": "w",
    "sdf": "r",
    "nexus": "r",
    "gml": "r",
    "dot": "r",
    "matrix": "r",
    "neighbors": "r",
    "listg": "r",
    "butcher": "r",
    "prufer": "r",
    "prufer1": "r",
}
NAMES = tuple(_MODULES)
READABLE = tuple(name for name in NAMES if "r" in _MODULES[name])
WRITABLE = tuple(name for name in NAMES if "w" in _MODULES[name])


@cache
def record_of(name: str) -> Format:
    record: Format = import_module(f"treespecies.formats.known.{name}").FORMAT
    return record


def _called(word: str, names: Iterable[str]) -> Format | None:
    """The one of these formats that has a word as its name or as an extension."""
    if word in names:
        return record_of(word)
    return next((record for record in map(record_of, names) if word in record.extensions), None)


def checked_format(name: str, allowed: tuple[str, ...]) -> Format:
    record = _called(str(name).lower(), allowed)
    if record is None:
        raise InputError(f"the format must be one of {', '.join(allowed)}; not {name!r}")
    return record


def format_of_extension(path: str) -> Format | None:
    extension = PurePath(path.lower().removesuffix(".gz")).suffix[1:]
    return _called(extension, NAMES) if extension else None
