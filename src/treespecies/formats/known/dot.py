"""DOT, through Graphviz's own parser."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import dropwhile
from typing import TYPE_CHECKING, Any

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Line, document, is_data

if TYPE_CHECKING:
    import pygraphviz

_COMMENTS = r"/\*.*?\*/|//[^\n]*+|\#[^\n]*+"
_COMMENT = re.compile(_COMMENTS, re.DOTALL)
_TOKEN = re.compile(rf'{_COMMENTS}|/\*|"(?:[^"\\]|\\.)*+"?|[{{}}<]', re.DOTALL)
_START = re.compile(
    rf"(?:\s|{_COMMENTS})*+(strict\s+)?(di)?graph\b"
    rf'(?:\s|{_COMMENTS}|"(?:[^"\\]|\\.)*+"|<[^{{]*>|[\w.+-])*+\{{',
    re.IGNORECASE | re.DOTALL,
)
# listg -F puts a form feed there.
_BETWEEN_GRAPHS = "; \t\n\f"
_END = "end_of_the_text"
_ANGLE = re.compile("[<>]")
# Graphviz's parser keeps its state in global variables.
_PARSER = threading.Lock()


def evidence(sample: Sample) -> Evidence:
    if not re.match(r"(?i)/\*|strict|(di)?graph", sample.first):
        return NONE
    # A comment of DOT may end on a line that starts as ours do, so look at those lines too.
    is_marked = _START.match(sample.opening) or _START.match(document(sample.head.seen))
    return MARKED if is_marked else NONE


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    text = document(dropwhile(lambda line: not is_data(line), lines))
    for number, source in enumerate(_sources(text), 1):
        with _PARSER:
            graph = _graph(source, number)
        yield builder.graph(graph, f"graph {number}")


def _sources(text: str) -> Iterator[str]:
    """Cut the text after each graph: Graphviz would read the first, and drop the others."""
    start = position = depth = 0
    while (token := _TOKEN.search(text, position)) and token[0] != "/*":
        position = token.end()
        if token[0] == "<":
            position = _end_of_html(text, position)
        elif token[0] in ("{", "}"):
            depth += 1 if token[0] == "{" else -1
            if depth <= 0:
                yield text[start:position]
                start, depth = position, 0
    rest = text[start:].lstrip(_BETWEEN_GRAPHS)
    if token or _COMMENT.sub("", rest).strip():
        line = text.count("\n", 0, len(text) - len(rest)) + 1
        raise ParseError(f"line {line}: not valid DOT: no complete graph {{ ... }} starts here")


def _end_of_html(text: str, position: int) -> int:
    depth = 1
    for angle in _ANGLE.finditer(text, position):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return len(text)


def _graph(source: str, number: int) -> ListedGraph:
    import pygraphviz

    try:
        parsed = pygraphviz.AGraph()
        # Graphviz returns what it has so far when its stack is full, so mark the end.
        parsed.from_string(f"{source[:-1].lstrip(_BETWEEN_GRAPHS)}\ngraph [{_END}=1]}}")
        complete = _END in list(parsed.graph_attr)
        graph = _listed(parsed)
    except (ValueError, LookupError):
        raise ParseError(
            f"graph {number}: not valid DOT, which looks like graph {{ a -- b }} "
            "or digraph { a -> b }"
        ) from None
    if not complete:
        raise ParseError(
            f"graph {number}: a chain or a nesting is too long for Graphviz; "
            "give each edge a statement of its own"
        )
    return graph


def _listed(parsed: pygraphviz.AGraph) -> ListedGraph:
    """Go by Graphviz's own handles: pygraphviz has no name for a node such as "" or "%0"."""
    from pygraphviz import graphviz

    def name_of(node: Any) -> str | tuple[str, int]:
        name: bytes | None = graphviz.agnameof(node)
        return ("unnamed", int(node)) if name is None else name.decode()

    attributes = {key: value for key, value in parsed.graph_attr.items() if value}
    graph = ListedGraph({}, [], parsed.is_directed(), attributes, is_in_order=False)
    keys = list(parsed.node_attr)
    for node in _linked(graphviz.agfstnode(parsed.handle), graphviz.agnxtnode, parsed.handle):
        name = name_of(node)
        # An attribute that any node has is there on all of them, as an empty text.
        values = {key: graphviz.agget(node, key.encode()) for key in keys}
        graph.nodes[name] = {key: value.decode() for key, value in values.items() if value}
        edges = _linked(graphviz.agfstout(parsed.handle, node), graphviz.agnxtout, parsed.handle)
        graph.edges += [(name, name_of(graphviz.aghead(edge))) for edge in edges]
    return graph


def _linked(item: Any, following: Callable[[Any, Any], Any], graph: Any) -> Iterator[Any]:
    """Walk one of Graphviz's lists, which ends in None or in StopIteration."""
    with suppress(StopIteration):
        while item is not None:
            yield item
            item = following(graph, item)


FORMAT = Format("dot", ("gv",), ~Holds.ORDER, evidence, read, colors_from="attributes")
