"""Edge lists in three layouts: an edge a line, a tree a line, and lists of pairs in brackets.

The first end of an edge counts as its tail, so that a rooted tree can be found.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from treespecies.errors import ParseError
from treespecies.formats import edge_tables
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.lines import Head, Line, document, is_data
from treespecies.structures.access import Structure
from treespecies.structures.canonical.skeleton import unit_parents

LOOK_AHEAD = 200

# As nauty's listg -e writes them: one space inside an edge, and two between edges.
# People type a comma or a semicolon for the two spaces.
_SPACED_PAIRS = re.compile(r"[0-9]+ [0-9]+(?:(?:  |[,;] )[0-9]+ [0-9]+)++")
_LOOP = re.compile(r"(?:^|  )([0-9]++) \1\b")
_CAPTION = re.compile(r"Graph [0-9]+, order [0-9]+\.")
_END = r"""'[^']*+'|"[^"]*+"|[-\w.]++"""
# numpy prints no comma between two numbers.
_PAIR = re.compile(
    rf"\s*+[(\[{{]\s*+({_END})(?:\s*+,|(?<=[0-9])(?=\s++[0-9]))\s*+({_END})\s*+"
    r"(?:,\s*+(\{[^{}]*+\}|[-+\w.]++)\s*+)?[)\]}]\s*+"
)
_OPENING = re.compile(r"\s*+[\[{]\s*+")
_CLOSING = re.compile(r"\s*+[\]}]\s*+")


def is_tree_line(text: str) -> bool:
    if _SPACED_PAIRS.fullmatch(pairs := text.partition(" #")[0].rstrip()):
        return not _LOOP.search(pairs)  # 1 2  2 2 is an array with a stray space
    return bool(_CAPTION.fullmatch(text))


def are_tree_lines(rows: list[str]) -> bool:
    """Whether some lines show pairs, and no longer line goes against that."""
    shown = [is_tree_line(text) for text in rows if len(text.partition("#")[0].split()) > 2]
    return bool(shown) and all(shown)


def starts_list(text: str) -> bool:
    """Whether the text starts as [(0, 1), ... does."""
    opening = _OPENING.match(text)
    return bool(opening and _PAIR.match(text, opening.end()))


def ends_of_loose_pairs(rows: list[str]) -> set[str]:
    """The nodes, if the rows are pairs such as (0, 1) with no list around them, and fit a tree."""
    text = " ".join(rows)
    pairs = _PAIR.findall(text)
    ends = {end for pair in pairs for end in pair[:2]}
    return ends if len(ends) == len(pairs) + 1 > 2 and not _PAIR.sub("", text).strip(",") else set()


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    head = Head(iter(lines))
    if starts_list(" ".join(islice((t for t in head.data(LOOK_AHEAD) if t != "[]"), 6))):
        graphs = _lists(filter(is_data, head), builder)
    elif _PAIR.match(next(head.data(1), "")):
        (number, first), *others = filter(is_data, head)
        text = document([(1, f"[{first}"), *((n - number + 1, t) for n, t in others)])
        graphs = _lists(iter([(number, f"{text}]")]), builder)
    elif _has_a_tree_a_line(list(head.data(LOOK_AHEAD))):
        graphs = _tree_lines(filter(is_data, head))
    else:
        graphs = edge_tables.graphs(head, builder)
    return (builder.graph(graph, place) for place, graph in graphs)


def _has_a_tree_a_line(rows: list[str]) -> bool:
    # Trees of one and two nodes show no double space, but as edges their lines would repeat.
    if are_tree_lines(rows) or set(rows) <= {"0", "0 1"}:
        return True
    # With single spaces, the ends on each line must be those of a tree.
    table = [ends for text in rows if len(ends := text.split()) > 2]
    return bool(table) and all(
        len(ends) == 2 * len(set(ends)) - 2 and "".join(ends).isdecimal() for ends in table
    )


def _tree_lines(lines: Iterator[Line]) -> Iterator[tuple[str, ListedGraph]]:
    for number, text in lines:
        if _CAPTION.fullmatch(text.strip()):
            continue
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
        graph = edge_tables.graph_of(list(zip(ends[::2], ends[1::2])), ends)
        graph.nodes.update({f"unnamed {k}": {} for k in range(len(graph.nodes), nodes)})
        yield f"line {number}", graph


def _numbers(number: int, text: str) -> list[int]:
    words = text.partition("#")[0].replace(", ", " ").replace("; ", " ").split()
    for word in words:
        if not word.isdecimal() or len(word) > 18:
            raise ParseError(f"line {number}: {word!r:.40} is not the number of a node")
    return list(map(int, words))


def _lists(lines: Iterator[Line], builder: Builder) -> Iterator[tuple[str, ListedGraph]]:
    """Read lists as Python and JSON print them. One that is not complete takes the next lines."""
    for number, text in lines:
        if not text.rstrip().endswith(("]]", ")]", ")}", "}}", "[]")):
            text = document(chain([(1, text)], ((n - number + 1, t) for n, t in lines)))
        position = 0
        while position < len(text):
            start = position
            edges, position = _list(text, position, number, builder)
            # The only tree without edges has one node.
            lone = [] if edges or builder.kind == "forests" else [0]
            yield f"line {number}", edge_tables.graph_of(edges, lone)
            number += text.count("\n", start, position)


def _list(text: str, start: int, line: int, builder: Builder) -> tuple[list[tuple[str, str]], int]:
    edges, position = [], start
    if opening := _OPENING.match(text, start):
        position = opening.end()
        while pair := _PAIR.match(text, position):
            edges.append((pair[1].replace('"', "'"), pair[2].replace('"', "'")))
            if pair[3] not in (None, "{}"):
                builder.notes.give(edge_tables.DATA_DROPPED)
            position = pair.end() + text.startswith(",", pair.end())
        if closing := _CLOSING.match(text, position):
            return edges, closing.end()
    line += text.count("\n", start, position)
    raise ParseError(
        f"line {line}: expected a list of edges such as [(0, 1), (1, 2)] "
        f"at {text[position : position + 20]!r}"
    )


def to_edges(text: str) -> str:
    """Each node after its parent. A tree of one node is that node."""
    edges = [f"{parent} {node}" for node, parent in enumerate(unit_parents(text)) if parent >= 0]
    return "  ".join(edges) or "0"
