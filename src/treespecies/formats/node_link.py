"""Node-link JSON, as networkx and D3 have it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.lines import Line, document, is_data
from treespecies.formats.unread import JSON_KEYS, refusal
from treespecies.structures.access import Structure, skeleton_of
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.labels.colors import COLOR_MARK
from treespecies.structures.tree import RootedTree

_NOT_SPACE = re.compile(r"\S")


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    # No line of JSON starts as a comment does, not even inside a string.
    for number, value in _values(filter(is_data, lines)):
        for data in value if isinstance(value, list) else [value]:
            try:
                graph = _graph(data)
            except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
                for key, name in JSON_KEYS.items():
                    if isinstance(data, dict) and key in data:
                        raise refusal(name, number) from None
                cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
                raise ParseError(f"line {number}: not node-link JSON: {cause}") from None
            yield builder.graph(graph, f"line {number}")


def _values(lines: Iterator[Line]) -> Iterator[tuple[int, Any]]:
    """Stream while each line is a whole value; read the rest at once when one is not."""
    for number, text in lines:
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            break
        yield number, value
    else:
        return
    rest, end = document(chain([(number, text)], lines)), 0
    number, counted = 1, 0
    while match := _NOT_SPACE.search(rest, end):
        number, counted = number + rest.count("\n", counted, match.start()), match.start()
        try:
            value, end = json.JSONDecoder().raw_decode(rest, match.start())
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise ParseError(f"{place}: not valid JSON: {error.msg}") from None
        except (ValueError, RecursionError):
            raise ParseError(f"line {number}: a number too long, or nesting too deep") from None
        yield number, value


def _name(value: Any) -> Any:
    """JSON has lists where the nodes had tuples."""
    return tuple(map(_name, value)) if type(value) is list else value


def _graph(data: Any) -> ListedGraph:
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        raise ValueError('expected an object with the lists "nodes" and "edges" or "links"')
    links = data["links" if "links" in data and "edges" not in data else "edges"]
    if not all(isinstance(item, dict) for item in chain(data["nodes"], links)):
        raise ValueError('a node looks like {"id": 0}, and an edge like {"source": 0, "target": 1}')
    nodes = {_name(node.get("id", place)): node for place, node in enumerate(data["nodes"])}
    edges = [(_name(link["source"]), _name(link["target"])) for link in links]
    if len(nodes) < len(data["nodes"]) or None in nodes:
        raise ValueError("an id is repeated, or null")
    for end in chain.from_iterable(edges):
        if end not in nodes:
            raise ValueError(f"an edge names the node {end!r:.40}, which is not listed")
    attributes = dict(data.get("graph") or {})
    hash(root := _name(attributes.get("root")))
    return ListedGraph(nodes, edges, bool(data.get("directed")), attributes | {"root": root})


def graph_attributes(structure: Structure) -> dict[str, str | int]:
    """What a graph file records of a structure as a whole."""
    attributes: dict[str, str | int] = {}
    if skeleton_of(structure).colors:
        attributes[COLOR_MARK] = "color"
    if isinstance(structure, RootedTree):
        attributes["root"] = structure.root
    if isinstance(structure, Forest):
        attributes["kind"] = "forest"
    return attributes


def sorted_edges(skeleton: Skeleton) -> list[tuple[int, int]]:
    """Each parent with each child, in the order of `structure.edges`."""
    return sorted([(parent, node) for node, parent in enumerate(skeleton.parents) if parent >= 0])


def node_objects(skeleton: Skeleton, first: int = 0) -> str:
    """The nodes, numbered from `first`. No colour needs an escape."""
    sizes, _, colors = skeleton
    if not colors:
        return ", ".join([f'{{"size": {size}, "id": {n}}}' for n, size in enumerate(sizes, first)])
    return ", ".join(
        f'{{"size": {size}, "color": "{color}", "id": {node}}}'
        for node, (size, color) in enumerate(zip(sizes, colors), first)
    )


def edge_objects(skeleton: Skeleton, first: int = 0) -> str:
    edges = sorted_edges(skeleton)
    return ", ".join([f'{{"source": {u + first}, "target": {v + first}}}' for u, v in edges])


def to_json(structure: Structure) -> str:
    """What `json.dumps` makes of `nx.node_link_data`."""
    skeleton, attributes = skeleton_of(structure), graph_attributes(structure)
    return (
        '{"directed": false, "multigraph": false, '
        f'"graph": {json.dumps(attributes) if attributes else "{}"}, '
        f'"nodes": [{node_objects(skeleton)}], "edges": [{edge_objects(skeleton)}]}}'
    )
