"""Edge lists in three layouts: an edge a line, a tree a line, and lists of pairs in brackets.

The first end of an edge counts as its tail, so that a rooted tree can be found.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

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
from treespecies.formats.text.captions import CAPTION
from treespecies.formats.text.lines import Head, Line, document, is_data
from treespecies.structures.canonical.skeleton import unit_parents

if TYPE_CHECKING:
    from treespecies.formats.blockwise.numbered import Speller

# As nauty's listg -e writes them: one space inside an edge, and two between edges.
# People type a comma or a semicolon for the two spaces.
_SPACED_PAIRS = re.compile(r"[0-9]+ [0-9]+(?:(?:  |[,;] )[0-9]+ [0-9]+)++")
_LOOP = re.compile(r"(?:^|  )([0-9]++) \1\b")
_END = r"""'[^']*+'|"[^"]*+"|[-\w.]++"""
# numpy prints no comma between two numbers.
_PAIR = re.compile(
    rf"\s*+[(\[{{]\s*+({_END})(?:\s*+,|(?<=[0-9])(?=\s++[0-9]))\s*+({_END})\s*+"
    r"(?:,\s*+(\{[^{}]*+\}|[-+\w.]++)\s*+)?[)\]}]\s*+"
)
_LOOSE_PAIR = re.compile(rf"{_PAIR.pattern}(,|\(|$)")
# Trees of one and two nodes show no double space, but as edges their lines would repeat.
_SHORT_TREES = {"0", "0 1"}
_OPENING = re.compile(r"\s*+[\[{]\s*+")
_CLOSING = re.compile(r"\s*+[\]}]\s*+")


def evidence(sample: Sample) -> Evidence:
    """Almost any rows can be edges on request, so the least that this answers is FITS."""
    first = sample.first
    if first.startswith(("[", "{")):
        list_start = re.match(r"[\[{]\s*([(\[{\]]|$)", first) and _list_start(sample.lines)
        return FITS if not list_start else MARKED if "(" in list_start else LIKELY
    if first.startswith("("):
        return _of_loose_pairs(sample) if _LOOSE_PAIR.match(first) else FITS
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


def _list_start(rows: Iterable[str]) -> str:
    """The text up to the first pair's end, if it starts as [(0, 1), ... or [[(0, 1), ... does."""
    text = " ".join(islice((text for text in rows if text != "[]"), 8))
    opening = _OPENING.match(text)
    if opening and _holds_lists(text, opening.end()):
        opening = _OPENING.match(text, opening.end())
    pair = opening and _PAIR.match(text, opening.end())
    return text[: pair.end()] if pair else ""


def _holds_lists(text: str, inside: int) -> bool:
    """Whether a list that opens before this place holds lists of pairs, and not pairs."""
    opening = _OPENING.match(text, inside)
    return bool(opening and text.startswith(("(", "[", "{", "]"), opening.end()))


def _of_loose_pairs(sample: Sample) -> Evidence:
    """Pairs such as (0, 1) with no list around them, which fit a tree."""
    pairs = _PAIR.findall(sample.opening)
    ends = {end for pair in pairs for end in pair[:2]}
    if not len(ends) == len(pairs) + 1 > 2 or _PAIR.sub("", sample.opening).strip(","):
        return FITS
    return LIKELY if "0" in ends or sample.first.count("(") > 1 else POSSIBLE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    rows = list(head.data(LOOK_AHEAD))
    if _list_start(rows):
        graphs = _lists(filter(is_data, head), builder)
    elif rows and _PAIR.match(rows[0]):
        (number, first), *others = filter(is_data, head)
        text = document([(1, f"[{first}"), *((n - number + 1, t) for n, t in others)])
        graphs = _lists(iter([(number, f"{text}]")]), builder)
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
    """Read lists as Python and JSON print them. One that is not complete takes the next lines."""
    for number, text in lines:
        if not text.rstrip().endswith(("]]", ")]", ")}", "}}", "[]")):
            text = document(chain([(1, text)], ((n - number + 1, t) for n, t in lines)))
        position, is_inside = 0, False
        while position < len(text):
            start = position
            opening, closing = _OPENING.match(text, start), _CLOSING.match(text, start)
            if opening and not is_inside and _holds_lists(text, opening.end()):
                position, is_inside = opening.end(), True
            elif closing and is_inside:
                position, is_inside = closing.end(), False
            else:
                edges, position = _list(text, position, number, builder)
                position += is_inside and text.startswith(",", position)
                # The only tree without edges has one node.
                lone = [] if edges or builder.kind == "forests" else [0]
                yield f"line {number}", graph_of(edges, lone)
            number += text.count("\n", start, position)
        if is_inside:
            raise ParseError(f"line {number}: the list of graphs is not closed")


def _list(text: str, start: int, line: int, builder: Builder) -> tuple[list[tuple[str, str]], int]:
    edges, position = [], start
    if opening := _OPENING.match(text, start):
        position = opening.end()
        while pair := _PAIR.match(text, position):
            edges.append((pair[1].replace('"', "'"), pair[2].replace('"', "'")))
            if pair[3] not in (None, "{}"):
                builder.notes.give(table.DATA_DROPPED)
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
