"""Edge lists in three layouts: an edge a line, a tree a line, and lists of pairs in brackets.

The first end of an edge counts as its tail, so that a rooted tree can be found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from treespecies.errors import ParseError
from treespecies.formats import chunks
from treespecies.formats.building import Builder, ListedGraph, graph_of
from treespecies.formats.evidence import (
    FITS,
    LIKELY,
    LOOK_AHEAD,
    MARKED,
    POSSIBLE,
    Evidence,
    Sample,
)
from treespecies.formats.kinds import Structure
from treespecies.formats.known.edges import table
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import values
from treespecies.formats.text.captions import CAPTION
from treespecies.formats.text.lines import Head, Line, is_data
from treespecies.formats.text.names import NUMBER
from treespecies.structures.canonical.skeleton import unit_parents

if TYPE_CHECKING:
    from treespecies.formats.blockwise.numbered import Speller

# As nauty's listg -e writes them: one space inside an edge, and two between edges.
# People type a comma or a semicolon for the two spaces.
_SPACED_PAIRS = re.compile(r"[0-9]+ [0-9]+(?:(?:  |[,;] )[0-9]+ [0-9]+)++")
_LOOP = re.compile(r"(?:^|  )([0-9]++) \1\b")
# Trees of one and two nodes show no double space, but as edges their lines would repeat.
_SHORT_TREES = {"0", "0 1"}
_NO_LIST = "expected a list of edges such as [(0, 1), (1, 2)]"


def evidence(sample: Sample) -> Evidence:
    """Almost any rows can be edges on request, so the least that this answers is FITS."""
    first = sample.first
    if first.startswith(("[", "{")):
        if not (pair := _first_pair(sample.value)):
            return FITS
        return MARKED if isinstance(pair, tuple) else LIKELY
    if first.startswith("("):
        return _of_loose_pairs(sample) if _is_pair(values.opening_value(first[:500])) else FITS
    if not first or first.startswith((":", "<")):
        return FITS
    if first[0].isdecimal() and _are_tree_lines(sample.lines):
        return MARKED
    return LIKELY if set(sample.lines) <= _SHORT_TREES else table.evidence(sample.lines)


def _is_tree_line(text: str) -> bool:
    pairs = text.partition(" #")[0].rstrip()
    # 1 2  2 2 is an array with a stray space.
    return bool(_SPACED_PAIRS.fullmatch(pairs)) and not _LOOP.search(pairs)


def _are_tree_lines(rows: list[str]) -> bool:
    """Whether some lines show pairs, and no longer line goes against that."""
    longer = [text for text in rows if len(text.partition("#")[0].split(maxsplit=2)) > 2]
    return bool(longer) and all(map(_is_tree_line, longer))


def _is_pair(value: Any) -> bool:
    """Two names, and perhaps a weight or networkx's dict of data."""
    if type(value) not in (list, tuple) or len(value) not in (2, 3):
        return False
    if len(value) == 3 and not _is_data(value[2]):
        return False
    return type(value[0]) is type(value[1]) is str or all(map(values.is_word, value[:2]))


def _is_data(value: Any) -> bool:
    if type(value) is str:
        return bool(NUMBER.fullmatch(value))
    return value == [] or type(value) in (dict, values.Bare)


def _first_pair(value: Any) -> Any:
    """The first pair of a list of pairs or of a list of such lists, or else None."""
    for _ in range(2):
        value = next(filter(None, value), None) if isinstance(value, list) else None
        if _is_pair(value):
            return value
    return None


def _of_loose_pairs(sample: Sample) -> Evidence:
    """Pairs such as (0, 1) with no list around them, which fit a tree."""
    try:
        pairs = [pair for _, pair in values.values(sample.numbered)]
    except ParseError:
        return FITS
    if len(pairs) < 2 or not all(map(_is_pair, pairs)):
        return FITS
    ends = {end for pair in pairs for end in pair[:2]}
    if len(ends) != len(pairs) + 1:
        return FITS
    # Newick has no size 0, and seldom has several pairs on a line or a name in quotes.
    is_unlike_newick = "0" in ends or sample.first.count("(") > 1 or sample.first[1] in "'\""
    return LIKELY if is_unlike_newick else POSSIBLE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    rows = list(head.data(LOOK_AHEAD))
    value = values.opening_value("\n".join(rows))
    if _is_pair(value):
        found = list(values.values(filter(is_data, head), _NO_LIST))
        graphs = iter([_graph([pair for _, pair in found], found[0][0], builder)])
    elif _first_pair(value) or (rows and value == []):
        graphs = _lists(filter(is_data, head), builder)
    elif _has_a_tree_a_line(rows):
        return read_tree_lines(head, builder)
    else:
        graphs = table.graphs(head, builder)
    return (builder.graph(graph, place) for place, graph in graphs)


def read_tree_lines(head: Head, builder: Builder) -> Iterator[Structure]:
    return (builder.graph(graph, place) for place, graph in _tree_lines(filter(is_data, head)))


def _has_a_tree_a_line(rows: list[str]) -> bool:
    if _are_tree_lines(rows) or set(rows) <= _SHORT_TREES or CAPTION.fullmatch(rows[0]):
        return True
    # With single spaces, the ends on each line must be those of a tree.
    longer = [ends for text in rows if len(ends := text.split()) > 2]
    return bool(longer) and all(
        len(ends) == 2 * len(set(ends)) - 2 and "".join(ends).isdecimal() for ends in longer
    )


def _tree_lines(lines: Iterator[Line]) -> Iterator[tuple[str, ListedGraph]]:
    for number, text in lines:
        if CAPTION.fullmatch(text.strip()):
            if (counts := next(lines, None)) is None:
                raise ParseError(f"line {number}: no graph follows this caption")
            number, text = counts
        ends, nodes = _numbers(number, text), 0
        if len(ends) == 2 and ends[0] > ends[1]:
            # listg puts the numbers of nodes and edges first, and wraps the edges.
            (nodes, edges), ends = ends, []
            while len(ends) < 2 * edges and (line := next(lines, None)):
                ends += _numbers(*line)
            if len(ends) != 2 * edges or len(set(ends)) > nodes or nodes > 2 * edges + 10**6:
                raise ParseError(f"line {number}: {nodes} nodes and {edges} edges do not follow")
        elif len(ends) % 2 and len(ends) > 1:
            raise ParseError(f"line {number}: the last edge lacks its second end")
        graph = graph_of(list(zip(ends[::2], ends[1::2])), ends)
        graph.nodes.update({f"unnamed {k}": {} for k in range(len(graph.nodes), nodes)})
        yield f"line {number}", graph


def _numbers(number: int, text: str) -> list[int]:
    words = text.partition("#")[0].replace(", ", " ").replace("; ", " ").split()
    for word in words:
        if not word.isdecimal() or len(word) > 18:
            raise ParseError(f"line {number}: {word!r:.40} is not the number of a node")
    return list(map(int, words))


def _lists(lines: Iterator[Line], builder: Builder) -> Iterator[tuple[str, ListedGraph]]:
    """Each value is a list of pairs, or a list of such lists."""
    for line, value in values.values(lines, _NO_LIST):
        holds_lists = isinstance(value, list) and value and not _is_pair(value[0])
        yield from (_graph(pairs, line, builder) for pairs in (value if holds_lists else [value]))


def _graph(pairs: Any, line: int, builder: Builder) -> tuple[str, ListedGraph]:
    if not isinstance(pairs, list):
        raise ParseError(f"line {line}: {_NO_LIST}, not {pairs!s:.40}")
    edges = []
    for pair in pairs:
        if not _is_pair(pair):
            raise ParseError(f"line {line}: {_NO_LIST}, not {pair!s:.40}")
        if len(pair) > 2 and pair[2]:
            builder.notes.give(table.DATA_DROPPED)
        edges.append(tuple(pair[:2]))
    # The only tree without edges has one node.
    lone = [] if pairs or builder.wants_forests else [0]
    return f"line {line}", graph_of(edges, lone)


def to_edges(text: str) -> str:
    """Each node after its parent. A tree of one node is that node."""
    edges = [f"{parent} {node}" for node, parent in enumerate(unit_parents(text)) if parent >= 0]
    return "  ".join(edges) or "0"


def _speller(width: int) -> Speller:
    from treespecies.formats.blockwise.numbered import parent_and_node

    return parent_and_node(width)


FORMAT = Format(
    "edges",
    ("edgelist",),
    Holds.ROOTS | Holds.FORESTS | Holds.ORDER,
    evidence,
    read,
    chunks.numbering_writer(to_edges, _speller),
)
