"""Butcher's notation for rooted trees: τ is a leaf, and [τ,[τ]] or [τ²[τ]] a root on branches.

A subscript, as in [τ₁τ₂]₁, is the colour of its node.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from treespecies.errors import ParseError
from treespecies.formats.building import Builder
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, is_data
from treespecies.limits import NODES
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.newick.tokens import Token

_LEAVES = "τ•"
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_DIGITS = str.maketrans(f"{_SUPERSCRIPTS}₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2, "^{}")
_POWER = rf"[{_SUPERSCRIPTS}]{{1,9}}|\^[0-9]{{1,9}}|\^\{{[0-9]{{1,9}}\}}"
_TOKEN = re.compile(rf"(?P<power>{_POWER})|(?P<node>[{_LEAVES}\]])(?P<color>[₀-₉]*+)|[^\s,]")
_LINE = re.compile(rf'"?[\[\s]*+[{_LEAVES}](?:[{_LEAVES}\[\]\s,₀-₉]|{_POWER})*+"?\s*+(#.*)?')


def evidence(sample: Sample) -> Evidence:
    return MARKED if _LINE.fullmatch(sample.first) else NONE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    """The notation is for rooted trees alone, so those are the default."""
    if builder.kind is None:
        builder = Builder("rooted", builder.labels, builder.color, builder.notes)
    for number, text in filter(is_data, head):
        yield from builder.row(_skeletons(number, text, builder), number)


def _skeletons(line: int, text: str, builder: Builder) -> list[Skeleton]:
    # Julia prints the notation as a string.
    text = re.sub(r'^(\s*)"(.*)"$', r"\1 \2", text.partition("#")[0].rstrip())
    parents: list[int] = []
    colors: list[str] = []
    # The node whose bracket is open, and the branch that a power would repeat.
    node, branch = -1, None
    for token in _TOKEN.finditer(text):
        mark, color = token["node"] or token[0], (token["color"] or "").translate(_DIGITS)
        if mark == "[":
            parents.append(node)
            colors.append("")
            node, branch = len(parents) - 1, None
        elif mark in _LEAVES:
            parents.append(node)
            colors.append(color)
            branch = len(parents) - 1
        elif mark == "]" and node not in (-1, len(parents) - 1):
            colors[node] = color
            node, branch = parents[node], node
        elif token["power"] and branch is not None and int(mark.translate(_DIGITS)):
            _repeat(parents, colors, branch, int(mark.translate(_DIGITS)))
            branch = None
        else:
            raise Token(mark, line, token.start() + 1).error(
                f"{mark!r} is out of place in Butcher's notation, which looks like [τ,[τ]]"
            )
    if node >= 0:
        raise ParseError(f"line {line}: the line ends here, and ']' is missing")
    NODES.check(len(parents))
    roots = [node for node, parent in enumerate(parents) if parent < 0]
    if builder.labels == "colors" and not all(colors):
        raise ParseError(f"line {line}: a node has no subscript to give its colour")
    if builder.labels in (None, "sizes") and any(colors):
        builder.notes.give("the subscripts were dropped; to keep them say --labels colors")
    return [
        Skeleton(
            [1] * (stop - root),
            [-1, *(parent - root for parent in parents[root + 1 : stop])],
            colors[root:stop] if builder.labels == "colors" else None,
        )
        for root, stop in pairwise([*roots, len(parents)])
    ]


def _repeat(parents: list[int], colors: list[str], branch: int, times: int) -> None:
    """Add copies of the last branch, until it stands so many times."""
    if times == 1:
        return  # Even a look at the branch would make nested powers take quadratic time.
    above, *below = parents[branch:]
    NODES.check(branch + times * (len(below) + 1))
    colors += colors[branch:] * (times - 1)
    for _ in range(times - 1):
        shift = len(parents) - branch
        parents += [above, *(parent + shift for parent in below)]


FORMAT = Format(
    "butcher",
    (),
    Holds.ROOTS | Holds.ALL_FORESTS | Holds.ORDER,
    evidence,
    read,
    colors_from="labels",
)
