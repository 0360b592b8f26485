"""Newick with a name on each leaf and nothing else, as programs for phylogenies want it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from random import Random

from treespecies.errors import InputError
from treespecies.formats.chunks import Run
from treespecies.formats.known import newick
from treespecies.formats.record import Format, Holds
from treespecies.structures.access import text_of
from treespecies.structures.bases.rooted import RootedGraph
from treespecies.structures.canonical.skeleton import has_unit_sizes
from treespecies.structures.rooted_forest import RootedForest

_BARE_NAME = re.compile(r"[A-Za-z0-9_.-]+")
# The label of a leaf follows no closing bracket.
_LEAF = re.compile(r"(?<!\))1")
# Without a root, a tree that is just "(1)1" has a leaf on top too.
_UNROOTED_LEAF = re.compile(rf"{_LEAF.pattern}|(?<=(?<![(,])\(1\))1")


def with_named_leaves(names: bool | Iterable[str], random: Random) -> Format:
    """The format that deals out the names to the leaves. True stands for t1, t2 and so on."""
    labels = None if names is True else _labels(names)

    def line(text: str, leaf: re.Pattern[str]) -> str:
        if not has_unit_sizes(text):
            lost, way_out = "sizes", ", or take trees with sizes=1 (--sizes 1)"
            if "[" in text:
                lost, way_out = "colours", ""
            raise InputError(
                f"named leaves leave no room for the {lost} of a tree: leave out leaf_names "
                f"(--name-leaves, --taxa){way_out}"
            )
        *before_leaves, end = (piece.replace("1", "") for piece in leaf.split(text))
        count = len(before_leaves)
        if labels is not None and len(labels) != count:
            message = f"there are {len(labels)} names, but {text:.60} has {count} leaves"
            if len(labels) == count + 1:
                message += f". Is the first, {labels[0]:.40}, a heading? Then remove it"
            raise InputError(message)
        dealt = random.sample(labels or [f"t{n}" for n in range(1, count + 1)], count)
        return "".join(chain(*zip(before_leaves, dealt), end)) or "[]"

    def write(runs: Iterator[Run]) -> Iterator[str]:
        for run in runs:
            is_rooted = issubclass(run.member_type, RootedGraph | RootedForest)
            for member in run.members:
                yield f"{line(text_of(member), _LEAF if is_rooted else _UNROOTED_LEAF)}\n"

    # `line` refuses whatever has colours, and knows the better way out.
    return newick.FORMAT._replace(write=write, holds=Holds.EVERYTHING)


def _labels(names: object) -> list[str]:
    """Check the names, and quote those that need it."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise TypeError(f"leaf_names must be True or a list of names, not {names!r:.40}")
    # A set has no order of its own, and the seed must decide all.
    listed = sorted(names, key=str) if isinstance(names, set | frozenset) else list(names)
    for name in listed:
        if not isinstance(name, str):
            raise TypeError(f"the name of a leaf must be a text, not {name!r:.40}")
        if not name.strip() or not name.isprintable():
            raise InputError(f"the name of a leaf must be printable, and not blank: {name!r:.40}")
    for name, copies in Counter(listed).items():
        if copies > 1:
            raise InputError(f"the name {name!r:.40} is given {copies} times")
    return [n if _BARE_NAME.fullmatch(n) else "'" + n.replace("'", "''") + "'" for n in listed]
