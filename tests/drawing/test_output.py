import shutil
import subprocess
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import graphviz
import networkx as nx
import pygraphviz
import pytest
import sympy

import treespecies as ts
from treespecies import tex

TREE = ts.Tree("(1,1)3")
TITLE = r'a "q" \N \n x:y <b> &amp; & 5% _ $z$ -- {~^#}'
needs_tex = pytest.mark.skipif(
    not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="needs TeX"
)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.svg", b"<?xml"),
        ("a.PNG", b"\x89PNG"),
        ("a.pdf", b"%PDF"),
        ("a.dot", b"digraph"),
        ("a.tex", rb"\begin{tikzpicture}"),
    ],
)
def test_file_types(tmp_path, name, start, capfd):
    items = [TREE, ts.theta(TREE), ts.forests(2)[0], *ts.composite_nodes(3, internal=True), "(2)2"]
    items.append("(1[&a])1[&long]")
    ts.draw(items, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert capfd.readouterr().err == ""


def test_the_dot_graph_is_the_tree():
    graph = ts.to_graphviz(TREE)
    assert isinstance(graph, graphviz.Graph)
    assert "<svg" in graph._repr_mimebundle_(include=None)["image/svg+xml"]
    assert nx.is_isomorphic(nx.Graph(pygraphviz.AGraph(graph.source).edges()), TREE)


def test_a_title_stays_text():
    dot = pygraphviz.AGraph(ts.to_graphviz(TREE, title=TITLE + "\0").source)
    for svg in (ts.to_svg(TREE, title=TITLE + "\0"), dot.draw(format="svg", prog="nop2")):
        texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
        assert sorted(node.text.strip() for node in texts) == ["3", TITLE]


def compiled(folder):
    subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=folder, check=True, capture_output=True
    )
    return subprocess.check_output(["pdftotext", "a.pdf", "-"], cwd=folder, encoding="utf-8")


@needs_tex
def test_tikz_compiles_and_keeps_the_title(tmp_path):
    items = [*ts.forests(2), ts.theta(TREE), ts.trees(30)[0], TREE.rooted_at(0)]
    ts.draw(items, tmp_path / "a.tex", standalone=True, title=TITLE)
    assert TITLE.replace(" ", "") in "".join(compiled(tmp_path).split())


def test_notebook_pictures():
    small = TREE, ts.Forest([TREE]), ts.trees(6), ts.theta(TREE), ts.elementary_trees(2)
    assert all("<svg" in item._repr_svg_() for item in small)
    huge = ts.trees(30), ts.trees(20_000), ts.Tree(nx.path_graph(50_000)), ts.elementary_trees(8)
    for item in (*huge, ts.trees(0)):
        assert item._repr_svg_() is None
        assert 0 < len(item._repr_mimebundle_()["text/plain"]) < 100


def test_threads(tmp_path):
    def png(rank):
        ts.draw(ts.trees(6)[rank], path := tmp_path / f"{rank}.png")
        return path.read_bytes()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(png, range(12))) == [png(rank) for rank in range(12)]


def test_refusals(tmp_path):
    for subject, name, options, message in (
        (TREE, "a.gif", {}, "end the name in"),
        (TREE, "a.svg", {"style": "bold"}, "style"),
        (ts.trees(30), "a.svg", {}, "2,000"),
        (iter(ts.trees(30)), "a.svg", {}, "2,000"),
        ([], "a.svg", {}, "nothing to draw"),
        (ts.Tree("999999999"), "a.svg", {"style": "dots"}, "limited"),
    ):
        with pytest.raises(ts.InputError, match=message):
            ts.draw(subject, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


@needs_tex
def test_pdflatex_sets_accents_greek_sums_and_colours(tmp_path):
    spelt = [c for c in map(chr, range(0xA0, 0x2800)) if tex.portable(c).isascii()]
    assert len(spelt) > 400
    rows = ["".join(spelt[k : k + 50]) for k in range(0, len(spelt), 50)]
    odd = sympy.Symbol("a%#é_{x}^y")
    pictures = [
        ts.to_tikz(TREE, title="Φ é ï", captions=lambda _: "\n".join(rows)),
        ts.to_tikz(ts.asep.forest_formula(3)),
        ts.to_tikz({"(1[&a])1[&long]": odd**odd / 3, "1": odd**2}, names={0: TITLE}),
    ]
    head = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    (tmp_path / "a.tex").write_text("\n".join([head, *pictures, r"\end{document}"]), "ascii")
    text = unicodedata.normalize("NFC", compiled(tmp_path))
    assert "Φ é" in text
    assert "Missing character" not in (tmp_path / "a.log").read_text("latin-1")


def test_what_pdflatex_cannot_set_gets_a_note():
    with pytest.warns(ts.InputNote, match="'木'.*lualatex"):
        assert "木" in ts.to_tikz(TREE, title="a 木")
