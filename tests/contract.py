"""The one contract: a family is the subsequence of the released order that obeys its rule.

The judge paints the plain families in every way, and asks networkx about each structure.
"""

import functools
import itertools
from collections import Counter
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

import treespecies as ts

KINDS = ["trees", "rooted_trees", "forests", "forests_of_size"]
STATISTICS = {
    "nodes": KINDS,
    "leaves": KINDS,
    "height": ["rooted_trees"],
    "diameter": ["trees", "rooted_trees"],
    "max_degree": KINDS,
    "degree_sequence": KINDS,
    "matching_number": KINDS,
    "components": ["forests", "forests_of_size"],
}


@functools.cache
def everything(kind, size, sizes, colors):
    found = set()
    for shape in getattr(ts, kind)(size, sizes):
        if not colors or not len(shape):
            found.add(shape)
            continue
        graph = shape.copy()
        for painting in itertools.product(colors, repeat=len(shape)):
            nx.set_node_attributes(graph, dict(enumerate(painting)), "paint")
            found.add(type(shape).from_networkx(graph, color="paint"))
    return sorted(found)


def children(graph, node):
    return graph.degree(node) - (node != graph.graph["root"])


@functools.cache
def judged(graph, name):
    degrees = tuple(sorted((degree for _, degree in graph.degree), reverse=True))
    if name == "leaves":
        if "root" in graph.graph:
            return sum(children(graph, node) == 0 for node in graph)
        return sum(degree < 2 for degree in degrees)
    return {
        "nodes": graph.number_of_nodes,
        "height": lambda: nx.eccentricity(graph, graph.graph["root"]),
        "diameter": lambda: nx.diameter(graph),
        "max_degree": lambda: max(degrees, default=0),
        "degree_sequence": lambda: degrees,
        "matching_number": lambda: len(nx.max_weight_matching(graph)),
        "components": lambda: nx.number_connected_components(graph),
        "color_counts": lambda: tuple(sorted(Counter(c for _, c in graph.nodes("color")).items())),
    }[name]()


def obeys(graph, degrees=None, children_allowed=None, colors=None):
    return all(
        (degrees is None or degree in degrees)
        and (children_allowed is None or children(graph, node) in children_allowed)
        and (not colors or degree in (colors[graph.nodes[node]["color"]] or [degree]))
        for node, degree in graph.degree
    )


@st.composite
def number_sets(draw, likely=()):
    """A set as the library takes it, and as a plain set."""
    listed = draw(st.sets(st.integers(0, 5), max_size=4)) | set(likely) or {1}
    tail = draw(st.none() | st.integers(0, 6))
    if tail is None:
        return listed, listed
    return ",".join([*map(str, listed), f"{tail}:"]), listed | set(range(tail, 99))


@st.composite
def ruled(draw, kinds=KINDS, smaller=0, **grouping):
    """A family of a random species, and its members by the judge, who ignores the grouping."""
    kind = draw(st.sampled_from(kinds))
    sizes = draw(st.sampled_from([1, 1, 1, "odd", "any", (1, 2), (2, 3), "2:"]))
    names = draw(st.sampled_from([(), (), ("a", "b")]))
    most = {1: 10, "any": 6, (1, 2): 7}.get(sizes, 8) if not names else 5
    size = (
        most - (kind == "forests") * (1 + bool(names)) - draw(st.integers(0, 3) | st.integers(0, 6))
    )
    size = max(size - smaller, 0)
    unlimited = st.just((None, None))
    degrees = draw(unlimited | number_sets([1]) | number_sets([1, 2]) | number_sets())
    below = draw(unlimited | number_sets([0]) if kind == "rooted_trees" else unlimited)
    colors = {name: draw(unlimited | number_sets([1])) for name in names}
    own = {name: plain for name, (_, plain) in colors.items()}
    expected = [
        g for g in everything(kind, size, sizes, names) if obeys(g, degrees[1], below[1], own)
    ]
    try:
        species = ts.Species(
            sizes, degrees[0], below[0], {n: c[0] for n, c in colors.items()} or None, **grouping
        )
    except ts.InputError as error:
        if "contradicts" not in str(error):
            raise
        return draw(st.nothing())
    return kind, getattr(species, kind)(size), expected


def check_family(family, expected, strangers=()):
    assert list(family) == expected
    assert family.cardinality == len(expected)
    assert family.mass == sum(Fraction(1, member.automorphism_count) for member in expected)
    for rank in range(0, len(expected), len(expected) // 25 + 1):
        assert (family[rank], family.index(expected[rank])) == (expected[rank], rank)
        assert list(family[rank : rank + 30]) == expected[rank : rank + 30]
    members = set(expected)
    assert set(family.sample(10 * bool(expected), seed=1)) <= members
    assert all((other in family) == (other in members) for other in strangers)
    rows = [row for batch in family.arrays(7) for row in array_rows(batch)]
    assert rows == [graph_row(member) for member in expected]


def array_rows(batch):
    colors = batch.colors if batch.colors is not None else 0 * batch.sizes - 1
    for row in zip(batch.parents.tolist(), batch.sizes.tolist(), colors.tolist()):
        nodes = list(zip(*row))
        while nodes and nodes[-1] == (-1, 0, -1):
            nodes.pop()
        yield nodes


def graph_row(graph):
    return [
        (
            min((other for other in graph[node] if other < node), default=-1),
            data["size"],
            "ab".index(data["color"]) if "color" in data else -1,
        )
        for node, data in graph.nodes(data=True)
    ]
