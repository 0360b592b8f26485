"""What each format cannot hold, and so refuses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from treespecies.errors import InputError
from treespecies.families.request import Request
from treespecies.structures.access import Structure, is_colored
from treespecies.structures.canonical.skeleton import has_unit_sizes
from treespecies.structures.forest import Forest
from treespecies.structures.tree import CompositeGraph, RootedTree

# The formats that hold neither sizes nor colours, and what else each cannot hold.
_CANNOT_HOLD = {
    **dict.fromkeys(("sparse6", "graph6"), "roots"),
    **dict.fromkeys(("levels", "parents", "brackets"), "forests"),
    "edges": "a forest that is empty or has a lone node",
    "shape": None,
}
_WAYS_TO_DROP = {
    "colours": ", or drop them with uncolored(), or with --labels ignore in convert",
    "sizes": "; or take a family with sizes=1 (--sizes 1); or drop the sizes with "
    "from_networkx(tree, size=None), or --labels ignore in convert",
}


def checked(structures: Iterable[Any], format: str) -> Iterator[Structure]:
    limited = format in _CANNOT_HOLD
    for structure in structures:
        if not isinstance(structure, CompositeGraph):
            raise TypeError(
                f"expected a Tree, RootedTree or Forest, not {type(structure).__name__}"
            )
        if limited and (lost := _lost(structure, format)):
            raise InputError(
                f"{format} cannot hold {lost}, so {structure!s:.60} would change; "
                f"use newick, json or graphml{_WAYS_TO_DROP.get(lost, '')}"
            )
        yield structure  # type: ignore[misc]


def _lost(structure: CompositeGraph, format: str) -> str | None:
    """What a format without sizes would lose of a structure."""
    if not has_unit_sizes(str(structure)):
        return "colours" if is_colored(structure) else "sizes"
    lacking = _CANNOT_HOLD[format]
    if lacking == "roots":
        return lacking if isinstance(structure, RootedTree) else None
    if not isinstance(structure, Forest):
        return None
    # The trees of a forest are in ascending order, so a lone node comes first.
    return None if format == "edges" and str(structure).startswith("(") else lacking


def holds_all(request: Request, format: str) -> bool:
    """Whether the description of a family shows that no member will be refused."""
    if format not in _CANNOT_HOLD:
        return True
    rule, kind = request.finite_rule, request.kind
    if rule.colors or list(rule.sizes.up_to(request.total_sizes[-1] + kind.shift)) != [1]:
        return False
    if _CANNOT_HOLD[format] == "roots":
        return not kind.is_rooted
    if format == "edges" and (kind.shift or 0 not in rule.degrees):
        return True
    return not kind.is_forest or format == "shape"
