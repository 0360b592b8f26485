"""Whatever nauty's listg prints.

The layouts for people are a list of neighbours, a matrix or edges below a caption. They go to
those formats, as DOT does. The layouts for other programs are read here.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, graph_of_arcs, placed
from treespecies.formats.evidence import FITS, HINTED, MARKED, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.known import dot, edges, matrix, neighbors
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import number_rows
from treespecies.formats.text.captions import CAPTION, announced_nodes
from treespecies.formats.text.lines import Head, document, is_data
from treespecies.limits import NODES

_Arcs = list[tuple[int, int]]


def _numbers(text: str) -> list[int]:
    return [int(word) for word in re.findall(r"-?[0-9]{1,18}", text)]


def _from_pairs(text: str, _nodes: int) -> _Arcs:
    ends = [end - 1 for end in _numbers(text)]
    return list(zip(ends[::2], ends[1::2]))


def _from_lists(text: str, _nodes: int) -> _Arcs:
    rows = enumerate(map(number_rows.numbers, number_rows.rows([(1, text)])))
    return [(node, other - 1) for node, row in rows for other in row]


def _from_matrix(text: str, nodes: int) -> _Arcs:
    """Off the diagonal, a Laplacian has its zeros where the adjacency matrix has."""
    entries = _numbers(text)
    if len(entries) != nodes**2:
        raise ParseError(f"a matrix for {nodes} nodes has {nodes**2} entries, not {len(entries)}")
    cells = (divmod(place, nodes) for place, value in enumerate(entries) if value)
    return [(row, column) for row, column in cells if row != column]


def _from_compact(text: str, nodes: int) -> _Arcs:
    """Each node's later neighbours. The text omits the first number, but a tree shows the last."""
    first = max(0, max(_numbers(text), default=0) - nodes + 1)
    rows = enumerate(map(_numbers, text.split(";")))
    return [(node, other - first) for node, row in rows for other in row]


class _Layout(NamedTuple):
    start: str
    """The pattern of the first line."""
    graph: str
    """The pattern of one graph. Its groups are the number of nodes, and the text of the edges."""
    arcs: Callable[[str, int], _Arcs]


_NODES = "([0-9]{1,9})"
_LISTS = r"((?:[\s,]*+[\[{][-0-9,\s]*+[\]}])*+)\s*+"
_LAYOUTS = {
    "-c": _Layout(r";n[0-9]+g", rf";n{_NODES}g([0-9;\s]*+)\.", _from_compact),
    "-b": _Layout(
        r"c Graph [0-9]+$|p edge [0-9]",
        rf"(?:c .*\s+)*+p edge {_NODES} [0-9]+((?:\s+e [0-9]+ [0-9]+)*+)",
        _from_pairs,
    ),
    "-H": _Layout(
        r"NAME : G[0-9]+$|TYPE : HCP",
        rf"(?:NAME : .*\s+)?TYPE : HCP\s+DIMENSION : {_NODES}\s+EDGE_DATA_FORMAT : EDGE_LIST\s+"
        r"EDGE_DATA_SECTION((?:\s+[0-9]+ [0-9]+)*+)\s+-1(?:\s+EOF)?",
        _from_pairs,
    ),
    "-M": _Layout(r"\w+ := Graph<", rf"\w+ := Graph<{_NODES}\|\[{_LISTS}\]>;", _from_lists),
    # Maple has a list for each row, and Magma one list for all.
    "-W, -M -L": _Layout(
        r"\w+ := Matrix\(",
        rf"\w+ := Matrix\({_NODES},(?:\1,)?(\[[-0-9,\s\[\]]*+)\);",
        _from_matrix,
    ),
    "-G": _Layout(
        r"graphs := \[",
        rf"(?:graphs := \[|,)\s*rec\( isGraph:=true, order:={_NODES}, group:=Group\(\[\],\(\)\),"
        rf"\s+representatives := .*\s+adjacencies := \[{_LISTS}\],\s+schreierVector := .*\)"
        r"(?:\s*\];)?",
        _from_lists,
    ),
}


def _layout(first: str) -> _Layout | None:
    return next((layout for layout in _LAYOUTS.values() if re.match(layout.start, first)), None)


def evidence(sample: Sample) -> Evidence:
    first = sample.first
    if CAPTION.fullmatch(first) or re.fullmatch(r"!Graph [0-9]+\.", first) or _layout(first):
        return MARKED
    # With -q, a graph starts with nothing but its counts. A forest has more nodes than edges.
    counts = re.fullmatch(r"([0-9]{1,9})(?: ([0-9]{1,9}))?", first)
    if not counts or int(counts[1]) <= int(counts[2] or 0):
        return min(dot.evidence(sample), POSSIBLE)
    # One edge on each line is a table of edges.
    return FITS if all(len(text.split()) == 2 for text in sample.lines) else HINTED


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    first, second, *_ = *head.data(2), "", ""
    if layout := _layout(first):
        return _graphs(document(filter(is_data, head)), layout, builder)
    if first.startswith(("graph ", "digraph ")):
        return dot.read(head, builder)
    if first.startswith("!") or ":" in second:
        return neighbors.read(head, builder)
    counts = second if CAPTION.fullmatch(first) else first
    is_edges = re.fullmatch(r"[0-9]+ [0-9]+", counts)
    # A row of a matrix may be two numbers too, but it never starts with the number of nodes.
    if is_edges and announced_nodes(first) in (None, int(counts.split()[0][:9])):
        return edges.read_tree_lines(head, builder)
    return matrix.read(head, builder)


def _graphs(text: str, layout: _Layout, builder: Builder) -> Iterator[Structure]:
    pattern = re.compile(rf"\s*+{layout.graph}")
    position, line, end = 0, 1, len(text.rstrip())
    while position < end:
        match = pattern.match(text, position)
        if match is None:
            rest = text[position:].lstrip()
            line = text.count("\n", 0, len(text) - len(rest)) + 1
            raise ParseError(f"line {line}: no whole graph of listg starts at {rest[:20]!r}")
        line += text.count("\n", position, match.start(1))
        nodes = int(match[1])
        NODES.check(nodes)
        with placed(f"line {line}"):
            arcs = layout.arcs(match[2], nodes)
        if len(arcs) < nodes - 1 and not builder.wants_forests:
            raise ParseError(f"line {line}: not a tree: too few edges for {nodes} nodes")
        if not all(0 <= node < nodes for node in chain.from_iterable(arcs)):
            raise ParseError(f"line {line}: an edge has an end that is not among the {nodes} nodes")
        graph = graph_of_arcs(arcs, range(nodes))
        graph.directed = False
        yield builder.graph(graph, f"line {line}")
        line += text.count("\n", match.start(1), match.end())
        position = match.end()


FORMAT = Format("listg", (), Holds.ALL_FORESTS, evidence, read)
