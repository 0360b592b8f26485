"""Rooted trees as nested lists, as kauri and Sage print them: [[], [[]]], or 1[2[], 3[]]."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile

from treespecies.errors import ParseError
from treespecies.formats import chunks
from treespecies.formats.building import Builder, placed
from treespecies.formats.evidence import FITS, MARKED, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Line, is_data
from treespecies.limits import NODES
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.colors import read_color
from treespecies.structures.labels.sizes import read_size
from treespecies.structures.newick.tokens import Token

_TOKEN = re.compile(r"([^\[\],\s#]*+)\[|[\],]|#.*|[^\[\],\s#]++")
_START = re.compile(r"(?:[\w.'-]*+\[\s*){2}(?:[\w.'-]*+\[\s*)*+\]|\[\s*\]\s*\[")
# Sage puts a dot for each empty place in a binary tree.
_EMPTY_PLACE, _BINARY_LEAF = ".", re.compile(r"\[\.,\s*\.\]")
_LONE_NODE = re.compile(r"\[[0-9]*\]|\w+\[\]")
# kauri puts the number of a node's colour last in its list.
_NUMBERED = re.compile(r"\[\s*\[[\[\],\s0-9]*\],\s*[0-9]+\s*\]")


def evidence(sample: Sample) -> Evidence:
    """Past any lone nodes, the text has a branch on a root, or two trees in a row."""
    if not re.match(r"[\w.'-]*+\[", sample.first):
        return NONE
    lone = list(takewhile(_LONE_NODE.fullmatch, sample.lines))
    text = "\n".join(sample.lines[len(lone) :])
    if not text:
        is_empty_row = sample.wants_forests and set(lone) == {"[]"}
        return POSSIBLE if any(line.endswith("[]") for line in lone) and not is_empty_row else FITS
    line = text.partition("\n")[0]
    if re.search(r";$|\]\s*\(|\[[0-9]+,\s*[0-9]", line):
        return NONE
    is_marked = _START.match(text) or _NUMBERED.fullmatch(line) or _BINARY_LEAF.search(line)
    return MARKED if is_marked else FITS


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    """The trees on one line make a forest. A line goes on while a bracket is open."""
    row: list[Skeleton] = []
    parents: list[int] = []
    labels: list[str] = []
    node, after_branch, number = -1, False, 0
    for number, text in filter(is_data, lines):
        for token in _TOKEN.finditer(text):
            mark = token[0]
            if token[1] is not None and not (after_branch and node >= 0):
                parents.append(node)
                labels.append(token[1])
                node, after_branch = len(parents) - 1, False
                if node >= NODES.most:
                    NODES.check(node + 1)
            elif mark == "]" and node >= 0:
                node, after_branch = parents[node], True
                if node < 0:
                    row.append(_skeleton(parents, labels, builder, number))
                    parents, labels = [], []
            elif mark == "," and after_branch and node >= 0:
                after_branch = False
            elif mark == _EMPTY_PLACE and node >= 0 and not after_branch:
                builder.notes.give("the dots for empty places in a binary tree were skipped")
                after_branch = True
            elif (
                mark.isdecimal()
                and node >= 0
                and not (after_branch or labels[node])
                and text.startswith("]", token.end())
            ):
                labels[node] = mark
            elif mark[0] != "#":
                raise Token(mark, number, token.start() + 1).error(
                    f"{mark!r:.40} is out of place in brackets, which look like [[], [[]]]"
                )
        if node < 0:
            yield from builder.row(row, number)
            row = []
    if node >= 0:
        raise ParseError(f"line {number}: the text ends here, and ']' is missing")


def _skeleton(parents: list[int], labels: list[str], builder: Builder, line: int) -> Skeleton:
    sizes, colors = [1] * len(parents), None
    if builder.labels == "colors" and not any(labels):
        builder.notes.give("a tree without labels got the colour 0, as kauri means it", line)
        colors = ["0"] * len(parents)
    elif builder.labels == "colors":
        with placed(f"line {line}"):
            colors = [read_color(label, "the label of a node") for label in labels]
    elif builder.labels == "sizes":
        sizes = [read_size(label or 1) or 0 for label in labels]
        if 0 in sizes:
            raise ParseError(f"line {line}: the label {labels[sizes.index(0)]!r:.40} is not a size")
    elif builder.labels is None and any(labels):
        builder.notes.give("read the shape alone, with all sizes 1: the labels were dropped")
    return Skeleton(sizes, parents, colors)


def to_brackets(text: str) -> str:
    text = text[:-1].replace(")1", "]").replace("(", "[")
    return text.replace("1", "[]").replace(",", ", ")


FORMAT = Format(
    "brackets",
    (),
    Holds.ROOTS | Holds.ORDER,
    evidence,
    read,
    chunks.respelling_writer(to_brackets),
    colors_from="labels",
)
