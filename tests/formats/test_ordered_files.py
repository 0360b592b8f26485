"""A format keeps the order of branches, or refuses."""

import io
import json

import networkx as nx
import pytest

import treespecies as ts
from treespecies.formats.catalog import READABLE, WRITABLE, record_of
from treespecies.formats.record import Holds

ORDERED = ts.Species(ordered=True)
KINDS = {
    "ordered": [tree for size in range(1, 7) for tree in ORDERED.rooted_trees(size)],
    "plane": [tree for size in range(1, 9) for tree in ORDERED.trees(size)],
}
KEEPING = [name for name in WRITABLE if Holds.ORDER in record_of(name).holds]
LEFT_HEAVY = ts.OrderedTree("((1)1,1)1")


def text_of(structures, format):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def read(text, *arguments, **options):
    return list(ts.read(io.StringIO(text), *arguments, **options))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "format", [name for name in KEEPING if name in READABLE and name != "term"]
)
def test_round_trips(format, kind):
    text = text_of(KINDS[kind], format)
    assert read(text, kind=kind) == read(text, format, kind=kind) == KINDS[kind]
    for tree in KINDS[kind][:12]:
        assert read(text_of(tree, format), kind=kind) == [tree]


@pytest.mark.parametrize("format", ["json", "jsonl", "graphml"])
def test_graph_files_record_the_kind(format):
    mixed = [
        ts.OrderedTree("((2[&a])1[&b],3[&a])1[&b]"),
        ts.PlaneTree("(1,2,3)9"),
        ts.PlaneTree("(3,2,1)9"),
        ts.Tree("(1,2,3)9"),
    ]
    assert read(text := text_of(mixed, format)) == mixed
    assert read(text, kind="trees")[1:] == [mixed[-1]] * 3


@pytest.mark.parametrize("format", sorted(set(WRITABLE).difference(KEEPING)))
@pytest.mark.parametrize("trees", [LEFT_HEAVY, ORDERED.trees(14)], ids=["tree", "family"])
def test_the_others_refuse_to_write(format, trees):
    with pytest.raises(ts.InputError, match=r"cannot hold the order.*unordered\(\)"):
        text_of(trees, format)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("text", [":An", "01\n10", "0: 1\n1: 0", "digraph { a -> b }"])
def test_the_others_refuse_to_read(text, kind):
    with pytest.raises(ts.InputError, match="holds no order"):
        read(text, "matrix" if text.startswith("01") else None, kind=kind)


def test_a_recorded_order_that_a_format_lost():
    text = "graph { kind=ordered; root=a; a -- b }"
    with pytest.raises(ts.InputError, match="--kind rooted"):
        read(text)
    assert read(text, kind="rooted") == [ts.RootedTree("(1)1")]


@pytest.mark.parametrize(
    ("format", "line"),
    [
        ("newick", "((1)1,1)1;"),
        ("shape", "((),);"),
        ("brackets", "[[[]], []]"),
        ("parentheses", "(())()"),
        ("levels", "1 2 3 2"),
        ("parents", "0 1 2 1"),
        ("edges", "0 1  1 2  0 3"),
    ],
)
def test_lines_go_from_left_to_right(format, line):
    assert text_of(LEFT_HEAVY, format) == f"{line}\n"


@pytest.mark.parametrize(
    "text",
    ["3 4 4 0", "r z\nz y\nr a", "[[τ]τ]", "#NEXUS\nbegin trees; tree t = ((1)1,1)1; end;"],
)
def test_the_order_of_other_texts(text):
    mirrored = text == "3 4 4 0"  # There the leaf is node 2, and the longer branch node 3.
    assert read(text, kind="ordered") == [LEFT_HEAVY.mirrored() if mirrored else LEFT_HEAVY]


def test_networkx_sees_the_order_in_our_json():
    for tree in KINDS["ordered"]:
        graph = nx.node_link_graph(json.loads(text_of(tree, "json")), edges="edges")
        assert ts.OrderedTree.from_networkx(graph) == tree


def test_dyck_words():
    expected = list(map(ts.OrderedTree, ["(1,(1)1)1", "1", "(1)1", "1"]))
    assert read("()(())\n.\n( )\nε", kind="ordered") == expected
    assert text_of(expected, "parentheses") == "()(())\n.\n()\n.\n"
    with pytest.warns(ts.InputNote, match="line 2: a blank line.*lone node"):
        assert len(read("()()\n\n()", kind="ordered")) == 2
    with pytest.warns(ts.InputNote, match="order of branches was dropped"):
        assert read("(())()") == read("()(())", kind="trees")
    for word, message in (("()())", "column 5"), ("()(()", "missing"), ("(a)", "column 2")):
        with pytest.raises(ts.ParseError, match=message):
            read(word, "parentheses")
    path = ts.OrderedTree("(" * 5000 + ")" * 5000)
    assert read(text_of(path, "parentheses"), "parentheses", kind="ordered") == [path]


def test_a_word_that_is_newick_too():
    for kind in ("trees", "rooted", "ordered", "forests"):
        text = "()\n(())\n((()))"
        assert read(text, kind=kind) == read(text, "newick", kind=kind)
        assert read(text, kind=kind) == read(text, "parentheses", kind=kind)


def test_the_command(run):
    assert run("convert (())() --kind ordered").stdout == "((1)1,1)1;\n"
    lines = run("info (,,); --kind plane --statistics").stdout.splitlines()
    assert [lines[0].split(), lines[4].split()] == [
        ["plane", "tree", "(1,1,1)1;"],
        ["automorphisms", "P", "3"],
    ]
    assert "without an order" in lines[5]
    listed = run("list 4 --kind rooted --ordered --format json").stdout
    assert run("info -", stdin=listed).stdout.count("ordered tree") == 5
    run("list 4 --kind ordered", status=2)
