"""Newick. The grammar is in `structures.newick`, since the classes parse it too."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from treespecies.formats import chunks
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, LIKELY, MARKED, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import newick_line
from treespecies.formats.text.names import linked

if TYPE_CHECKING:
    from treespecies.formats.building import Builder
    from treespecies.formats.text.lines import Head
    from treespecies.order.blocks import Block

_COMMENT = re.compile(r"\[[^\[\]]*+\]")
_DEEPEST_COMMENT = 10
# Sizes without their semicolons, or the counts that PAML puts first.
_NUMBERS = re.compile(r"(?:[0-9]++(?:[ \t]++[0-9]++)?+[ \t]*+\n\s*+)*+")
_SIZES = re.compile(r"[1-9][0-9]*+(?:[ \t]*+\n\s*+[1-9][0-9]*+)*+")
_LONE_NODE = r"""(?:[-+]?[0-9.]++|'[^']*+'|"[^"]*+")(?::[^;\s]*+)?\s*+"""
_LONE_NAME = r"(?:(?!--)[^\s(),;:<>])++(?::[^;\s]*+)?\s*+"
_LINE_END = r"\s*+(?:$|#|//)"
# A tree in parentheses, or a line of whole trees that starts with a size or a quoted label.
_TREE = re.compile(rf"\(|{_LONE_NODE};(.*;)?{_LINE_END}")
# Less sure, as a;b may be an edge: any lone node, and then nothing or more trees.
_NODE_AND_MORE = re.compile(rf"(?:{_LONE_NODE}|{_LONE_NAME});(\s*\(| .*[;)]|{_LINE_END})")
# A lone name may have spaces if a later tree has that name too.
_RECURRING_NAME = re.compile(r"([^(),;\n]++);\n.*[(,]\1[,):]", re.DOTALL)
# Least sure: one line with a semicolon, or one word.
_WHOLE_TEXT_A_NODE = re.compile(r"""[+'"\w][^,\n]*;[ \w]*|(?![0-9])[+'"\w][^\s,(]*""")
_PAIR = re.compile(r"\([^(),]++,[^(),]++\)\s*+(,|\(|$)")
# As in ('a', ['b', 'c']). A comment that starts with & is an annotation.
_LIST_AS_NODE = re.compile(r"[(,]\s*+\[(?!&)[^\[\]]*+(\[|\]\s*+[,)])")
_BARE_NUMBERS = POSSIBLE._replace(
    caveat="each number was read as a single node of that size; if that is right, "
    "end it with ';' or say --from newick"
)


def evidence(sample: Sample) -> Evidence:
    """The first line, past comments and counts, is a tree in parentheses or a lone node."""
    if sample.first.startswith((":", "{", "<")):
        return NONE
    is_open = sample.first.startswith("(") and ";" not in sample.first and ";" not in sample.opening
    if is_open and _LIST_AS_NODE.search(sample.opening):
        return NONE
    if _PAIR.match(sample.first):
        # Pairs without a semicolon say less, and less still with quotes or a 0, which is no size.
        return POSSIBLE if re.search(r"""^\(['"]|\b0\b""", sample.opening) else LIKELY
    if _TREE.match(sample.first):
        return MARKED
    text = _without_comments(sample.opening).strip()
    line = _NUMBERS.sub("", text, count=1).partition("\n")[0].rstrip()
    if _TREE.match(line):
        return MARKED
    if set(sample.lines) == {"[]"}:
        return LIKELY if sample.wants_forests else FITS
    if sample.titles or not text or linked(line)[1] not in ("", ":"):
        return NONE
    is_in_comment = text.rfind("[") == 0 and "]" not in text and not sample.is_whole
    if is_in_comment or _NODE_AND_MORE.match(line) or _RECURRING_NAME.match(text):
        return POSSIBLE
    if ";" not in text and re.search(r"\[(?!&)", sample.opening):
        return NONE  # A word beside brackets is more often another notation, as in 2[1[], 3[]].
    if _SIZES.fullmatch(text):
        return _BARE_NUMBERS
    return POSSIBLE if _WHOLE_TEXT_A_NODE.fullmatch(text) else NONE


def _without_comments(text: str) -> str:
    for _ in range(_DEEPEST_COMMENT):
        text = _COMMENT.sub("", text)
    return text


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    if builder.wants_forests:
        rows = builder.newick.read_rows(head)
        return (forest for line, row in rows for forest in builder.row(row, line))
    return map(builder.tree, builder.newick.read(head))


def _in_blocks(run: Run) -> Iterator[Block]:
    return run.blocks() if run.blocks else iter(())


FORMAT = Format(
    "newick",
    ("nwk", "nw", "tre", "tree", "trees", "nhx"),
    Holds.AS_NEWICK,
    evidence,
    read,
    chunks.line_writer(newick_line, _in_blocks),
    colors_from="labels",
)
