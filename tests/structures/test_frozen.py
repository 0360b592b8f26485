import networkx as nx
import pytest

import treespecies as ts

TREE = ts.Tree("(1,(1,1)3)3")
GRAPHS = [TREE, TREE.rooted_at(2), ts.Forest([TREE]), ts.theta(TREE, 1), ts.CompositeNode("(1,1)1")]


@pytest.mark.parametrize("graph", GRAPHS)
def test_cannot_change(graph):
    edge = next(iter(graph.edges))
    assert nx.is_frozen(graph)
    for change in (lambda: graph.add_node(99), lambda: graph.remove_edge(*edge), graph.clear):
        with pytest.raises(nx.NetworkXError, match="Frozen"):
            change()
    for attributes in (graph.nodes[0], graph.edges[edge], graph.graph):
        with pytest.raises(TypeError, match="read-only"):
            attributes["size"] = 7


@pytest.mark.parametrize("graph", GRAPHS)
def test_copies_are_plain_and_mutable(graph):
    copies = graph.copy(), nx.relabel_nodes(graph, {}), graph.subgraph(graph).copy()
    for copy in (*copies, graph.to_undirected(), graph.to_directed()):
        assert type(copy) in (nx.Graph, nx.DiGraph)
        copy.nodes[0]["size"] = copy.graph["name"] = 7
        copy.add_edge(0, "new")
    assert graph.nodes[0].get("size") != 7


@pytest.mark.parametrize(
    "algorithm",
    [
        nx.diameter,
        nx.center,
        nx.wiener_index,
        nx.betweenness_centrality,
        nx.to_prufer_sequence,
        nx.to_dict_of_dicts,
        lambda graph: sorted(nx.complement(graph).edges),
        lambda graph: sorted(nx.line_graph(graph).edges),
        lambda graph: sorted(nx.minimum_spanning_tree(graph).edges),
        lambda graph: sorted(nx.contracted_nodes(graph, 0, 1).edges),
        lambda graph: nx.to_numpy_array(graph).tolist(),
    ],
)
def test_networkx_sees_an_ordinary_graph(algorithm):
    assert algorithm(ts.Tree(str(TREE))) == algorithm(nx.Graph(TREE))


def test_directed_views():
    theta = ts.theta(TREE, 2)
    assert set(theta.reverse().edges) == {(v, u) for u, v in theta.edges} != set(theta.edges)
    assert set(theta.in_edges) == set(theta.out_edges)


def test_graph_is_built_only_when_asked():
    tree = ts.trees(9)[40]
    assert hash(tree) == hash(ts.Tree(str(tree)))
    assert tree.symmetry_factor
    assert "_adj" not in vars(tree)
