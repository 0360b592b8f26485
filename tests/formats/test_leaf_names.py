"""What real phylogenies need: names on the leaves, and a way to drop a root with one child."""

import io
import json
from collections import Counter

import dendropy
import pytest
from scipy.stats import chisquare

import treespecies as ts

SHAPES = "6 --leaves --kind rooted --children 0,2"


def written(trees, **options):
    ts.write(trees, text := io.StringIO(), **options)
    return text.getvalue()


def test_other_programs_read_the_names():
    names = ["Homo sapiens", "it's", "a,(b):[c];", "Zürich", "10", "e_1"]
    shapes = ts.Species(children="0,2:").rooted_trees(leaves=6)
    text = written(shapes, leaf_names=names, seed=1)
    assert text == written(shapes, leaf_names=names, seed=1) != written(shapes, leaf_names=names)
    for tree in dendropy.TreeList.get(data=text, schema="newick", preserve_underscores=True):
        assert sorted(leaf.taxon.label for leaf in tree.leaf_nodes()) == sorted(names)
        assert not any(node.label for node in tree.internal_nodes())
    assert list(ts.read(io.StringIO(text), kind="rooted", labels="ignore")) == list(shapes)


def test_every_order_of_the_names_is_as_likely():
    lines = written([ts.RootedTree("(1,(1,1)1)1")] * 600, leaf_names=True, seed=1).split()
    assert len(counts := Counter(lines)) == 6
    assert chisquare(list(counts.values())).pvalue > 1e-3


@pytest.mark.parametrize("kind", ["trees", "rooted_trees", "forests_of_size", "rooted_forests"])
def test_each_leaf_and_no_other_node_has_a_name(kind):
    for size in range(1, 6):
        for member in getattr(ts.Species(), kind)(size):
            assert written(member, leaf_names=True).count("t") == ts.indices.leaves(member)


@pytest.mark.parametrize(
    ("tree", "options", "error", "message"),
    [
        ("(1,1)1", {"leaf_names": ["a"]}, ts.InputError, "1 names, but .* 2 leaves"),
        ("(1,1)1", {"leaf_names": ["a", "a"]}, ts.InputError, "given 2 times"),
        ("(1,1)1", {"leaf_names": ["a", "b\n"]}, ts.InputError, "printable"),
        ("(1,1)1", {"leaf_names": "ab"}, TypeError, "list of names"),
        ("(1,1)1", {"leaf_names": [1, 2]}, TypeError, "must be a text"),
        ("(1,1)1", {"leaf_names": True, "format": "json"}, ts.InputError, "not in json"),
        ("(1,1)1", {"seed": 1}, ts.InputError, "needs leaf_names"),
        ("(1,1)3", {"leaf_names": True}, ts.InputError, "no room for the sizes"),
    ],
)
def test_refusals_leave_the_file(tmp_path, tree, options, error, message):
    (path := tmp_path / "trees.nwk").write_text("old")
    with pytest.raises(error, match=message):
        ts.write(ts.RootedTree(tree), path, **options)
    assert path.read_text() == "old"


def test_names_leave_the_shapes_of_a_seed(run):
    plain = run(f"sample {SHAPES} -n 9 --seed 3").stdout
    for option in ("--name-leaves", "--taxa a,b,c,d,e,f"):
        named = run(f"sample {SHAPES} -n 9 --seed 3 {option}").stdout
        assert named == run(f"sample {SHAPES} -n 9 --seed 3 {option}").stdout
        assert run("convert - --kind rooted --labels ignore", stdin=named).stdout == plain


def test_the_stem_goes():
    mixed = ts.Species.from_grammar("T = x | f(T) | g{T, T} | h(T, T)").rooted_trees(6)
    for tree in (*ts.rooted_trees(6), *ts.Species(ordered=True).rooted_trees(5), *mixed):
        expected = tree
        while len(expected.branches) == 1:
            [expected] = expected.branches
        assert repr(tree.without_stem()) == repr(expected)


def test_the_way_out_of_a_refused_tree_works(run):
    line = "info (((a,(b)),c)); --kind rooted --labels ignore --index colless --format json"
    assert "(--series-reduced --without-stem)" in run(line, status=2).stderr
    assert json.loads(run(f"{line} --series-reduced --without-stem").stdout)[0]["colless"] == 1
    assert run("convert (((1)1,1)1)1; --series-reduced --kind rooted").stdout == "((1,1)1)1;\n"
    assert "add --kind rooted" in run("convert (1)1; --without-stem", status=2).stderr


THREE_LEAVES = "sample 3 --leaves --kind rooted --children 0,2 --seed 1 --taxa".split()  # noqa: SIM905


@pytest.mark.parametrize(
    "content",
    [
        b"ant\nHomo sapiens\nbee\n",
        b"\xef\xbb\xbf\r\n  ant \r\n\r\n\"Homo sapiens\"\r\n'bee'",
        b"sep=;\nant;;\n;;\nHomo sapiens;;\nbee;;\n",
        "ant\n“Homo sapiens”\nbee".encode("utf-16"),
        b"ant, 'Homo sapiens',bee\n",
    ],
)
def test_a_file_of_taxa(content, run, tmp_path):
    (tmp_path / "taxa.txt").write_bytes(content)
    expected = run(*THREE_LEAVES, "ant,Homo sapiens,bee").stdout
    assert run(*THREE_LEAVES, "taxa.txt").stdout == expected
    assert run(*THREE_LEAVES, '"ant", "Homo sapiens",bee').stdout == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Species\na\nb\nc", "Is the first, Species, a heading?"),
        ("a\nb", "there are 2 names, but"),
        ("1,a\n2,b\n3,c", "line 1: '1,a' may be several columns"),
        ("\n\n", "holds no names"),
        (None, "there is no file taxa.txt"),
    ],
)
def test_a_faulty_file_of_taxa(content, message, run, tmp_path):
    if content is not None:
        (tmp_path / "taxa.txt").write_text(content)
    error = run(*THREE_LEAVES, "taxa.txt", status=2).stderr
    assert message in error
    assert ("heading" in error) == ("heading" in message)


def test_comments_and_commas_in_a_file_of_taxa(run, tmp_path):
    (tmp_path / "taxa").write_text('# insects\n"Apis, 1758"\nb\nc')
    result = run(*THREE_LEAVES, "taxa")
    assert "'Apis, 1758'" in result.stdout
    assert "line 1: the lines that start with # were skipped" in result.stderr


@pytest.mark.parametrize("family", ["--formula C4H10", "3 --grammar E=x|f{E}|g(E,E)"])
def test_the_advice_fits_a_formula_or_a_grammar(family, run):
    error = run(f"sample {family} --name-leaves", status=2).stderr
    assert error.endswith("colours of a tree: leave out leaf_names (--name-leaves, --taxa)\n")
