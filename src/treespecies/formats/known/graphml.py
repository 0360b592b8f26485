"""GraphML. networkx's classes are made for one flat graph in one namespace, so this is our own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from treespecies.errors import ParseError
from treespecies.formats import foreign, limits
from treespecies.formats.building import Builder, ListedGraph, placed
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.graph_data import further_attributes, graph_attributes, sorted_edges
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Line, document, is_data
from treespecies.structures.access import skeleton_of

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_START = (
    f'<?xml version="1.0" encoding="utf-8"?>\n<graphml xmlns="{_NAMESPACE}" '
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    f'xsi:schemaLocation="{_NAMESPACE} {_NAMESPACE}/1.0/graphml.xsd">\n'
)
_ROOT_START = re.compile(r"<[A-Za-z]")
_DECLARATION = re.compile(r"<\?xml[^<>]*\?>")


def evidence(sample: Sample) -> Evidence:
    return MARKED if sample.first.startswith("<") else NONE


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    if not (text := document(_without_outer_comments(lines))):
        return
    if "<!ENTITY" in text:
        raise ParseError("GraphML with entity declarations is not read: remove them")
    try:
        # The declaration must come first, and the text is decoded already.
        root = ElementTree.fromstring(_DECLARATION.sub("", text, count=1))
    except ElementTree.ParseError as error:
        raise ParseError(f"not valid XML: {error}") from None
    del text
    if (name := _tag(root)) != "graphml":
        if name.lower() in foreign.XML_ROOTS:
            raise foreign.refusal(foreign.XML_ROOTS[name.lower()])
        raise ParseError(f"not GraphML: the document is <{name}>, not <graphml>")
    keys = _Keys(root)
    if stray := {"node", "edge"}.intersection(map(_tag, root)):
        raise ParseError(f"not GraphML: a <{min(stray)}> stands outside every <graph>")
    for number, element in enumerate(_children(root, "graph"), 1):
        with placed(f"graph {number}"):
            graph = _graph(element, keys)
        yield builder.graph(graph, f"graph {number}")


def _without_outer_comments(lines: Iterable[Line]) -> Iterator[Line]:
    """Inside the root element, a line that starts with # is text like any other."""
    inside = False
    for line in dropwhile(lambda line: not is_data(line), lines):
        if inside or is_data(line) or "-->" in line[1]:
            yield line
            inside = inside or bool(_ROOT_START.search(line[1]))
            inside = inside and "</graphml>" not in line[1]


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if _tag(child) == tag]


class _Keys:
    """The names of the attributes, and their defaults. Values stay text, whatever their type."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str | None] = {}
        self._defaults: dict[str, dict[Any, str]] = {"node": {}, "graph": {}}
        for key in _children(root, "key"):
            name = self._names[key.get("id")] = key.get("attr.name", key.get("id"))
            for default in _children(key, "default"):
                for scope, defaults in self._defaults.items():
                    if key.get("for", "all") in (scope, "all") and default.text:
                        defaults[name] = default.text.strip()

    def values(self, element: Element, scope: str) -> dict[Any, str]:
        values = self._defaults[scope].copy()
        for data in _children(element, "data"):
            if (key := data.get("key")) not in self._names:
                raise ParseError(f"not GraphML: no <key> declares {key!r:.40}")
            if not len(data):
                values[self._names[key]] = (data.text or "").strip()
        return values


def _graph(top: Element, keys: _Keys) -> ListedGraph:
    """Gather the nodes and edges of a graph, and of the graphs inside them."""
    graph = ListedGraph({}, [], False, keys.values(top, "graph"))
    directions, pending = set(), [top]
    for part in pending:
        by_default = part.get("edgedefault", top.get("edgedefault")) == "directed"
        for element in part:
            if (tag := _tag(element)) == "node":
                if (name := element.get("id")) is None or name in graph.nodes:
                    raise ParseError(f"the id of a node is missing or repeated: {name!r:.40}")
                graph.nodes[name] = keys.values(element, "node")
            elif tag == "edge":
                graph.edges.append((element.get("source"), element.get("target")))
                stated = element.get("directed")
                directions.add(by_default if stated is None else stated in ("true", "1"))
            elif tag in ("hyperedge", "locator", "graph"):
                raise ParseError(f"a <{tag}> here is not read: list plain nodes and edges")
            else:
                continue
            if len(element):
                pending += _children(element, "graph")
    for edge in graph.edges:
        for end in edge:
            if end not in graph.nodes:
                raise ParseError(f"an edge names the node {end!r:.40}, which no <node> declares")
    graph.directed = directions == {True}
    return graph


def _write(runs: Iterator[Run]) -> Iterator[str]:
    """The keys come first, and only those in use. Node ids run on through the document."""
    keys: dict[tuple[str, str, str], str] = {}

    def data(scope: str, name: str, value: int | str) -> str:
        kind = "long" if isinstance(value, int) else "string"
        if value is True:
            kind, value = "boolean", "true"
        key = keys.setdefault((scope, name, kind), f"d{len(keys)}")
        return f'<data key="{key}">{value}</data>\n'

    graphs, first = [], 0
    structures = chain.from_iterable(run.members for run in runs)
    for number, structure in enumerate(structures, 1):
        limits.GRAPHML_GRAPHS.check(number)
        sizes, _, colors = skeleton_of(structure)
        attributes, further = graph_attributes(structure), further_attributes(structure)
        if "root" in attributes:
            attributes["root"] = first
        ending = [f"    {data('graph', name, value)}" for name, value in attributes.items()]
        pieces = ['  <graph edgedefault="undirected">\n']
        for node, size in enumerate(sizes):
            pieces.append(f'    <node id="{first + node}">\n      {data("node", "size", size)}')
            if colors:
                pieces.append(f"      {data('node', 'color', colors[node])}")
            pieces += (f"      {data('node', *pair)}" for pair in further.get(node, {}).items())
            pieces.append("    </node>\n")
        for tail, head in sorted_edges(skeleton_of(structure)):
            pieces.append(f'    <edge source="{first + tail}" target="{first + head}" />\n')
        graphs.append("".join([*pieces, *ending, "  </graph>\n"]))
        first += len(sizes)
    yield _START
    for (scope, name, kind), key in reversed(keys.items()):
        yield f'  <key id="{key}" for="{scope}" attr.name="{name}" attr.type="{kind}" />\n'
    yield from graphs
    yield "</graphml>\n"


FORMAT = Format(
    "graphml", ("xml",), Holds.EVERYTHING, evidence, read, _write, colors_from="attributes"
)
