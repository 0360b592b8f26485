import itertools
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import treespecies as ts
from treespecies.drawing.composition import compose

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
PROTANOPIA = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]
DEUTERANOPIA = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]


def painted(colors):
    graph = nx.path_graph(len(colors))
    nx.set_node_attributes(graph, dict(enumerate(colors)), "kind")
    return graph


def texts(picture):
    return [label.words.html for label in picture.labels]


def named_edges(picture):
    ends = (stroke.discs for stroke in picture.strokes if stroke.discs)
    return {frozenset(picture.discs[end].words.html for end in pair) for pair in ends}


def test_short_colours_stand_inside_their_nodes():
    picture = compose(ts.Tree.parse("(O,N)C", labels="colors"))
    assert (named_edges(picture), texts(picture)) == ({frozenset("CO"), frozenset("CN")}, [])


@pytest.mark.parametrize(
    "colors",
    [
        ["0", "1"],
        ["first", "second", "third", "fourth"],
        ["red", "green", "blue", "purple"],
        [f"kind_{k}" for k in range(30)],
    ],
)
def test_the_legend_tells_colours_apart_without_hues(colors):
    picture = compose(painted(colors), color="kind", names=False)
    nodes, keys = picture.discs[: len(colors)], picture.discs[len(colors) :]
    key = {name: (disc.fill, disc.words) for name, disc in zip(texts(picture), keys, strict=True)}
    tree = ts.Tree.from_networkx(painted(colors), color="kind")
    assert [(d.fill, d.words) for d in nodes] == [key[tree.nodes[n]["color"]] for n in tree]
    for (fill, words), (other, other_words) in itertools.combinations(key.values(), 2):
        if words == other_words:
            swatches = [Image.new("RGB", (1, 1), color) for color in (fill, other)]
            greys = [swatch.convert("L").getpixel((0, 0)) for swatch in swatches]
            assert abs(greys[0] - greys[1]) > 40
            linear = (np.array([swatch.getpixel((0, 0)) for swatch in swatches]) / 255) ** 2.2
            for eye in (PROTANOPIA, DEUTERANOPIA):
                seen = (linear @ np.transpose(eye)).clip(0, 1) ** (1 / 2.2)
                assert np.linalg.norm(seen[0] - seen[1]) > 0.25


@pytest.mark.parametrize("name", ["a.svg", "a.dot", "a.tex", "a.png"])
def test_every_format_paints(tmp_path, name):
    ts.draw(painted(["red", "other"]), path := tmp_path / name, color="kind")
    if name == "a.png":
        assert (0xCC, 0x33, 0x11) in {c for _, c in Image.open(path).convert("RGB").getcolors(9999)}
    else:
        assert "CC3311" in path.read_text()


def test_a_coloured_composite_node_keeps_its_size():
    for colors in ("ab", "abcdef"):
        nx.set_node_attributes(graph := painted(colors), 3, "size")
        assert all("3" in d.words.html for d in compose(graph, color="kind").discs[: len(colors)])


@pytest.mark.parametrize("root", [None, "node 4"])
@pytest.mark.parametrize("seed", range(5))
def test_names_stay_on_their_nodes(seed, root):
    graph = nx.relabel_nodes(nx.random_labeled_tree(12, seed=seed), "node {}".format)
    picture = compose(graph, names=True, root=root)
    assert named_edges(picture) == set(map(frozenset, graph.edges))
    assert root is None or picture.discs[0].words.html == root


def test_a_named_forest_and_a_named_digraph():
    forest = nx.Graph(["ab", "cd", "de", "fg"])
    assert named_edges(compose(forest, names=True)) == set(map(frozenset, forest.edges))
    chain = nx.DiGraph(["ab", "bc"])
    discs = sorted(compose(chain, names=True).discs, key=lambda disc: -disc.centre.imag)
    assert [disc.words and disc.words.html for disc in discs] == [None, "a", "b", "c"]
    assert ts.to_svg(chain) == ts.to_svg("(1,1)1")


def test_a_named_digraph_is_the_same_in_every_process():
    script = (
        "import networkx as nx, treespecies as ts;"
        "print(ts.to_svg(nx.DiGraph(['ab', 'ac', 'ad', 'ae', 'af']), names=True))"
    )
    runs = (os.environ | {"PYTHONHASHSEED": seed} for seed in "12")
    assert len({subprocess.check_output([sys.executable, "-c", script], env=e) for e in runs}) == 1


def test_captions():
    assert texts(compose(["(1,1)1", "(1)3"], captions=nx.diameter)) == ["2", "1"]
    mine = [nx.Graph(["ab"], name="a < b\nagain"), nx.Graph(["ab"])]
    assert texts(compose(mine, captions=lambda g: g.name or None)) == ["a &lt; b", "again"]
    items = ["(1,1)1", ts.RootedTree("(1)1"), "(1)3", ts.Forest("(1)1;")]
    assert [text.count("=") for text in texts(compose(items))] == [1, 1, 2, 2]
    assert compose(items).labels[0].words.tex == "$P = 2$"


@pytest.mark.parametrize(
    ("subject", "options", "error", "message"),
    [
        ("(1)1", {"names": "label"}, TypeError, "get_node_attributes"),
        ("(1)1", {"names": {"0": "a"}}, ts.InputError, "no key of names"),
        ("(1)1", {"root": 2}, ts.InputError, "not a node"),
        ("(1)1", {"color": "kind"}, ts.InputError, "no attribute"),
        ("(1)1", {"width": 0}, ts.InputError, "positive"),
        ("(1)1", {"width": "8cm"}, TypeError, "points"),
        (ts.CompositeNode(3), {"names": True}, ts.InputError, "for trees and forests"),
        (nx.cycle_graph(3), {"names": True}, ts.InputError, "cycle"),
    ],
)
def test_refusals(subject, options, error, message):
    with pytest.raises(error, match=message):
        compose(subject, **options)


def test_the_command(run):
    run("draw (1,1)3 --numbers --root 2 --width 200 -o a.svg")
    assert Path("a.svg").read_text() == ts.to_svg("(1,1)3", names=True, root=2)
