import io
import json
import shutil
import subprocess

import networkx as nx
import pytest

import treespecies as ts

TEXTS = ["(1[&a_1],1[&1])1[&B];", "1[&0];"]
TREES = list(map(ts.Tree, TEXTS))


def text_of(structures, format):
    ts.write(structures, stream := io.StringIO(), format)
    return stream.getvalue()


def read(text, **options):
    return list(ts.read(io.StringIO(text), **options))


@pytest.mark.parametrize("format", ["newick", "json", "jsonl", "graphml", "csv"])
@pytest.mark.parametrize(
    ("kind", "structures"),
    [
        ("trees", [*TREES, ts.Tree("(3[&x])5[&y]"), ts.Tree("(1)1")]),
        ("rooted", list(map(ts.RootedTree, TEXTS))),
        ("forests", [ts.Forest(TREES)]),
    ],
)
def test_round_trips(format, kind, structures):
    assert read(text_of(structures, format), kind=kind) == structures


def test_nexus():
    commands = "".join(f"tree t = [&U] {text}\n" for text in TEXTS)
    assert read(f"#NEXUS\nbegin trees;\n{commands}end;") == TREES


@pytest.mark.parametrize(
    "format", ["sparse6", "graph6", "levels", "parents", "edges", "brackets", "shape"]
)
@pytest.mark.parametrize(("text", "lost"), [(TEXTS[0], "colours"), ("(1,1)3;", "sizes")])
def test_a_refusal_and_its_ways_out(run, format, text, lost):
    message = run("convert", text, "--format", format, status=2).stderr
    assert f"{format} cannot hold {lost}" in message
    assert "--labels ignore" in message
    tree = ts.Tree(text)
    shape = tree.uncolored() if "uncolored()" in message else ts.Tree.from_networkx(tree, size=None)
    for holder in ("newick", "json", "graphml", "csv"):
        line = f"convert - --format {format} --labels ignore"
        assert run(line, stdin=text_of(tree, holder)).stdout == text_of(shape, format)


def test_tables():
    assert text_of(TREES[1], "table").splitlines()[1].split() == ["1[&0];", "1", "1"]
    assert r"\texttt{1[\&0];} & $1$" in text_of(TREES[1], "latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_latex_compiles(tmp_path):
    body = text_of(TREES, "latex")
    source = f"\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"
    (tmp_path / "a.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    "written",
    [
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: nx.nx_agraph.to_agraph(graph).string(),
    ],
)
def test_the_colours_of_a_foreign_graph(run, written):
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: "C", 1: "O"}, "element")
    nx.set_node_attributes(graph, "red", "color")
    text = written(graph)
    assert read(text) == [ts.Tree("(1)1")]
    assert read(text, color="element") == [ts.Tree("(1[&O])1[&C]")]
    assert read(text, labels="colors") == [ts.Tree("(1[&red])1[&red]")]
    assert run("convert - --color-attribute element", stdin=text).stdout == "(1[&O])1[&C];\n"
    with pytest.raises(ts.InputError, match="no attribute 'atom'"):
        read(text, color="atom")


def test_colours_that_are_asked_for_and_not_there():
    assert read("a[b[]]", labels="colors") == [ts.Tree("(1[&b])1[&a]")]
    assert read("[[1], 0]", labels="colors") == [ts.Tree("(1[&1])1[&0]")]
    with pytest.warns(ts.InputNote, match="colour 0"):
        assert read("[]\n[1]", labels="colors") == [ts.Tree("1[&0]"), ts.Tree("1[&1]")]
    with pytest.raises(ts.InputError, match="--labels colors"):
        read("(C,O)C;", color="element")
    with pytest.raises(ts.InputError, match="holds no colours"):
        read(":An", labels="colors")
