"""The names of the formats, and their file extensions."""

from __future__ import annotations

from pathlib import PurePath

from treespecies.errors import InputError

_BOTH_WAYS = (
    *("newick", "json", "jsonl", "graphml", "sparse6", "graph6", "levels", "parents", "csv"),
    *("edges", "brackets", "shape"),
)
READABLE = (*_BOTH_WAYS, "nexus", "gml", "dot")
WRITABLE = (*_BOTH_WAYS, "table", "latex")

_ALIASES = {
    **dict.fromkeys(("nwk", "nw", "tre", "tree", "trees", "nhx"), "newick"),
    **dict.fromkeys(("nex", "nxs"), "nexus"),
    "edgelist": "edges",
    "gv": "dot",
    "ndjson": "jsonl",
    "node-link": "json",
    "xml": "graphml",
    "tex": "latex",
    "s6": "sparse6",
    "g6": "graph6",
}


def checked_format(name: str, allowed: tuple[str, ...]) -> str:
    word = str(name).lower()
    if (word := _ALIASES.get(word, word)) not in allowed:
        raise InputError(f"the format must be one of {', '.join(allowed)}; not {name!r}")
    return word


def format_of_extension(name: str) -> str | None:
    extension = PurePath(name.lower().removesuffix(".gz")).suffix[1:]
    extension = _ALIASES.get(extension, extension)
    return extension if extension in READABLE or extension in WRITABLE else None
