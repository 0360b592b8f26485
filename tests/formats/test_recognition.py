"""A text is read as what it shows, or refused with a way out that works."""

import io
import json
import os
import random
import re
import shutil
import subprocess
import threading
import time
import warnings
from contextlib import suppress

import networkx as nx
import pytest

import treespecies as ts
from treespecies.formats.catalog import NAMES, READABLE, WRITABLE, record_of

EDGE, PATH, STAR, LONG = "(1)1", "(,)", "(,,)", "(,())"


def read(text, *arguments, name="trees", **options):
    """The structures of a text, and its notes as one string."""
    stream = io.StringIO(text) if isinstance(text, str) else io.BytesIO(text)
    stream.name = name
    with warnings.catch_warnings(record=True, action="always") as notes:
        found = list(ts.read(stream, *arguments, **options))
    return found, " | ".join(str(note.message) for note in notes)


def text_of(structures, format):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def test_the_catalog_agrees_with_the_records():
    records = list(map(record_of, NAMES))
    assert [record.name for record in records] == list(NAMES)
    assert [record.name for record in records if record.read] == list(READABLE)
    assert [record.name for record in records if record.write] == list(WRITABLE)
    words = [word for record in records for word in (record.name, *record.extensions)]
    assert len(words) == len(set(words))


def node_link(names, ends):
    links = [{"source": source, "target": target} for source, target in ends]
    return json.dumps({"nodes": [{"name": name} for name in names], "links": links})


def nexus(*blocks):
    return "#NEXUS\n" + "".join(f"begin {block}\nend;\n" for block in blocks)


def gml(first="", above=""):
    return f"{above}graph [\n node [ id 0 {first} ]\n node [ id 1 ]\n edge [ source 0 target 1 ]\n]"


# The text, its trees, and a word of its notes; None where there must be no note.
MATRICES = [
    ("Graph 1, order 3.\n010\n101\n010", [PATH], None),
    ("010\n101\n010\n\n01\n10\n0", [PATH, EDGE, "1"], None),
    ("0 1 0\n1 0 1\n0 1 0\n0 1\n1 0", [PATH, EDGE], None),
    ("0,1,0\n1,0,1\n0,1,0", [PATH], None),
    (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0", [PATH], None),
    ("id;a;b;c\nb;1;0;1\na;0;1;0\nc;0;1;0", [PATH], None),
    (",0,1,2\n0,0.0,1.0,0.0\n1,1.0,0.0,1.0\n2,0.0,1.0,0.0", [PATH], None),
    ("0,1,2\n0,1,0\n1,0,1\n0,1,0", [PATH], None),
    ("a\tb\tc\n0\t1\t0\n1\t0\t1\n0\t1\t0", [PATH], None),
    ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 1\n"3" 0 1 0', [PATH], None),
    ("   a  b  c\na  0  1  0\nb  1  0  1\nc  0  1  0", [PATH], None),
    ("[[0. 1. 0.]\n [1. 0. 1.]\n [0. 1. 0.]]", [PATH], None),
    ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", [PATH], None),
    ("0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00", [PATH], None),
    ("0 1 1 1\n0 0 0 0\n0 0 0 0\n0 0 0 0", [STAR], None),
    ("0 2 0 0\n2 0 3 .5\n0 3 0 0\n0 .5 0 0\n0 4\n4 0", [STAR, EDGE], "weight"),
    ("Trees,,\n,,\n0,1,0\n1,0,1\n0,1,0\n,,", [PATH], "Trees"),
    ("My own tree\n0 1 0\n1 0 1\n0 1 0", [PATH], "My own tree"),
]
NEIGHBORS = [
    ("0: 1 2\n1: 0\n2: 0", [PATH], None),
    ("0: 1 2 3", [STAR], None),
    ("a: b, c\nb: [d]", [LONG], None),
    ("0: 1\n1: 0\n\n0: 1 2\n1: 0\n2: 0", [EDGE, PATH], None),
    ("Total: 2\n0: 1 2\n1: 0\n2: 0", [PATH], "Total"),
    ("{0: [1, 2], 1: [0], 2: [0]}\n{0: []}", [PATH, "1"], None),
    ('{\n "0": [1, 2],\n "1": [0],\n "2": [0]\n}', [PATH], None),
    ("{'a': {'b': {}, 'c': {}}, 'b': {'a': {}}, 'c': {'a': {}}}", [PATH], None),
    ("0 1 2\n1 3\n2\n3", [LONG], None),
    ("a b c\nb a\nc a", [PATH], None),
    ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1", [EDGE], None),
]
OTHERS = [
    ("3; # the first\n(1)1;", ["3", EDGE], None),
    ("[" + "a long comment\n" * 300 + "]\n(1)1;", [EDGE], None),
    ("0121\n0122", [LONG, STAR], None),
    ("(1)1;\n0121", [EDGE, "121"], "line 2.*tree of one node"),
    ("2\n1", ["2", "1"], "single node"),
    ("0\n1", ["1", "1"], None),
    ("0\n1 2", ["1", EDGE], None),
    ("1\n0", ["1"], "--from levels"),
    ("0\n2 0", ["1", EDGE], "--from neighbors"),
    ("0 3 1\n3 0 2", [PATH, PATH], None),
    ("# 1\n1", ["1"], None),
    ("4 3\n1,2\n2,3\n2,4", [STAR], "skipped"),
    ("(Homo sapiens);\n(E. coli);", [EDGE, EDGE], "shape"),
    ("Homo sapiens;\n(Homo sapiens,Pan troglodytes);", ["1", PATH], "^read the shape[^|]*$"),
    ("g1 := Matrix(3,[\n2,-1,-1,\n-1,1,0,\n-1,0,1]);", [PATH], None),
    ("graph G1 {\n0--1;\n}\n\fgraph G2 {\n0--1;\n0--2;\n}\n\f", [EDGE, PATH], None),
    ("3\n5", ["3", "5"], "single node"),
    ("[[1,2,3,2],[1,2,2,2]]", [LONG, STAR], None),
    ("[\n [\n  1,\n  2,\n  2\n ],\n [1, 2, 2, 2]\n]", [PATH, STAR], None),
    ("RootedTree{Int64}: [1, 2, 3, 2]\nRootedTree{Int64}: [1]", [LONG, "1"], "--kind rooted"),
    ("[[(0,1),(1,2)],[(0,1),(0,2),(0,3)]]", [PATH, STAR], None),
    ("[[[0, 1], [1, 2]],\n [],\n [[0, 1]]]", [PATH, "1", EDGE], None),
    ("Total: 2\n1 2 2\n1 2 3 2", [PATH, LONG], "line 1.*Total: 2"),
    ("Number of trees: 2\n---\n(1,1)3;\n5;", ["(1,1)3", "5"], "Number of trees"),
    ("Total: 2\n0 1\n1 2", [PATH], "Total"),
    ("Trees from 3 to 5\n1 2 3 4 5", ["((),())"], "Trees from"),
    ("''; ();\n();", ["1", EDGE, EDGE], None),
    ('newick,S,P\n"3;",-18,1\nnewick,S,P\n"1;",1,1', ["3", "1"], None),
    ("source,target\na,b\nsource,target\nb,c", [PATH], None),
    ('newick,S,P\n"1; (1)1;",,1', ["1", EDGE], "several trees.*--kind forests"),
    ("[] [[]]", ["1", EDGE], "several trees"),
    ("((a,b),_23);", ["((,),)"], "shape"),
    ('digraph "the \\"big\\" tree" { a -> b; a -> c; a -> d }', [STAR], None),
    ("digraph <T> { a -> b; a -> c; a -> d }", [STAR], None),
    ('digraph { "" -> a; "" -> b }', [PATH], None),
    ('graph { "%0" -- "%1"; "%0" -- "%2"; "%0" -- "" }', [STAR], None),
    (gml(above='name "x"\nmeta [ year 2024 ]\n'), [EDGE], None),
    *(
        (gml(first), [EDGE], None)
        for first in ("x Inf y -inf z NaN", 'label "say \\"x\\""', 'label "a\n\nb"', 'label "\\"')
    ),
    (node_link([3, 2, 1, 4], [(1, 2), (1, 3), (1, 4)]), [STAR], None),
    (node_link("abc", ["ab", "ac"]), [PATH], None),
    (
        nexus("data; dimensions ntax=3; matrix\na AC\nb AG\nc AT\n;", "trees; tree t = (1,2,3);"),
        [STAR],
        "shape",
    ),
    (nexus("notes; text text='one;\ntwo';", "trees; tree t = (a,b);"), [PATH], "shape"),
    (
        nexus(
            "taxa; title one; taxlabels a b c;",
            "taxa; title two; taxlabels x y;",
            "trees; link taxa = one; tree t = (1,2,3);",
            "trees; link taxa=two; tree t = (1,2);",
        ),
        [STAR, PATH],
        "shape",
    ),
]


@pytest.mark.parametrize(
    ("text", "trees", "note"), [*MATRICES, *NEIGHBORS, *OTHERS], ids=lambda value: f"{value!s:.30}"
)
def test_the_trees_and_the_notes(text, trees, note):
    found, notes = read(text)
    assert found == list(map(ts.Tree, trees))
    assert re.search(note, notes) if note else not notes


@pytest.mark.parametrize(
    ("format", "cases"), [("matrix", MATRICES), ("neighbors", NEIGHBORS)], ids=["matrix", "lists"]
)
def test_the_same_on_request(format, cases):
    for text, trees, _ in cases:
        assert read(text, format)[0] == list(map(ts.Tree, trees)), text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# 0\n1\n2\n# 2\n3", "LGL"),
        ("# a\nb\nc\n# c\nd", "holds no tree"),
        ("Number of trees: 2", "line 1.*holds no tree"),
        ("Graph 1 has 4 vertices and 3 edges.", "holds no tree"),
        ("Sizes\n3\n5", "holds no tree"),
        ("0999", "not a level sequence"),
        ("(a b c);", "TNT"),
        ("(0 (1 2) (3 4));", "TNT"),
        ("[τ,[]]", "out of place"),
        ("[τ^999999999]", "limited"),
        ("Graph 1, order 3.\n010\n101", "ends before the last row"),
        ("Graph 1, order 3.\n110\n101\n010", "diagonal"),
        ("011\n101\n110", "cycle"),
        (",a,b,c\na,0,n/a,1\nb,1,0,0\nc,1,0,0", "line 2: the entry 'n/a'"),
        ("NaN,1,0,0\n1,0,1,1\n0,1,0,0\n0,1,0,0", "line 2"),
        ("Graph 1, order 4.\n0 : 1;\n1 : 0;", "4 nodes are announced, but 2"),
        ("0: 1\n1: 2\n1: 3", "listed twice"),
        ("{0: [1], 0: [2]}", "not a dict of neighbours"),
        ("{0: [1], 1: open('x')}", "not a dict of neighbours"),
        ("g1 := Graph<2|[\n{3},\n{}]>;", "not among the 2 nodes"),
        (";n2g1.\n;n3g1", "line 2: no whole graph"),
        ("[[(0, 1)], [(0, 1)]", "not closed|expected a list"),
        ("id,newick\na,\nb,", "empty in every row"),
        ("a b\nb c\n```\n```", "outside the Markdown fences"),
        (node_link([2, 0, 1, 3], [(0, 1), (1, 2), (1, 3)]), "by position or by name"),
        (nexus("trees; tree t = ('a,b);\ntree u = ('c,d);"), "no partner"),
    ],
)
@pytest.mark.parametrize("labels", [None, "ignore"])
def test_messages(text, message, labels):
    with pytest.raises(ts.InputError, match=message):
        read(text, labels=labels)


@pytest.mark.parametrize("text", ["[a,b]", "[1, 2]", "[[1,2],[3]]", "[τ]", "Total: 2"])
@pytest.mark.parametrize("kind", [None, "forests"])
def test_newick_on_request_takes_no_data_for_nothing(text, kind):
    with pytest.raises(ts.ParseError):
        read(text, "newick", kind=kind)


def test_bare_numbers_need_no_note_in_a_newick_file():
    expected = [ts.Tree("3"), ts.Tree("5")], ""
    assert read("3\n5", name="a.nwk") == read("3\n5", "newick") == read("3;\n5;") == expected


def test_a_typed_number_needs_no_note(run):
    assert run("convert 5").output == "5;\n"


def test_butcher():
    expected = ["(1,1)1", "((1)1)1", "1", "((1)1,1,1)1", "((1)1,(1)1,1)1"]
    text = "[τ,τ]\n[[τ]]\nτ\n[[τ]τ²]\n[[τ]^2 τ]"
    assert read(text) == (list(map(ts.RootedTree, expected)), "")
    assert read("[τ¹²]", kind="trees")[0] == [ts.Tree(nx.star_graph(12))]


def test_roots_of_directed_matrices_and_lists():
    for text in ("0 0 1\n0 0 0\n0 1 0", "0: 2\n2: 1", "{0: [2], 2: [1]}"):
        assert read(text, kind="rooted")[0] == [ts.RootedTree("((1)1)1")]
    with pytest.raises(ts.InputError, match="no unique root.*--kind trees"):
        read("010\n101\n010", kind="rooted")


def test_a_root_in_gml_that_is_an_id_and_a_label():
    graph = nx.path_graph([1, 2, 3])
    graph.graph["root"] = 1
    found, notes = read("\n".join(nx.generate_gml(graph)))
    assert found == [ts.RootedTree("((1)1)1")]
    assert "the label 1, not the one with the id 1" in notes


def test_prufer_sequences():
    graphs = [nx.random_labeled_tree(nodes, seed=nodes) for nodes in range(2, 30)]
    sequences, trees = list(map(nx.to_prufer_sequence, graphs)), list(map(ts.Tree, graphs))
    from_one = [[entry + 1 for entry in sequence] for sequence in sequences]
    assert read(str(sequences), "prufer") == read(str(from_one), "prufer") == (trees, "")
    assert read("Codes\n3 3", name="a.prufer")[0] == [ts.Tree(STAR)]
    found, notes = read("3 1 4 4", "prufer")
    assert (found, "--from prufer1" in notes) == ([ts.Tree("(,(),())")], True)
    assert read("3 1 4 4", "prufer1") == ([ts.Tree("(,,(()))")], "")
    with pytest.raises(ts.ParseError, match="entry 2 is 9"):
        read("0 9", "prufer")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("4 0 1 1\n4 0 0 0", []),
        ("3 3 4", ["prufer", "prufer1"]),
        ("Levels\n1232\n1222", ["levels"]),
        ("0 1\n1 2\n2 0", []),
    ],
)
def test_only_ways_out_that_work(text, options):
    with pytest.raises(ts.InputError) as refusal:
        read(text)
    assert re.findall(r"--from (\w+)", str(refusal.value)) == options
    assert all(read(text, option)[0] for option in options)


def test_a_choice_may_wait_for_a_late_line():
    found, _ = read("0 1 1\n" * 700 + "0 1 2 1 4")
    assert found == [ts.Tree(PATH)] * 700 + [ts.Tree("((),())")]


def test_damage_is_reported_while_formats_compete():
    with pytest.raises(ts.ParseError, match="line 3001: this is a binary file"):
        read(b"0 1 1\n" * 3000 + b"\0\n")


@pytest.mark.skipif(os.name != "posix", reason="needs pipes that do not block")
@pytest.mark.parametrize(("mode", "buffering"), [("rb", 0), ("rb", -1), ("r", -1)])
def test_a_writer_that_pauses(mode, buffering):
    source, sink = os.pipe()
    os.set_blocking(source, False)

    def write_slowly():
        for piece in (b"(1", b",1)3;\n1", b"1;\n"):
            time.sleep(0.03)
            os.write(sink, piece)
        os.close(sink)

    (writer := threading.Thread(target=write_slowly)).start()
    with open(source, mode, buffering) as stream:
        assert list(ts.read(stream)) == [ts.Tree("(1,1)3"), ts.Tree("11")]
    writer.join()


def test_damaged_texts_give_structures_or_our_own_error():
    pick = random.Random(1)
    texts = [text for text, _, _ in (*MATRICES, *NEIGHBORS, *OTHERS) if len(text) < 200]
    texts += ["[[τ]τ²]", "()(())", ";n3g1 2.", "p edge 2 1\ne 1 2", "g1 := Graph<2|[\n{2},\n{}]>;"]
    for text in pick.choices(texts, k=1500):
        for _ in range(pick.randint(1, 2)):
            start = pick.randint(0, len(text))
            insert = "".join(pick.choices("(),;:[]{}'\" \n\t#012a²", k=pick.randint(0, 2)))
            text = text[:start] + insert + text[start + pick.randint(0, 2) :]
        format = pick.choice([None, None, pick.choice(READABLE)])
        kind = pick.choice([None, "rooted", "forests", "ordered", "plane"])
        with suppress(ts.InputError):
            found, _ = read(text, format, kind=kind)
            is_empty = not re.search(r"(?m)^\s*[^#\s]", re.sub(r"\[\s*\]", "", text))
            assert found or is_empty or "NEXUS" in text or "newick" in text, (text, format)


def ours(format):
    return lambda graphs: text_of(map(ts.Tree, graphs), format)


def lines_of(generate, **options):
    return lambda graphs: "\n".join(generate(graphs[0], **options))


def saved_by(write):
    def written(graphs):
        write(graphs[0], stream := io.BytesIO())
        return stream.getvalue().decode()

    return written


def listg(flags):
    def written(graphs):
        if not (path := shutil.which("nauty-listg") or shutil.which("listg")):
            pytest.skip("needs nauty")
        data = b"".join(nx.to_sparse6_bytes(graph, header=False) for graph in graphs)
        return subprocess.check_output([path, *flags.split()], input=data).decode()

    return written


def matrix_rows(graph):
    return (" ".join(map(str, row)) for row in nx.to_numpy_array(graph, range(len(graph)), int))


LISTG = ["", "-a", "-A", "-c", "-d", "-e", "-H", "-M", "-W", "-b", "-G", "-y", "-y -F"]
LISTG += ["-W -L", "-W -S", "-M -L"]
LISTG += ["-t", "-a -t", "-A -t", "-d -t", "-l8", "-e -l8", "-c -l8", "-M -l8", "-G -l8", "-a -F"]
LISTG += [f"{flag} -o1" for flag in ("", "-c", "-d", "-e")]
LISTG += [f"{flag} -q" for flag in ("", "-a", "-A", "-d", "-H", "-b", "-G", "-t", "-l8")]
# Each writer, whether it takes several trees, and whether a text of it may be refused.
WRITERS = {
    **{
        name: (ours(name), True, name not in READABLE)
        for name in WRITABLE
        if name not in ("smiles", "term")
    },
    **{f"listg {flags}": (listg(flags), True, False) for flags in LISTG},
    **{f"listg {flags}": (listg(flags), True, True) for flags in ("-eq", "-atq", "-Atq", "-eql8")},
    "edgelist": (lines_of(nx.generate_edgelist, data=False), False, True),
    "edgelist with data": (lines_of(nx.generate_edgelist), False, True),
    "adjlist": (saved_by(nx.write_adjlist), False, False),
    "bare adjlist": (lines_of(nx.generate_adjlist), False, True),
    "multiline adjlist": (saved_by(nx.write_multiline_adjlist), False, True),
    "gml": (saved_by(nx.write_gml), False, False),
    "their graphml": (saved_by(nx.write_graphml), False, False),
    "pajek": (saved_by(nx.write_pajek), False, True),
    "gexf": (saved_by(nx.write_gexf), False, True),
    "their sparse6": (saved_by(nx.write_sparse6), False, False),
    "their graph6": (saved_by(nx.write_graph6), False, False),
    "dicts": (lambda graphs: "\n".join(str(nx.to_dict_of_lists(g)) for g in graphs), True, False),
    "lists of edges": (lambda graphs: str([list(graph.edges) for graph in graphs]), True, False),
    "numpy": (lambda graphs: str(nx.to_numpy_array(graphs[0], dtype=int)), False, True),
    "matrices": (
        lambda graphs: "\n".join(row for g in graphs for row in matrix_rows(g)),
        True,
        False,
    ),
}
TITLES = ["", "", "Total: 2\n", "Number of trees: 2\n", "Random trees (seed 7)\n\n"]
TRIALS = 8


@pytest.mark.parametrize("name", WRITERS)
def test_the_same_trees_or_a_refusal_whose_way_out_works(name):
    (writer, takes_several, may_refuse), pick = WRITERS[name], random.Random(name)
    for _ in range(TRIALS):
        sizes = pick.choices(
            [2, 3, 4, 5, 6, 9, 17, 40], k=pick.choice([1, 3]) if takes_several else 1
        )
        graphs = [nx.random_labeled_tree(nodes, seed=pick) for nodes in sizes]
        title, trees = pick.choice(TITLES), list(map(ts.Tree, graphs))
        text = title + writer(graphs)
        try:
            found, notes = read(text)
        except ts.InputError as error:
            assert may_refuse, (text, error)  # noqa: PT017
            # Where the text is ambiguous, each option reads it, and one of them as it was meant.
            readings = [read(text, option)[0] for option in re.findall(r"--from (\w+)", str(error))]
            assert not readings or trees in readings, (text, error)  # noqa: PT017
            continue
        assert found == trees, text
        assert title.strip() in notes, text


@pytest.mark.parametrize(
    ("text", "name", "trees"),
    [
        ("0 1\n0 2", "a.adjlist", [PATH]),
        ("[1, 2, 2]", "a.brackets", [PATH]),
        ("[[0, 1], [1, 2]]", "a.parents", [PATH]),
        ("[[], []]", "a.matrix", [PATH]),
        ("0 1\n1 2", "a.listg", [PATH]),
        ("# 3\n5", "a.nwk", ["5"]),
        ("# 1\n0", "a.parents", ["1"]),
    ],
)
def test_an_extension_holds_against_a_hint_and_yields_to_a_plain_text(text, name, trees):
    assert read(text, name=name) == (list(map(ts.Tree, trees)), "")


@pytest.mark.parametrize(
    "text",
    ["f(a,b) g", "AB(C)D", "1-2, 2-3", "{1->2, 1->3}", "EdgeView([(0, 1), (0, 2)])", "- a\n  - b"],
)
def test_pieces_of_a_notation_are_not_offered_as_names(text):
    with pytest.raises(ts.InputError) as refusal:
        read(text)
    assert "--from" not in str(refusal.value)


def test_joined_edge_lists_are_not_offered_as_listg():
    with pytest.raises(ts.InputError) as refusal:
        read("0 1\n0 2\n0 1\n0 2")
    assert "--from listg" not in str(refusal.value)


def test_a_dict_of_dicts_in_json_is_offered_as_neighbours():
    text = json.dumps(nx.to_dict_of_dicts(nx.star_graph(3)))
    with pytest.raises(ts.InputError, match=r"^(?!.*--from edges).*--from neighbors"):
        read(text)
    assert read(text, "neighbors") == ([ts.Tree(STAR)], "")


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("# 0\n1 2.5\n2 1", None, "LGL"),
        ("# a\nb 1.5\nc 1.5", None, "LGL"),
        ("a b\na c", "neighbors", "listed twice"),
        ("g1 := Matrix(2,[\n1,-1,\n-1]);", None, "line 1.*4 entries, not 3"),
    ],
)
def test_a_text_is_not_read_in_part(text, format, message):
    with pytest.raises(ts.InputError, match=message):
        read(text, format)


def test_the_empty_forest_needs_no_note():
    assert read("[]", kind="forests") == ([ts.Forest([])], "")
