"""Dropping the nodes of degree 2, judged by surgery on networkx graphs."""

import networkx as nx
import pytest

import treespecies as ts


def smoothed(structure):
    graph = structure.copy()
    for node in structure:
        if graph.degree(node) == 2 and node != graph.graph.get("root"):
            graph.add_edge(*graph[node])
            graph.remove_node(node)
    return graph


@pytest.mark.parametrize(
    "family",
    [
        ts.trees(9),
        ts.rooted_trees(7),
        ts.forests_of_size(7),
        ts.forests_of_size(0),
        ts.Species(colors=2).trees(6),
    ],
)
def test_against_networkx(family):
    for member in family:
        assert member.series_reduced() == type(member)(smoothed(member))


def test_the_order_is_kept():
    for tree in ts.trees(8):
        for plane in tree.embeddings():
            embedding = plane.to_embedding()
            for node in [node for node in plane if plane.degree(node) == 2]:
                one, other = embedding[node]
                embedding.add_half_edge(one, other, cw=node)
                embedding.add_half_edge(other, one, cw=node)
                embedding.remove_node(node)
            assert plane.series_reduced() == ts.PlaneTree.from_embedding(embedding)
    assert str(ts.OrderedTree("((((4)5,3,(2)6)7)8)9").series_reduced()) == "((4,3,2)7)9;"


def test_a_long_path():
    path = nx.path_graph(5000)
    assert str(ts.Tree(path).series_reduced()) == "(1)1;"
    assert str(ts.RootedTree.from_networkx(path, 7).series_reduced()) == "(1,1)1;"
