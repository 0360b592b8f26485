"""Butcher's notation for rooted trees: τ is a leaf, and [τ,[τ]] or [τ²[τ]] a root on branches."""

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
_DIGITS = str.maketrans(_SUPERSCRIPTS, "0123456789", "^{}")
_POWER = rf"[{_SUPERSCRIPTS}]{{1,9}}|\^[0-9]{{1,9}}|\^\{{[0-9]{{1,9}}\}}"
_TOKEN = re.compile(rf"(?P<power>{_POWER})|[^\s,]")
_LINE = re.compile(rf"[\[\s]*+[{_LEAVES}](?:[{_LEAVES}\[\]\s,]|{_POWER})*+(#.*)?")


def evidence(sample: Sample) -> Evidence:
    return MARKED if _LINE.fullmatch(sample.first) else NONE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    """The notation is for rooted trees alone, so those are the default."""
    if builder.kind is None:
        builder = Builder("rooted", builder.labels, builder.color, builder.notes)
    for number, text in filter(is_data, head):
        yield from builder.row(_skeletons(number, text.partition("#")[0]), number)


def _skeletons(line: int, text: str) -> list[Skeleton]:
    parents: list[int] = []
    # The node whose bracket is open, and the branch that a power would repeat.
    node, branch = -1, None
    for token in _TOKEN.finditer(text):
        mark = token[0]
        if mark == "[":
            parents.append(node)
            node, branch = len(parents) - 1, None
        elif mark in _LEAVES:
            parents.append(node)
            branch = len(parents) - 1
        elif mark == "]" and node not in (-1, len(parents) - 1):
            node, branch = parents[node], node
        elif token["power"] and branch is not None and int(mark.translate(_DIGITS)):
            _repeat(parents, branch, int(mark.translate(_DIGITS)))
            branch = None
        else:
            raise Token(mark, line, token.start() + 1).error(
                f"{mark!r} is out of place in Butcher's notation, which looks like [τ,[τ]]"
            )
    if node >= 0:
        raise ParseError(f"line {line}: the line ends here, and ']' is missing")
    NODES.check(len(parents))
    roots = [node for node, parent in enumerate(parents) if parent < 0]
    return [
        Skeleton([1] * (stop - root), [-1, *(parent - root for parent in parents[root + 1 : stop])])
        for root, stop in pairwise([*roots, len(parents)])
    ]


def _repeat(parents: list[int], branch: int, times: int) -> None:
    """Add copies of the last branch, until it stands so many times."""
    above, *below = parents[branch:]
    NODES.check(branch + times * (len(below) + 1))
    for _ in range(times - 1):
        shift = len(parents) - branch
        parents += [above, *(parent + shift for parent in below)]


FORMAT = Format("butcher", (), Holds.ROOTS | Holds.ALL_FORESTS | Holds.ORDER, evidence, read)
