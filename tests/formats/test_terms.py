"""The format term, and what the other formats do with a mixed tree."""

import io

import networkx as nx
import pytest
from grammars import EXPRESSIONS

import treespecies as ts
from treespecies.formats.catalog import WRITABLE

grammar = ts.Species.from_grammar
KEEPING = ("term", "json", "graphml")
FAMILIES = {
    "mixed": grammar(EXPRESSIONS).rooted_trees(9),
    "cycles": grammar("M = o<M*> | big@2{M, M}").rooted_trees(12),
    "flat": grammar("T = f(A*); A = a | b | c{}").rooted_trees(9),
    "lone": grammar(EXPRESSIONS).rooted_trees(1),
    "ordered": ts.Species(colors="C O", ordered=True).rooted_trees(7),
    "rooted": ts.Species({1, 2}, colors=2).rooted_trees(7),
    "rooted_forests": ts.Species(colors=2).rooted_forests(7),
}


def text_of(structures, format=None):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def read(text, *format, **options):
    return list(ts.read(io.StringIO(text), *format, **options))


@pytest.mark.parametrize("name", FAMILIES)
def test_blocks_agree_with_single_terms_and_read_back(name):
    family = FAMILIES[name]
    lines = text_of(family, "term").splitlines()
    assert lines == text_of(list(family), "term").splitlines()
    some, text = list(family[::23]), "\n".join(lines[::23])
    if name in ("ordered", "rooted", "rooted_forests"):
        assert list(map(repr, read(text, kind=name))) == list(map(repr, some))
    if name != "rooted_forests":
        assert read(text, "term") == some
        assert family.index(read(lines[-1], "term")[0]) == len(family) - 1


@pytest.mark.parametrize("format", WRITABLE)
def test_a_format_keeps_a_mixed_tree_or_refuses_it(format):
    for trees in (FAMILIES["mixed"][:5001], FAMILIES["cycles"].sample(30, seed=1)):
        if format in KEEPING:
            assert list(map(repr, read(text_of(trees[:30], format)))) == list(map(repr, trees[:30]))
            continue
        with pytest.raises(ts.InputError, match="groupings of a mixed tree.*use term"):
            text_of(trees, format)


def test_networkx_reads_the_groupings(tmp_path):
    ts.write(tree := ts.MixedTree("f(a,g<b,c>)"), tmp_path / "tree.graphml")
    graph = nx.read_graphml(tmp_path / "tree.graphml", node_type=int)
    assert dict(graph.nodes("grouping")) == dict(tree.nodes("grouping"))
    assert ts.MixedTree(graph) == tree


def test_mixed_trees_are_written_as_terms_by_default():
    assert text_of(iter([ts.MixedTree("f(a, g{c,b})")])) == "f(a,g{b,c})\n"
    assert text_of(grammar("T = f{a, b}").rooted_trees(3)) == "(1[&a],1[&b])1[&f];\n"


@pytest.mark.parametrize("tree", [ts.RootedTree("(1)1"), ts.Tree("(1[&a])1[&b]")])
def test_a_term_needs_a_root_and_colours(tree):
    with pytest.raises(ts.InputError, match="only rooted trees with colours"):
        text_of(tree, "term")


def test_terms_as_people_type_them():
    text = "# expressions\r\nx\r\nsub( x ,\r\n  add{x, one} );  # two lines\r\n\r\nf()\r\n"
    assert list(map(str, read(text))) == ["x", "sub(x,add{one,x})", "f"]
    assert read("f(a,b@3)", labels="ignore") == [ts.RootedTree("(1,1)1")]
    assert read("[]\na; f{b}", kind="rooted_forests")[0] == ts.RootedForest([])


def test_what_is_dropped_gets_a_note():
    with pytest.warns(ts.InputNote, match="brackets were all read alike"):
        assert read("f(b,a)", kind="rooted") == [ts.MixedTree("f{a,b}")]
    with pytest.warns(ts.InputNote, match="several terms"):
        assert len(read("f(a); g(b)")) == 2


def test_an_ordered_file_read_as_mixed_keeps_its_order():
    trees = list(FAMILIES["ordered"][-9:])
    assert read(text_of(trees, "json"), kind="mixed") == trees
    assert [ts.OrderedTree(ts.MixedTree(tree)) for tree in trees] == trees


def test_one_bracket_shows_the_format():
    assert list(map(str, read("a(x)\ny@2"))) == ["a(x)", "y@2"]


def test_a_title_with_brackets_is_no_term():
    with pytest.warns(ts.InputNote, match="above the trees was skipped"):
        assert read("Trees(3)\n(1,1)1;\n") == [ts.Tree("(1,1)1")]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("f(a)\nf(b)\nf(a,,b)", {}, "line 3, column 5"),
        ("f(a,g{b)", {}, "line 1, column 8"),
        ("(1,1)1;", {"kind": "mixed"}, "holds no groupings"),
    ],
)
def test_errors(text, options, message):
    with pytest.raises(ts.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        *((text, "infix") for text in ("(a + b) * c", "a*(b+c)", "a+b*c", "(1+2)*3", "f(x+y)")),
        *((text, "S-expr") for text in ("(add x (mul y z))", "(+ 1 (* 2 3))", "(neg x)")),
    ],
)
def test_other_notations_of_expressions_are_named(text, notation, run):
    for result in run("info", text, status=2), run("info -", stdin=text, status=2):
        assert notation in result.stderr
        assert "as the term " in result.stderr
        assert "put commas" not in result.stderr


@pytest.mark.parametrize("text", ["(a+b)*c", "(a-b)-c"])
def test_infix_that_is_valid_newick_gets_a_note(text, run):
    assert "read as Newick, since infix notation is not read" in run("info", text).stderr
    assert "infix" not in run("info", f"{text};").stderr


def test_format_gives_any_format_of_one_line():
    tree = ts.Species.from_grammar("E = x | add(E, E)").rooted_trees(3)[0]
    assert (format(tree, "term"), f"{tree.uncolored():levels}") == ("add(x,x)", "1 2 2")
    assert f"{tree}" == f"{tree:newick}" == str(tree)
    assert f"{ts.chemistry.isomers('C2H6O')[0]:smiles}" == "OCC"
    for name, message in ("csv", "several lines"), (">9", "must be one of"), ("graph6", "colours"):
        with pytest.raises(ts.InputError, match=message):
            format(tree, name)
