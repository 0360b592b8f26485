import gzip
import io
import json
import shutil
import subprocess
import warnings

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts

ORDINARY = list(ts.trees(6, sizes=1))
FORMATS = ["newick", "json", "jsonl", "graphml", "sparse6", "graph6", "levels", "parents", "csv"]
FORMATS += ["edges", "brackets", "shape"]
GENTREEG = shutil.which("nauty-gentreeg") or shutil.which("gentreeg")


def text_of(structures, format):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def read(data, *arguments, **options):
    stream = io.StringIO(data) if isinstance(data, str) else io.BytesIO(data)
    return list(ts.read(stream, *arguments, **options))


SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: f"# Andr\u00e9\u2019s (trees\n{text}".encode("cp1252"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and comments": lambda text: ("\n " + text.replace("\n", " \n\n# c\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "a Markdown fence": lambda text: f"```text\n{text}```\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("format", FORMATS)
def test_files_as_people_save_them(tmp_path, format, saved_as):
    path = tmp_path / "TREES.TXT"
    path.write_bytes(SAVED_AS[saved_as](text_of(ORDINARY, format)))
    assert list(ts.read(path)) == list(ts.read(str(path), format)) == ORDINARY


@pytest.mark.parametrize(
    "text",
    [
        ":An",
        ":An\n",
        ">>sparse6<<:An",
        ">A gentreeg\n:An\n>Z 1 trees",
        "A_",
        ">>graph6<<A_\n",
        "0 1",
        "1 2",
    ],
)
def test_one_edge(text):
    assert read(text) == [ts.Tree("(1)1")]


@pytest.mark.parametrize(
    "text", ["[1, 2, 3, 2]", "1\t2\t3\t2", "1,2,3,2", "-1 0 0 1", "2 3 0 3", "0 1 1 3"]
)
def test_arrays(text):
    assert read(text) == [ts.Tree(nx.path_graph(4))]


def test_levels_or_parents(tmp_path):
    with pytest.raises(ts.ParseError, match="--from levels or --from parents"):
        read("0 1 2 1 2")
    assert read("0 1 2 1 2", "levels") == [ts.Tree(nx.path_graph(5))]
    assert read("0 1 2 1 2", "parents") == [ts.Tree("(,,())")]
    assert read("0 1 2 1 2\n0 1 2 1 4")[0] == ts.Tree("(,,())")
    (tmp_path / "a.LEVELS").write_text("0 1 2 1 2")
    assert list(ts.read(tmp_path / "a.LEVELS")) == [ts.Tree(nx.path_graph(5))]


@pytest.mark.parametrize("text", ["1 1", "1 3"])
def test_not_levels(text):
    with pytest.raises(ts.ParseError, match="line 1: not a level sequence"):
        read(text)
    with pytest.raises(ts.ParseError, match="not a level sequence"):
        read("1 0")


@pytest.mark.skipif(not GENTREEG, reason="needs nauty")
@pytest.mark.filterwarnings("ignore:read as level sequences")
@pytest.mark.parametrize("flag", ["-s", "-l", "-p"])
def test_gentreeg(flag):
    for size in range(1, 13):
        output = subprocess.check_output([GENTREEG, "-q", flag, str(size)])
        assert sorted(read(output)) == list(ts.trees(size, sizes=1))


@pytest.mark.parametrize("key", ["links", "edges"])
def test_node_link_json(key):
    data = nx.node_link_data(nx.path_graph([(0, 1), "b", 2]), edges=key)
    path = ts.Tree("(1,1)1")
    assert read(json.dumps(data)) == read(json.dumps(data, indent=2)) == [path]
    assert read(json.dumps([data, data], indent=1)) == read(json.dumps(data) * 2) == [path] * 2


def test_graphml_of_other_programs():
    text = """<graphml><key id="s" for="node" attr.name="size" attr.type="double">
    <default>1</default></key>
    <graph edgedefault="directed"><node id="a"><data key="s">3.0</data></node><node id="b"/>
    <edge source="b" target="a"/></graph></graphml>"""
    assert read(text) == [ts.Tree("(1)3")]
    assert read(text, kind="rooted") == [ts.RootedTree("(3)1")]


def test_a_spreadsheet(tmp_path):
    (path := tmp_path / "a.csv").write_text("sep=;\nMy trees;\nnewick;S\n3;-18\nTotal;-18\n")
    trees = ts.read(path)
    with pytest.warns(ts.InputNote, match="line 2.*My trees"):
        assert next(trees) == ts.Tree("3")
    with pytest.raises(ts.ParseError, match="line 5: 'Total' is not a tree"):
        next(trees)
    assert read('S;Newick\n-4;"(1,1)3;"\n;\n1;1\n') == [ts.Tree("(1,1)3"), ts.Tree("1")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("(1)1;\n\n(1,x)3;", "line 3, column 4"),
        ('{"nodes": [{"id": 0}],\n "edges": [}', "line 2, column 12: not valid JSON"),
        ('{"nodes": [{"id": 0}]}', "'edges' is missing"),
        ('{"nodes": [{"id": 0}], "edges": [{"source": 0, "target": 1}]}', "not listed"),
        ("<graphml><graph>", "not valid XML"),
        ("<html/>", "not GraphML"),
        ("Bw", "line 1: not a tree: it has a cycle"),
        (":~~??~???", "too few edges|limited"),
        ("0 3 2", "own ancestors"),
        ("#NEXUS\nbegin data;", "NEXUS file has no trees"),
        (b"PK\3\4abc", "zip"),
        (b"\x89PNG\0\0\0", "binary"),
        (gzip.compress(b"(1)1;\n" * 99, mtime=0)[:-9], "damaged"),
    ],
)
def test_messages(data, message):
    with pytest.raises(ts.InputError, match=message):
        read(data)


def test_errors_come_at_the_call_and_trees_lazily(tmp_path):
    with pytest.raises(FileNotFoundError):
        ts.read(tmp_path / "missing.nwk")
    with pytest.raises(ValueError, match="format must be"):
        ts.read(io.StringIO(), "yaml")
    (tmp_path / "a.nwk").write_text("1;\n(")
    trees = ts.read(tmp_path / "a.nwk")
    assert next(trees) == ts.Tree("1")
    with pytest.raises(ts.ParseError, match="a.nwk: line 2"):
        next(trees)


def test_one_tree_a_line_needs_no_semicolons():
    assert read("(1,1)3\n5\n(,)\n(1)1") == list(map(ts.Tree, ["(1,1)3", "5", "(,)", "(1)1"]))


def test_one_note_for_a_whole_file():
    with pytest.warns(ts.InputNote) as notes:
        assert len(read("(a,b);\n(c,(d,e));")) == 2
    assert len(notes) == 1


@settings(max_examples=80)
@pytest.mark.parametrize("format", FORMATS)
@given(data=st.data())
def test_mutated_files_round_trip_or_are_refused(format, data):
    content = text_of(ORDINARY[1:3], format).encode()
    inserts = st.binary(max_size=2) | st.text('(),;:[]{}"<>/~?@ \n-019', max_size=3).map(str.encode)
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content = (
            content[:start] + data.draw(inserts) + content[start + data.draw(st.integers(0, 3)) :]
        )
    kind = data.draw(st.sampled_from([None, "rooted", "forests"]))
    try:
        with warnings.catch_warnings(action="ignore", category=ts.InputNote):
            structures = read(content, data.draw(st.sampled_from([None, format])), kind=kind)
    except ts.InputError:
        return
    assert read(text_of(structures, "json")) == structures


def test_a_root_in_nexus_is_not_dropped_in_silence():
    text = "#NEXUS\nbegin trees;\ntree t = [&R] ((1)1)1;\nend;"
    with pytest.warns(ts.InputNote, match="--kind rooted"):
        assert read(text) == [ts.Tree("(1,1)1")]
    assert read(text, kind="rooted") == [ts.RootedTree("((1)1)1")]
