import random
import warnings

import networkx as nx
import numpy as np
import pytest

import treespecies as ts


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("(1,1)3", "(1,1)3;"),
        (" (\t1 ,\r\n1\n) 3 ;\n", "(1,1)3;"),
        ("[a (comment; [nested]\n'x](1[,],1)3;[end]", "(1,1)3;"),
        ("('1',\"1\")'3';", "(1,1)3;"),
        ("\ufeff(01,+1)3.0;", "(1,1)3;"),
        ("((1)3)1", "(1,1)3;"),
        ("1;", "1;"),
        ("(1);", "(1)1;"),
        ("(,,);", "(1,1,1)1;"),
    ],
)
def test_newick_forms(text, canonical):
    assert str(ts.Tree.parse(text)) == canonical


@pytest.mark.parametrize(
    "text",
    [
        "(ant:0.1,(bee:0.2,'cave fly':0.3)95:0.1);",
        "(ant,(Apis mellifera,'it''s (x)')root);",
        "(:1,(:2,:1e-3):4);",
        "((a,b),_23);",
    ],
)
def test_a_phylogeny_gives_its_shape_and_one_note(text):
    with pytest.warns(ts.InputNote, match="dropped") as notes:
        assert ts.Tree.parse(text) == ts.Tree("(,(,));")
    assert len(notes) == 1


def test_numbers_with_lengths_are_ambiguous():
    text = "(1:0.5,(2:0.5,3:0.5):0.1);"
    with pytest.raises(ts.ParseError, match="--labels sizes or --labels ignore"):
        ts.Tree.parse(text)
    assert ts.Tree.parse(text, labels="ignore") == ts.Tree("(,(,))")
    with pytest.warns(ts.InputNote, match="lengths"):
        assert ts.Tree.parse(text, labels="sizes") == ts.Tree("(1,(2,3))")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(1,x)3;", "column 4: the label 'x' is not a size"),
        ("(1,1", r"column 4: the text ends here, and '\)' is missing"),
        ("(1,\n1))1;", "line 2, column 3: .* closes no"),
        ("(0)1;", "'0' is not a size"),
        ("(-3)1;", "'-3' is not a size"),
        ("(1.5)1;", "'1.5' is not a size"),
        ("(1 1,1)1;", "'1 1' is not a size"),
        ("(a b c);", "no comma.*TNT"),
        ("((a b) c);", "no comma.*TNT"),
        ("(a (b c) (d e));", "column 4.*TNT"),
        ("((a,b),23);", "column 8: most leaves have names, but '23'"),
        ("Number of trees: 2", "not Newick"),
        ("(1e3)1;", "'1e3' is not a size"),
        ("", "no tree"),
        (";", "no tree"),
        ("1,1;", "outside all parentheses"),
        ("(1:x)1;", "branch length"),
        ("(1,'1)1;", "no partner"),
        ("(1[,1)1;", "not closed"),
        ("1; 1;", "2 trees"),
        ("(1)1\n(1)1", "2 trees"),
        ("(1)\n3\n(1)1", "a label or a tree"),
        ("My trees\n(1)1;", "not Newick"),
        ("trees.nwk", "not Newick"),
    ],
)
def test_bad_newick(text, message):
    with pytest.raises(ts.ParseError, match=message):
        ts.Tree.parse(text)


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randint(0, len(text))
        insert = chance.choices("(),;:[]'\" \n#019.-ex\u00b2\u0663\0", k=chance.randint(0, 3))
        text = text[:start] + "".join(insert) + text[start + chance.randint(0, 2) :]
    return text


@pytest.mark.parametrize("kind", [ts.Tree, ts.RootedTree, ts.Forest])
def test_mutated_newick_round_trips_or_is_refused(kind):
    chance, trees = random.Random(1), [*ts.trees(3, "any"), *ts.trees(8, "any")]
    for tree in chance.choices(trees, k=1000):
        text = mutated(str(tree), chance)
        try:
            with warnings.catch_warnings(action="ignore", category=ts.InputNote):
                parsed = kind.parse(text)
        except ts.InputError:
            continue
        assert kind.parse(str(parsed)) == parsed


def sized(*sizes):
    graph = nx.path_graph(len(sizes))
    nx.set_node_attributes(graph, {i: s for i, s in enumerate(sizes) if s is not None}, "size")
    return graph


def test_node_names_need_no_order():
    assert ts.Tree.from_networkx(nx.path_graph([(1, 2), "a", 3, frozenset()])) == ts.Tree(
        "(1,(1)1)1"
    )


@pytest.mark.parametrize("size", [np.int64(3), 3.0, "3", " 3.0", np.float32(3)])
def test_sizes_as_readers_give_them(size):
    assert ts.Tree.from_networkx(sized(1, size, 1)) == ts.Tree("(1,1)3")


@pytest.mark.parametrize("size", [None, True, 0, 2.5, -1, "x", float("nan"), float("inf"), [3]])
def test_bad_size_names_the_node(size):
    with pytest.raises(ts.InputError, match="node 1 has"):
        ts.Tree.from_networkx(sized(1, size, 1))


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.disjoint_union(nx.cycle_graph(3), nx.empty_graph(1)), "cycle"),
        (nx.Graph([(0, 1), (1, 1)]), "self-loop"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "parallel edges"),
        (nx.Graph(), "no nodes"),
        (nx.empty_graph(2), "no path"),
    ],
)
@pytest.mark.parametrize("kind", [ts.Tree, ts.RootedTree])
def test_not_a_tree(kind, graph, cause):
    with pytest.raises(ts.InputError, match=f"not a tree.*{cause}"):
        kind.from_networkx(graph)


def test_directed_trees():
    outward = nx.DiGraph([(0, 1), (1, 2), (1, 3)])
    assert ts.Tree(outward) == ts.Tree(nx.star_graph(3).to_directed()) == ts.Tree("(,,)")
    assert ts.RootedTree(outward) == ts.RootedTree(outward.reverse()) == ts.RootedTree("((,))")
    zigzag = nx.DiGraph([(0, 1), (2, 1), (2, 3)])
    with pytest.raises(ts.InputError, match="no unique root"):
        ts.RootedTree.from_networkx(zigzag)
    zigzag.graph["root"] = 1
    assert ts.RootedTree.from_networkx(zigzag) == ts.RootedTree("(,())")
    with pytest.raises(ts.InputError, match="not a node"):
        ts.RootedTree.from_networkx(zigzag, 9)


def test_wrong_types():
    for call in (lambda: ts.Tree.parse(3), lambda: ts.Tree.from_networkx("(1)1")):
        with pytest.raises(TypeError, match="expected"):
            call()


def test_another_attribute_for_sizes_or_none():
    graph = sized(7.5, 20)
    nx.set_node_attributes(graph, {0: 3, 1: 1}, "atoms")
    with pytest.raises(ts.InputError, match="size=None"):
        ts.Tree.from_networkx(graph)
    assert ts.Forest.from_networkx(graph, size=None) == ts.Forest("(1)1")
    assert ts.RootedTree.from_networkx(graph, 0, size="atoms") == ts.RootedTree("(1)3")
    with pytest.raises(ts.InputError, match="node 0 has no atom"):
        ts.Tree.from_networkx(graph, size="atom")


@pytest.mark.parametrize("node_type", [str, int])
def test_our_rooted_graphml_through_networkx(tmp_path, node_type):
    ts.write(tree := ts.RootedTree("((1,1)3)1"), path := tmp_path / "a.graphml")
    graph = nx.read_graphml(path, node_type)
    assert ts.RootedTree.from_networkx(graph) == tree
    graph.graph["root"] = "0"
    assert ts.RootedTree.from_networkx(graph) == tree
