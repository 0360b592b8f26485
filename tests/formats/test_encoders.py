"""Our own encoders and decoders, with networkx, nauty, DendroPy and xmllint as the judges."""

import ast
import io
import json
import random
import shutil
import subprocess
from xml.etree import ElementTree

import dendropy
import networkx as nx
import pytest
from networkx.readwrite.graphml import GraphMLReader

import treespecies as ts

# Where the width of a field or of the header changes, and where the fields fill a batch.
NODES = [1, 2, 3, 4, 5, 8, 9, 16, 17, 32, 33, 49, 50, 62, 63, 64, 65, 128, 129, 401]
SIX = {"sparse6": nx.to_sparse6_bytes, "graph6": nx.to_graph6_bytes}
FROM_SIX = {"sparse6": nx.from_sparse6_bytes, "graph6": nx.from_graph6_bytes}


def text_of(structures, format):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def read(text, *arguments, **options):
    return list(ts.read(io.StringIO(text), *arguments, **options))


def nauty(program, *flags, text=""):
    if not (path := shutil.which(f"nauty-{program}") or shutil.which(program)):
        pytest.skip("needs nauty")
    return subprocess.check_output([path, "-q", *flags], input=text, text=True)


def thinned(nodes, share, seed):
    graph, pick = nx.random_labeled_tree(nodes, seed=seed), random.Random(seed)
    graph.remove_edges_from([edge for edge in graph.edges if pick.random() < share])
    return graph


@pytest.mark.parametrize("format", SIX)
def test_six_against_networkx(format):
    # networkx is slow to write a large graph6; the test against nauty has one.
    counts = NODES[:-1] if format == "graph6" else NODES
    graphs = [thinned(nodes, share, nodes) for nodes in counts for share in (0, 0.1, 0.6)]
    for graph in [*graphs, *ts.forests_of_size(4, 1), *ts.forests_of_size(8, 1), nx.Graph()]:
        forest = ts.Forest(graph)
        ours, theirs = text_of(forest, format).encode(), SIX[format](forest, header=False)
        # networkx pads some forests otherwise than nauty, in the last character.
        assert ours[:-2] == theirs[:-2]
        assert nx.utils.edges_equal(FROM_SIX[format](ours.strip()).edges, forest.edges)
        assert read(SIX[format](graph).decode(), kind="forests") == [forest]


@pytest.mark.parametrize(("format", "flag"), [("sparse6", "-s"), ("graph6", "-g")])
def test_six_against_nauty(format, flag):
    trees = [ts.Tree(thinned(nodes, 0, 1)) for nodes in NODES]
    ours, other = text_of(trees, format), text_of(trees, *SIX.keys() - {format})
    assert nauty("copyg", flag, text=other) == ours
    assert read(nauty("ranlabg", "-S1", text=ours)) == trees


def test_the_padding_of_forests():
    assert text_of(ts.Forest("1; 1; (1)1;"), "sparse6") == ":Cf\n"
    forests = [forest for size in (2, 4, 8) for forest in ts.forests_of_size(size, 1)]
    forests += ts.forests_of_size(16, 1).sample(200, seed=1)
    assert nauty("copyg", "-s", text=text_of(forests, "graph6")) == text_of(forests, "sparse6")


def test_the_longest_header_of_sparse6():
    nodes = 63 * 4096
    text = text_of(star := ts.Tree(f"({',' * (nodes - 2)});"), "sparse6")
    assert [ord(letter) - 63 for letter in text[1:9]] == nx.readwrite.graph6.n_to_data(nodes)
    assert read(text) == [star]


def test_incremental_sparse6():
    whole = nauty("gentreeg", "10")
    assert (changes := nauty("copyg", "-i", text=whole)).count(";") > 100
    assert read(changes) == read(whole)


MIXED = [
    ts.Tree("(1,(1,5)3)3"),
    ts.RootedTree("((1)1,1)3"),
    ts.Forest("1; (3)1; (1,(1)1)1;"),
    ts.Forest([]),
    ts.RootedTree.parse("(a_1,(b)b)c", labels="colors"),
    ts.Forest("1[&0]; (3[&x])1[&y];"),
]


def exported(structure):
    graph = structure.to_networkx()
    if isinstance(structure, ts.Forest):
        graph.graph["kind"] = "forest"
    return graph


@pytest.mark.parametrize("structure", MIXED, ids=str)
def test_json_against_networkx(structure):
    expected = json.dumps(nx.node_link_data(exported(structure), edges="edges"))
    assert text_of(structure, "json") == f"{expected}\n"
    assert text_of(structure, "jsonl").endswith(f'", {expected[1:]}\n')


def test_graphml_against_networkx():
    text = text_of(MIXED, "graphml")
    for graph, structure in zip(GraphMLReader(int)(string=text), MIXED, strict=True):
        assert type(structure).from_networkx(graph) == structure
    ids = [node.get("id") for node in ElementTree.fromstring(text).findall(".//{*}node")]
    assert len(set(ids)) == sum(map(len, MIXED))
    assert read(text) == MIXED


def test_graphml_gives_each_value_once():
    text = text_of([ts.Tree("(1,1)3")] * 50, "graphml")
    assert text.count("<data ") == text.count("<node ") == 150


def test_arrays_edges_and_brackets_against_networkx():
    for tree in [*ts.rooted_trees(6, 1), ts.RootedTree(nx.bfs_tree(thinned(120, 0, 1), 0))]:
        depths = nx.shortest_path_length(tree, 0)
        parents = {child: parent for parent, child in nx.bfs_edges(tree, 0)}
        assert text_of(tree, "levels").split() == [str(depths[node] + 1) for node in tree]
        assert text_of(tree, "parents").split() == [str(parents.get(n, -1) + 1) for n in tree]
        edges = nx.parse_edgelist(text_of(tree, "edges").split("  "), nodetype=int)
        assert nx.utils.edges_equal(edges.edges, tree.edges)
        lists = ast.literal_eval(text_of(tree, "brackets"))
        assert text_of(tree, "brackets") == f"{lists}\n"
        assert ts.RootedTree.from_networkx(nx.from_nested_tuple(lists), 0) == tree


def test_dendropy_reads_shape():
    trees = [tree for size in range(1, 8) for tree in ts.rooted_trees(size, 1)]
    theirs = dendropy.TreeList.get(data=text_of(trees, "shape"), schema="newick")
    for tree, other in zip(trees, theirs, strict=True):
        graph = nx.DiGraph((id(n), id(child)) for n in other for child in n.child_nodes())
        graph.add_node(id(other.seed_node))
        assert ts.RootedTree(graph) == tree


@pytest.mark.parametrize("format", ["edges", "brackets", "shape", "levels", "parents"])
def test_what_we_write_is_never_ambiguous(format):
    trees = [tree for size in range(1, 6) for tree in ts.rooted_trees(size, 1)]
    for first in trees:
        assert read(text_of(first, format), kind="rooted") == [first]
        for second in trees:
            assert read(text_of([first, second], format), kind="rooted") == [first, second]


def test_forests_as_edges_and_shapes():
    forests = list(ts.forests(5, 1))
    assert read(text_of(forests, "edges"), kind="forests") == forests
    forests = [ts.Forest([]), *ts.forests_of_size(5, 1)]
    assert read(text_of(forests, "shape"), kind="forests") == forests
    for forest in ("", "1; (1)1;"):
        with pytest.raises(ts.InputError, match="empty or has a lone node"):
            text_of(ts.Forest(forest), "edges")


def test_a_cell_past_the_limit_of_the_csv_module():
    path = ts.Tree("(" * 50_000 + ")" * 50_000)
    assert read(text_of([path, ts.Tree("3")], "csv")) == [path, ts.Tree("3")]
