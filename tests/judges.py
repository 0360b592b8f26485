"""Independent answers, from networkx and brute force. Nothing here calls treespecies."""

import itertools
import math
from fractions import Fraction

import networkx as nx

SAME_SIZE = nx.isomorphism.categorical_node_match(["size", "mark"], [1, False])


def marked(graph):
    plain = nx.Graph(graph)
    if "root" in plain.graph:
        plain.nodes[plain.graph["root"]]["mark"] = True
    return plain


def isomorphic(one, other):
    return nx.is_isomorphic(marked(one), marked(other), node_match=SAME_SIZE)


def automorphisms(graph):
    plain = marked(graph)
    return list(nx.isomorphism.GraphMatcher(plain, plain, SAME_SIZE).isomorphisms_iter())


def symmetry_factor(graph):
    """S(g), exactly as printed in section 4.4."""
    inverse = Fraction(1, len(automorphisms(graph)))
    for node, c in graph.nodes(data="size"):
        double_factorial = math.prod(range(c, 0, -2))
        top = (-1) ** ((c - 1) // 2) * double_factorial**2 * c ** graph.degree(node)
        inverse *= Fraction(top, c**3 * math.factorial(c))
    return 1 / inverse


def sized_trees(total, allowed):
    """Every way to put allowed sizes on one of networkx's trees, with repeats."""
    for nodes in range(1, total + 1):
        for shape in nx.nonisomorphic_trees(nodes) if nodes > 1 else [nx.empty_graph(1)]:
            for sizes in itertools.product(allowed, repeat=nodes):
                if sum(sizes) == total:
                    graph = shape.copy()
                    nx.set_node_attributes(graph, dict(enumerate(sizes)), "size")
                    yield graph


def tilted_matrix(sites, particles, p, q, gamma):
    """The whole tilted Markov matrix, on all configurations."""
    states = [frozenset(c) for c in itertools.combinations(range(sites), particles)]
    rows = [[0.0] * len(states) for _ in states]
    for row, state in enumerate(states):
        for site, (step, rate) in itertools.product(state, ((1, p), (-1, q))):
            if (target := (site + step) % sites) not in state:
                rows[row][states.index(state - {site} | {target})] += rate * math.exp(step * gamma)
                rows[row][row] -= rate
    return rows
