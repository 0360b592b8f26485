"""The definition of every invariant in networkx, and a check of every question against it."""

import functools
import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

import contract
import networkx as nx
import pytest

import treespecies as ts
from treespecies.structures.access import is_ordered


def over_degrees(term):
    return lambda g: sum(term(g.degree(u), g.degree(v)) for u, v in g.edges)


def mostar(graph):
    lengths = dict(nx.all_pairs_shortest_path_length(graph))
    return sum(abs(sum(lengths[u][n] - lengths[v][n] for n in lengths[u])) for u, v in graph.edges)


def leaves_below(tree):
    """For each inner node, the number of leaves below each child."""
    arrows = nx.bfs_tree(tree, 0)

    def leaves(node):
        return sum(not arrows[n] for n in nx.descendants(arrows, node) | {node})

    return [[leaves(child) for child in arrows[node]] for node in arrows if arrows[node]]


def tips(tree):
    return [node for node, degree in tree.degree if node and degree == 1]


def cophenetic(tree):
    paths = [set(nx.shortest_path(tree, 0, tip)) for tip in tips(tree)]
    return sum(len(a & b) - 1 for i, a in enumerate(paths) for b in paths[:i])


def distances(graph):
    """Each pair of nodes that a path joins, with its length."""
    lengths = nx.all_pairs_shortest_path_length(graph)
    return [(u, v, length) for u, row in lengths for v, length in row.items() if u < v]


def subsets(items):
    return (set(some) for size in range(len(items) + 1) for some in combinations(items, size))


def independent_sets(graph):
    return [set(), *nx.enumerate_all_cliques(nx.complement(nx.Graph(graph)))]


def dominating_sets(graph):
    near = [{node, *graph[node]} for node in graph]
    return [some for some in subsets(graph) if all(some & each for each in near)]


def subtrees(graph):
    # A part of a forest is connected if it has one edge fewer than nodes.
    edges = list(map(set, graph.edges))
    return sum(sum(edge <= some for edge in edges) == len(some) - 1 for some in subsets(graph))


def balaban(tree):
    totals = {node: sum(row.values()) for node, row in nx.all_pairs_shortest_path_length(tree)}
    return float(len(tree.edges) * sum((totals[u] * totals[v]) ** -0.5 for u, v in tree.edges))


def arrows_of(graph):
    """A rooted tree or forest, with its edges pointing down."""
    roots = graph.roots if isinstance(graph, ts.RootedForest) else [0]
    return nx.union_all([nx.DiGraph(), *(nx.bfs_tree(graph, root) for root in roots)])


def leaf_nodes(graph):
    if hasattr(graph, "height"):
        return [node for node, children in arrows_of(graph).out_degree if not children]
    return [node for node, degree in graph.degree if degree < 2]


def automorphisms(graph):
    """Those that keep sizes, colours and roots."""
    marked = nx.Graph(graph)
    for node, data in marked.nodes(data=True):
        data["is_root"] = hasattr(graph, "height") and not arrows_of(graph).in_degree(node)
    matcher = nx.isomorphism.GraphMatcher(marked, marked, node_match=dict.__eq__)
    return sum(1 for _ in matcher.isomorphisms_iter())


def b1(tree):
    arrows = arrows_of(tree)
    inner = [node for node in arrows if arrows.in_degree(node) and arrows[node]]
    heights = (max(nx.shortest_path_length(arrows, node).values()) for node in inner)
    return sum((Fraction(1, height) for height in heights), Fraction(0))


def b2(tree):
    arrows = arrows_of(tree)
    paths = (nx.shortest_path(arrows, 0, leaf) for leaf in leaf_nodes(tree))
    odds = [math.prod(arrows.out_degree(node) for node in path[:-1]) for path in paths]
    return sum(math.log2(each) / each for each in odds)


def j1(tree):
    forks = leaves_below(tree)
    scores = [-k * math.log(k / sum(f), len(f)) for f in forks if len(f) > 1 for k in f]
    return sum(scores) / (sum(map(sum, forks)) or 1)


def symmetry_nodes(tree):
    arrows = arrows_of(tree)

    def shape(node):
        return sorted(map(shape, arrows[node]))

    return sum(any(a != b for a, b in pairwise(map(shape, arrows[node]))) for node in arrows)


def rooted_quartet(tree):
    """A shape is known by the sizes of its clades below the top."""
    arrows, scores = arrows_of(tree), {(2, 3): 0, (2,): 1, (3,): 2, (2, 2): 3, (): 4}
    clades = [frozenset(nx.descendants(arrows, node)) for node in arrows]
    total = 0
    for four in map(frozenset, combinations(leaf_nodes(tree), 4)):
        if four in (seen := {clade & four for clade in clades}):
            total += scores[tuple(sorted(len(each) for each in seen if 1 < len(each) < 4))]
    return total


HARMONIC = ts.Index.of_degrees(lambda a, b: Fraction(2, a + b))
SIGNED = ts.Index.of_degrees(lambda a, b: 0.1 * (a + b) - 0.4)
CUBES = ts.Index.of_nodes(lambda d: (d - 2) ** 3 + 1)
HUGE = ts.Index.of_splits(lambda a, b: 10**400 + (-7) ** min(a, b))
WIDE = ts.Index.of_degrees(lambda a, b: 10**400 + a * b % 3)
UNROOTED = {
    "wiener": lambda g: sum(sum(d.values()) for _, d in nx.all_pairs_shortest_path_length(g)) // 2,
    "mostar": mostar,
    "zagreb1": lambda g: sum(degree**2 for _, degree in g.degree),
    "zagreb2": over_degrees(lambda a, b: a * b),
    "irregularity": over_degrees(lambda a, b: abs(a - b)),
    "randic": over_degrees(lambda a, b: (a * b) ** -0.5),
    "abc": over_degrees(lambda a, b: (1 / a + 1 / b - 2 / a / b) ** 0.5),
    "sombor": over_degrees(math.hypot),
    "harmonic": over_degrees(lambda a, b: Fraction(2, a + b)),
    "forgotten": over_degrees(lambda a, b: a * a + b * b),
    "polarity": lambda g: sum(length == 3 for *_, length in distances(g)),
    "gutman": lambda g: sum(g.degree(u) * g.degree(v) * length for u, v, length in distances(g)),
    HARMONIC: over_degrees(lambda a, b: Fraction(2, a + b)),
    SIGNED: over_degrees(lambda a, b: (a + b - 4) / 10),
    WIDE: over_degrees(lambda a, b: 10**400 + a * b % 3),
    CUBES: lambda g: sum((degree - 2) ** 3 + 1 for _, degree in g.degree),
    HUGE: lambda g: sum(
        10**400
        + (-7)
        ** min(len(nx.node_connected_component(nx.restricted_view(g, [], [e]), n)) for n in e)
        for e in g.edges
    ),
}
ROOTED = {
    "sackin": lambda t: sum(nx.shortest_path_length(t, 0, tip) for tip in tips(t)),
    "cophenetic": cophenetic,
    "pitchforks": lambda t: [sum(sides) for sides in leaves_below(t)].count(3),
}
FORKS = {
    "colless": lambda t: sum(abs(a - b) for a, b in leaves_below(t)),
    "quadratic_colless": lambda t: sum((a - b) ** 2 for a, b in leaves_below(t)),
    "rogers": lambda t: sum(a != b for a, b in leaves_below(t)),
    "s_shape": lambda t: math.log2(math.prod(a + b - 1 for a, b in leaves_below(t))),
}
ADDING = {
    "nodes": len,
    "leaves": lambda g: len(leaf_nodes(g)),
    "matching_number": lambda g: contract.judged(g, "matching_number"),
    "components": nx.number_connected_components,
    "independence_number": lambda g: max(map(len, independent_sets(g))),
    "domination_number": lambda g: min(map(len, dominating_sets(g))),
    "cherries": lambda g: sum(
        bool(set(g[u]) & set(g[v])) for u, v in combinations(leaf_nodes(g), 2)
    ),
    "b1": b1,
}
MONOTONE = {
    "hosoya": lambda g: len(independent_sets(nx.line_graph(nx.Graph(g)))),
    "merrifield_simmons": lambda g: len(independent_sets(g)),
    "subtrees": subtrees,
    "dominating_sets": lambda g: len(dominating_sets(g)),
    "hyper_wiener": lambda g: sum(d + d * d for *_, d in distances(g)) // 2,
    "rooted_quartet": rooted_quartet,
}
FEW_STATES = {
    "height": lambda g: nx.dag_longest_path_length(arrows_of(g)),
    "diameter": nx.diameter,
    "radius": nx.radius,
    "max_degree": lambda g: contract.judged(g, "max_degree"),
}
LISTED = {
    "b2": b2,
    "j1": j1,
    "symmetry_nodes": symmetry_nodes,
    "balaban": balaban,
    # The tests of ordered trees judge their automorphisms.
    "automorphism_count": lambda g: g.automorphism_count if is_ordered(g) else automorphisms(g),
}
JUDGES = UNROOTED | ROOTED | FORKS | ADDING | MONOTONE | FEW_STATES | LISTED


def rounded(value):
    return round(value, 9) + 0 if isinstance(value, float) else value


@functools.cache
def judged(index, member):
    return rounded(JUDGES[index](member))


def chance(member, model):
    clades = math.prod(sum(sides) - 1 for sides in leaves_below(member)) if model == "yule" else 1
    return Fraction(1, 1 if model == "uniform" else member.automorphism_count * clades)


def check_index(family, members, index, models=("uniform", "labeled")):
    values = [judged(index, member) for member in members]
    function = getattr(ts.indices, index) if isinstance(index, str) else index
    assert [rounded(function(member)) for member in members[:30]] == values[:30]
    found = family.tally(index)
    assert [(rounded(v), n) for v, n in found.items()] == sorted(Counter(values).items())
    if not members:
        for method in ("minimum", "maximizing", "mean", "distribution"):
            with pytest.raises(ts.InputError, match="is empty"):
                getattr(family, method)(index)
        return
    for model in models:
        chances, expected = [chance(member, model) for member in members], Counter()
        for value, share in zip(values, chances):
            expected[value] += share / sum(chances)
        distribution = family.distribution(index, model=model)
        assert {rounded(value): p for value, p in distribution.items()} == expected
        mean = sum(Fraction(value) * p for value, p in expected.items())
        variance = sum((Fraction(value) - mean) ** 2 * p for value, p in expected.items())
        moments = family.mean(index, model=model), family.variance(index, model=model)
        is_real = isinstance(moments[0], float)
        assert moments == (
            pytest.approx((mean, variance), abs=1e-7) if is_real else (mean, variance)
        )
    for best, value, trees in ((min, "minimum", "minimizing"), (max, "maximum", "maximizing")):
        assert rounded(getattr(family, value)(index)) == best(values)
        expected = [member for member, own in zip(members, values) if own == best(values)]
        contract.check_family(getattr(family, trees)(index), expected[:], members[:40])
    middle = list(found)[len(found) // 2]
    expected = [member for member, own in zip(members, values) if own == rounded(middle)]
    contract.check_family(family.where(index, middle), expected, members[:40])
