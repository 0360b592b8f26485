"""Whatever networkx can do with a frozen copy, and leaves it as it was, it can do with the tree."""

import contextlib
import copy
import inspect
import io
import pickle
import random
import warnings
from collections.abc import Iterator
from itertools import islice

import networkx as nx
import pytest

import treespecies as ts

MODULES = [nx, nx.community, nx.approximation, nx.bipartite, nx.tree, nx.isomorphism, nx.flow]
MODULES += [nx.connectivity, nx.nx_agraph]
# These draw on a screen, or spend seconds on random copies.
UNTRIED = ("draw", "display", "view_", "apply_matplotlib", "sigma", "omega")
# These spend seconds on importing sympy or scipy.stats.
UNTRIED += ("tutte_polynomial", "chromatic_polynomial", "degree_pearson")
ARGUMENTS = {
    **dict.fromkeys(["source", "s", "u", "node", "n", "root", "_s", "start", "root1", "root2"], 0),
    **dict.fromkeys(["target", "t", "v", "_t", "node2"], 3),
    **dict.fromkeys(["k", "max_size", "distance", "radius", "stretch", "cutoff", "node1"], 2),
    **dict.fromkeys(["nodes", "nbunch", "S", "sources", "nbunch1", "C", "terminal_nodes"], (0, 1)),
    **dict.fromkeys(["attribute", "name"], "size"),
}
GRAPHS = {"G", "G1", "G2", "H", "T", "graph", "N", "B", "flowG", "t1", "t2"}


def calls():
    """Each function of a graph whose other arguments we can make up."""
    found = {
        function: name
        for module in MODULES
        for name, function in vars(module).items()
        if inspect.isfunction(function) or hasattr(function, "orig_func")
        if not name.startswith(("_", *UNTRIED))
    }
    for function, name in found.items():
        parameters = inspect.signature(function).parameters.values()
        needed = [p.name for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
        if needed and needed[0] in GRAPHS and set(needed) <= {*GRAPHS, *ARGUMENTS, "path"}:
            yield name, function, needed


def failure(function, needed, graph, path):
    values = ARGUMENTS | dict.fromkeys(GRAPHS, graph) | {"path": path}
    state = random.getstate()
    random.seed(1)
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            if isinstance(result := function(*map(values.get, needed)), Iterator):
                list(islice(result, 50))
    except Exception as error:
        return error
    finally:
        random.setstate(state)
    return None


def contents(graph):
    return copy.deepcopy((graph.graph, dict(graph.nodes(data=True)), list(graph.edges(data=True))))


@pytest.mark.parametrize(
    "structure",
    [ts.RootedTree.parse("(a,(a,b)c)c", labels="colors"), ts.Forest("(1)3; (1,1)1;")],
    ids=str,
)
def test_the_sweep(structure, tmp_path):
    before, worked, failures = contents(structure), set(), {}
    for name, function, needed in calls():
        frozen, path = nx.freeze(structure.copy()), str(tmp_path / "graph")
        if not failure(function, needed, frozen, path) and contents(frozen) == before:
            worked.add(name)
            if error := failure(function, needed, structure, path):
                failures[name] = error
    assert failures == {}
    assert contents(structure) == before
    assert len(worked) > 300
    assert worked >= {"write_graphml_xml", "write_gml", "write_gexf", "write_dot"}


def test_functions_that_annotate_a_deep_copy():
    tree = ts.Tree("(1,(1,1)3)3")
    assert sorted(node for part in nx.community.lukes_partitioning(tree, 3) for node in part) == [
        *tree
    ]


@pytest.mark.parametrize("tree", [ts.RootedTree("(1,1)3"), ts.theta(ts.Tree("(1,1)3"), 1)])
def test_a_deep_copy_is_equal_and_takes_further_attributes(tree):
    first, edge = copy.deepcopy(tree), next(iter(tree.edges))
    first.nodes[0]["mass"] = first.edges[edge]["mass"] = first.graph["mass"] = [1]
    second = copy.deepcopy(first)
    second.edges[edge]["mass"].append(2)
    second.edges[edge]["seen"] = True
    assert tree == first == second == pickle.loads(pickle.dumps(second))
    assert (first.edges[edge]["mass"], second.nodes[0]["mass"]) == ([1], [1, 2])
    backwards = second.pred if second.is_directed() else second.adj
    assert backwards[edge[1]][edge[0]]["seen"]
    assert "mass" not in {*tree.nodes[0], *tree.edges[edge], *tree.graph, *first.nodes[1]}


def test_a_deep_copy_keeps_what_defines_it():
    tree = copy.deepcopy(ts.RootedTree("(1,1)3"))
    for change in (lambda: tree.nodes[0].update(size=5), tree.graph.clear, tree.graph.popitem):
        with pytest.raises(TypeError, match="read-only"):
            change()
    assert (tree.nodes[0], tree.graph) == ({"size": 3}, {"root": 0})
