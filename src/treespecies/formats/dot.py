"""DOT, through Graphviz's own parser."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Iterator
from itertools import dropwhile

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.lines import Line, document, is_data
from treespecies.structures.access import Structure

COMMENT = r"/\*.*?\*/|//[^\n]*+|\#[^\n]*+"
_COMMENT = re.compile(COMMENT, re.DOTALL)
_TOKEN = re.compile(rf'{COMMENT}|/\*|"(?:[^"\\]|\\.)*+"?|[{{}}<]', re.DOTALL)
_END = "end_of_the_text"
_ANGLE = re.compile("[<>]")
# Graphviz's parser keeps its state in global variables.
_PARSER = threading.Lock()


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
    rest = text[start:].lstrip("; \t\n")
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
        parsed.from_string(f"{source[:-1].lstrip(';')}\ngraph [{_END}=1]}}")
        complete = _END in list(parsed.graph_attr)
        # An attribute that any node has is there on all of them, as an empty text.
        names = list(parsed.node_attr)
        graph = ListedGraph(
            {str(n): {k: v for k in names if (v := n.attr[k])} for n in parsed.nodes_iter()},
            [(str(tail), str(head)) for tail, head in parsed.edges_iter()],
            parsed.is_directed(),
            {name: value for name, value in parsed.graph_attr.items() if value},
        )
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
