"""A reader uses every piece of its text, names what it skipped, or refuses."""

import io
import re
import shutil
import subprocess
import tracemalloc
import warnings
from unittest import mock

import networkx as nx
import pytest

import treespecies as ts
from treespecies.formats.known import butcher
from treespecies.formats.text.values import values

EDGE, PATH, STAR, LONG = "(1)1", "(,)", "(,,)", "(,())"
NETWORKX = "#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n"


def read(text, *arguments, name="trees", **options):
    """The structures of a text, and its notes as one string."""
    stream = io.StringIO(text)
    stream.name = name
    with warnings.catch_warnings(record=True, action="always") as notes:
        found = list(ts.read(stream, *arguments, **options))
    return found, " | ".join(str(note.message) for note in notes)


# The format, a text that shows it, its tree, and a word of its notes or None.
SHOWN = [
    ("neighbors", "[[1], [0, 2], [1]]", PATH, None),
    ("neighbors", "{{2}, {1, 3}, {2}}", PATH, None),
    ("neighbors", "0 -> 1 2", PATH, None),
    ("neighbors", 'r: "big cat" dog\ndog: pup', LONG, None),
    ("neighbors", "r: big cat, dog\ndog: pup", LONG, None),
    ("neighbors", "r: big cat\nbig cat: pup", PATH, None),
    ("neighbors", "big cat,dog\ndog,pup\npup", PATH, None),
    ("neighbors", "a b,c\nb\nc", PATH, None),
    ("neighbors", "0\t1 2\n1\n2", PATH, None),
    ("neighbors", "r: a/b, b\nb: c", LONG, None),
    ("neighbors", "r: cafe\u0301, b\ncaf\u00e9: c", LONG, None),
    ("neighbors", "*: + c\n+: a b", "(,(,))", None),
    ("neighbors", "GO:1 GO:2 GO:3\nGO:2\nGO:3", PATH, None),
    ("neighbors", "{np.int64(0): [np.int64(1)], 1: set()}", EDGE, None),
    ("neighbors", "{(0, 0): [(0, 1), (1, 0)], (0, 1): [], (1, 0): []}", PATH, None),
    ("neighbors", "{0: {1: {'weight': 2}, 2: 0.5}}", PATH, "data of the edges"),
    ("neighbors", "{0: {1: {0: {}}}, 1: {0: {0: {}}}}", EDGE, "data of the edges"),
    ("edges", "big cat -> dog\nbig cat -> red fox", PATH, None),
    ("edges", "'big cat' dog\n'big cat' fox", PATH, None),
    ("edges", "GO:1\tGO:2\nGO:1\tGO:3", PATH, None),
    ("edges", "source,target\nf(x,a -> b\nf(x,c:", PATH, None),
    ("edges", "[(0, 1, {'on': datetime.date(2020, 1, 1), 'c': <Red: 1>})]", EDGE, "dropped"),
    ("csv", '"two lines\n",newick\nx,3', "3", None),
    ("brackets", "2[1[., .], 3[., .]]", PATH, "dots"),
    ("brackets", "[., [[., .], .]]", PATH, "dots"),
    ("parentheses", "UUDDUD", LONG, "order"),
    ("matrix", "[0 1; 1 0]", EDGE, None),
    ("matrix", "{{0,1,0},{1,0,1},{0,1,0}}", PATH, None),
    ("matrix", "     [,1] [,2]\n[1,] 0 1\n[2,] 1 0", EDGE, None),
    ("matrix", ",a,b,c\na,,1,\nb,1,,1\nc,,1,", PATH, None),
    ("matrix", "\ta\tb\tc\na\t\t1\t\nb\t1\t\t1\nc\t\t1\t", PATH, None),
    ("matrix", "\tbig cat\tSmith, J\nbig cat\t0\t1\nSmith, J\t1\t0", EDGE, None),
    ("matrix", "array([[0, 1],\n       [1, 0]], dtype=int8)", EDGE, None),
    ("newick", "((1,2),(3,4));", "((1,2)1,(3,4)1)1", "--labels ignore"),
    ("newick", "((4, 2), (3, 1));", "((4,2)1,(3,1)1)1", "--labels ignore"),
    ("newick", "((1,2),(3,5));", "((1,2)1,(3,5)1)1", None),
    ("newick", "((1,2)1,(3,4));", "((1,2)1,(3,4)1)1", None),
    ("newick", "[a comment] 3;", "3", None),
]


@pytest.mark.parametrize(("format", "text", "tree", "note"), SHOWN)
def test_guessed_and_on_request(format, text, tree, note):
    for found, notes in (read(text), read(text, format)):
        assert found == [ts.Tree(tree)]
        assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("format", "text", "trees"),
    [
        ("prufer", "(3,3)", [STAR]),
        ("prufer", "{3,3}", [STAR]),
        ("prufer", "[3; 3]", [STAR]),
        ("neighbors", "[[1, 2], [], []]", [PATH]),
        ("neighbors", "0 1 2 3", [STAR]),
        ("neighbors", "r\tbig cat,dog\ndog\tpup", [LONG]),
    ],
)
def test_on_request_and_by_extension(format, text, trees):
    assert read(text, format) == read(text, name=f"a.{format}") == (list(map(ts.Tree, trees)), "")


def test_pairs_of_quoted_names_are_edges_rather_than_newick():
    found, notes = read("('a', 'b')\n('a', 'c')")
    assert (found, "--from newick" in notes) == ([ts.Tree(PATH)], True)


def test_parse_notes_numbered_leaves_in_a_whole_line_of_newick():
    with pytest.warns(ts.InputNote, match="labels='ignore'"):
        tree = ts.Tree.parse("((1,2),(3,4));")
    assert tree == ts.Tree("((1,2),(3,4))") == ts.Tree.parse("((1,2),(3,4));", labels="sizes")


@pytest.mark.parametrize(
    "text",
    [
        "[(0, 1, {}), (1, -2.5, {'weight': 1.5})]",
        """[('a b', "c", {"k": ''}), ('', '{d}', {7: 'e:f'})]""",
        """[[0, 1], ('a', 'b'), ["c"], [3 4], {}, []]""",
    ],
)
def test_the_parser_reads_alike_with_and_without_its_shortcuts(text):
    # A space before a closing bracket rules out every token of several items.
    spaced = re.sub(r"([)\]])", r" \1", text)
    assert list(values([(1, text)])) == list(values([(1, spaced)]))


def test_a_colour_is_no_comment():
    assert read("3[&C]")[0] == [ts.Tree("3[&C]")]


def test_places_that_may_count_from_0_or_1_get_a_note():
    assert "nodes 0, 1, 2" in read("[[2], [], [1]]", "neighbors")[1]


@pytest.mark.parametrize(
    "text", ["1010\n1100", "0101\n0011", "UDUD\nUUDD", "[1, 0, 1, 0]\n[1, 1, 0, 0]"]
)
def test_dyck_words_in_other_letters(text):
    expected = [ts.OrderedTree("(1,1)1"), ts.OrderedTree("((1)1)1")]
    assert read(text, name="a.dyck", kind="ordered") == (expected, "")


@pytest.mark.parametrize("text", ["1011", "1100\n0011", "DU"])
def test_no_dyck_word(text):
    with pytest.raises(ts.ParseError, match="out of place|missing"):
        read(text, name="a.dyck")


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("neighbors", "{0: {1: {2: {}}}}", "nested below '1'"),
        ("neighbors", '{"0": {"1": {"2": {}}}}', "nested below '1'|not node-link JSON"),
        ("neighbors", "{0: [{1: [2]}]}", "more than names|holds no tree"),
        ("neighbors", "{0: [1, 2, ...]}", "more than names"),
        ("neighbors", "{0: [1], 1: [None]}", "more than names"),
        ("neighbors", "{(0, 0): [(0, [1])], (1, 1): []}", "no path joins|holds no tree"),
        ("neighbors", "{r: [big cat]}", "out of place"),
        ("neighbors", "{0: [1]} and more", "out of place"),
        ("neighbors", "r: a\na: None", "line 2: 'None' may be no name"),
        ("neighbors", "r: “big cat” dog\ndog: pup", "may be no name"),
        ("neighbors", "r: big cat, old dog\ndog: pup\npup: x", "no path joins|holds no tree"),
        ("neighbors", "0: 1 -> 2", "'->' may be no name"),
        ("neighbors", "4 b,ac,bd,c", "plantri"),
        ("neighbors", f"{NETWORKX}n0 0", "line 4: '0' has no row"),
        ("neighbors", "1: 2\n2: 1\n\nAcyclic: Yes\nAverage Degree: 1", "line 4: 'Acyclic'"),
        ("neighbors", "1: 2\n2: 1\nRadius: 1", "line 3: 'Radius'"),
        ("edges", "(2,1) 1\n(3,2) 1", "sparse matrix|out of place"),
        ("edges", "  (0, 1)\t1", "sparse matrix|out of place"),
        ("edges", "0 {1: {}}\n1 {2: {}}", "may be no name|holds no tree"),
        ("edges", "f(a,b)c", "may be no name|expected ';'"),
        ("edges", "('a', ['b', 'c'])", "not an edge|may be no name|holds no tree"),
        ("edges", "[" * 500 + "(0, 1)", "may be no name|holds no tree"),
        ("levels", "[1 2, 2 3]", "some items have a comma|holds no tree"),
        ("prufer", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2", "Market"),
        ("matrix", ",a,b\nx,,1\ny,1,", "entries|not a number|not an edge|holds no tree"),
    ],
    ids=lambda value: value[:30],
)
def test_refused_with_no_way_out(format, text, message):
    for option in (None, format):
        with pytest.raises(ts.InputError, match=message) as refusal:
            read(text, option)
        assert "--from" not in str(refusal.value)


def test_the_ways_out_of_a_sparse_matrix_work():
    assert read("(2,1) 1;\n(3,2) 1;")[0] == [ts.Tree("(2,1)1"), ts.Tree("(3,2)1")]
    assert read("[(2,1), (3,2)]")[0] == [ts.Tree(PATH)]


@pytest.mark.parametrize(
    ("text", "options"),
    [("hello world", []), ("2 1", ["edges"]), ("[1, 1, 0, 0]", ["parentheses"]), ("[a] b", [])],
)
def test_a_way_out_needs_evidence(text, options):
    with pytest.raises(ts.InputError) as refusal:
        read(text)
    assert re.findall(r"--from (\w+)", str(refusal.value)) == options


def test_smiles_with_names_are_no_edges():
    text = "".join(f"{'C' * carbons}O alcohol\n" for carbons in range(1, 12))
    for first in ("", "O\n"):
        trees, notes = read(first + text, name="a.smi")
        assert list(map(len, trees)) == list(range(1 if first else 2, 13))
        assert "names" in notes


def test_butcher_with_subscripts_and_quotes():
    fork = ts.RootedTree("(1,1)1")
    assert read("[τ₁τ₂]₁", labels="ignore") == read('"[ττ]"') == ([fork], "")
    assert read('"[[τ]τ]"') == ([ts.RootedTree("(1,(1)1)1")], "")
    found, notes = read("[τ₁τ₂]₁")
    assert (found, "--labels colors" in notes) == ([fork], True)
    colored = ts.RootedTree.parse("((2)1,(2)1,12)0", labels="colors")
    assert read("[[τ₂]₁²τ₁₂]₀", labels="colors") == ([colored], "")
    with pytest.raises(ts.ParseError, match="no subscript"):
        read("[τ₁τ]₁", labels="colors")


def test_powers_of_one_copy_no_branch():
    with mock.patch.object(butcher, "NODES", wraps=butcher.NODES) as limit:
        [path], _ = read("[" * 5000 + "τ" + "]¹" * 5000)
    assert len(path) == 5001
    # Each copy is first checked against the limit.
    assert limit.check.call_count == 1


def test_rooted_trees_of_julia():
    text = "RootedTree{Int64}: [1, 2, 3]\nRootedTree{Int64}: [1, 2, 2]"
    assert "--kind rooted" in read(text)[1]
    assert read(text, kind="rooted") == ([ts.RootedTree("((1)1)1"), ts.RootedTree("(1,1)1")], "")
    # Without the mark, these numbers are a parent array too.
    assert read("RootedTree{Int64}: [0, 1, 2, 1, 2]")[0] == [ts.Tree(nx.path_graph(5))]


@pytest.mark.skipif(not shutil.which("nauty-listg"), reason="needs nauty")
def test_the_dot_of_listg():
    text = subprocess.check_output(["nauty-listg", "-y"], input=":An\n:Bc\n", text=True)
    assert read(text, "listg") == read(text) == ([ts.Tree(EDGE), ts.Tree(PATH)], "")


def test_a_late_comma_settles_the_separator():
    text = "".join(f"n{k}: n{k + 1}\n" for k in range(300)) + "n300: big cat, dog"
    assert len(read(text)[0][0]) == 303


def test_a_large_dict_takes_little_memory():
    text = str(nx.to_dict_of_lists(nx.path_graph(10_000)))
    tracemalloc.start()
    try:
        [path], _ = read(text)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(path) == 10_000
    assert peak < 100 * len(text)


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.txt", "a b\nb c\nb d", "guessed the format edges; the first tree has 4 nodes"),
        ("a.txt", "0 1 1\n0 1 1 1", "guessed the format levels or parents; the first tree has 3"),
        ("a.edges", "a b\nb c\nb d", None),
        ("a.txt", "(1,1)3;", None),
    ],
)
def test_the_command_says_what_it_guessed(run, tmp_path, name, text, line):
    (tmp_path / name).write_text(text)
    result = run(f"convert {tmp_path / name}")
    assert "guessed" not in result.stdout
    assert len(result.stderr.splitlines()) == bool(line)
    assert (line or "") in result.stderr
    if line:
        format = re.search(r"format (\w+)", line)[1]
        asked = run(f"convert {tmp_path / name} --from {format}")
        assert (asked.stdout, asked.stderr) == (result.stdout, "")
