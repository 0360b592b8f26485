"""The marks of a picture, judged by sampling points and by matplotlib's paths."""

import itertools
import random
import re

import networkx as nx
import numpy as np
import pytest
from matplotlib.path import Path
from scipy.spatial import KDTree

import treespecies as ts
from treespecies.drawing.composition import compose


def path(points):
    return Path([(point.real, point.imag) for point in points])


def dense(stroke):
    """Points on a stroke, about one to a point of length, by de Casteljau's construction."""
    pieces = []
    for start, step in zip(stroke.points, stroke.steps[1:]):
        controls = [start, *step]
        t = np.linspace(0, 1, int(abs(np.diff(controls)).max() * len(step)) + 2)
        while len(controls) > 1:
            controls = [a + t * (b - a) for a, b in itertools.pairwise(controls)]
        pieces += controls
    return np.concatenate(pieces)


def plane(points):
    return np.column_stack([np.real(points), np.imag(points)])


def outside(disc, points):
    """How far points are from a circle or a round box."""
    x, y = (abs(plane(points - disc.centre)) - plane(disc.half) + disc.corner).clip(0).T
    return np.hypot(x, y) - disc.corner


def assert_clean(picture):
    edges = [stroke for stroke in picture.strokes if stroke.discs]
    centres, radii = np.array([(disc.centre, disc.radius) for disc in picture.discs]).T
    distances, radii = abs(centres[:, None] - centres), radii.real
    are_apart = distances > radii[:, None] + radii - 1e-6
    assert (are_apart | (distances <= abs(radii[:, None] - radii))).all()
    if not edges:
        return
    samples = [dense(edge) for edge in edges]
    points = np.concatenate(samples)
    ends = np.repeat([edge.discs for edge in edges], list(map(len, samples)), axis=0)
    index = KDTree(plane(points))
    one, other = index.query_pairs(2, output_type="ndarray").T
    assert (ends[one][:, :, None] == ends[other][:, None, :]).any(axis=(1, 2)).all()
    for node in np.unique(ends):
        disc = picture.discs[node]
        near = index.query_ball_point(plane(disc.centre)[0], abs(disc.half) + 2)
        foreign = (ends[near] != node).all(axis=1)
        assert (outside(disc, points[near][foreign]) > 1).all()
        assert outside(disc, points[near]).min() == pytest.approx(0, abs=0.05)


def uniform(size, family=ts.trees):
    return family(size, sizes=1).sample(1, seed=size)[0]


def caterpillar(length):
    graph = nx.path_graph(length)
    graph.add_edges_from((node, (node, side)) for node in range(length) for side in (0, 1))
    return graph


@pytest.mark.parametrize("style", ["circled", "dots"])
@pytest.mark.parametrize(
    "items",
    [
        ts.trees(9),
        ts.rooted_trees(7),
        ts.forests(5),
        ts.trees(45).sample(12, seed=1),
        ts.rooted_trees(45).sample(12, seed=1),
        ts.trees(130, sizes=1).sample(1, seed=1),
        [ts.Tree(nx.star_graph(90)), ts.Tree("(1,41,1,1,(1,1,1,1,1,1,1,1,1)1,17)1")],
    ],
)
def test_no_overlaps_or_crossings(items, style):
    for item in items:
        picture = compose(item, style=style)
        assert_clean(picture)
        assert sum(bool(stroke.discs) for stroke in picture.strokes) == item.number_of_edges()


def test_small_trees_have_edges_of_one_length():
    for tree in ts.trees(7, sizes=1):
        lengths = [abs(s.points[0] - s.points[1]) for s in compose(tree).strokes]
        assert max(lengths) == pytest.approx(min(lengths))


def test_the_two_styles_and_the_hollow_root():
    tree = ts.RootedTree("(1,5)3")
    dots = [disc for disc in compose(tree, style="dots").discs if disc.radius < 3]
    assert sorted(bool(disc.fill) for disc in dots) == [False] + [True] * 8
    circled = compose(tree, style="circled").discs
    assert sorted(disc.words.tex for disc in circled if disc.words) == ["3", "5"]
    assert sum(not disc.fill and not disc.words for disc in circled) == 1


@pytest.mark.parametrize("seed", range(25))
def test_theta(seed):
    theta = ts.theta(ts.trees(14).sample(1, seed)[0], seed)
    for drawn in (theta, theta.star()):
        picture = compose(drawn)
        assert_clean(picture)
        outlines = [path(stroke.points) for stroke in picture.strokes if not stroke.discs]
        centres = path([disc.centre for disc in picture.discs]).vertices
        held = sorted(outline.contains_points(centres).sum() for outline in outlines)
        assert held == sorted(len(group) for group in drawn.composite_nodes if len(group) > 1)
        assert not any(a.intersects_path(b) for a, b in itertools.combinations(outlines, 2))
        lines = np.concatenate([dense(stroke) for stroke in picture.strokes])
        assert all(abs(lines - label.centre).min() > 4.5 for label in picture.labels)
        for stroke in picture.strokes:
            if stroke.discs:
                tail, head = (picture.discs[index].centre for index in stroke.discs)
                assert ((stroke.arrow[1] - stroke.arrow[0]) / (head - tail)).real > 0


def test_a_gallery_is_clean_and_captioned():
    picture = compose(ts.trees(6))
    assert_clean(picture)
    assert len(picture.labels) == 12
    assert r"$S = 40/3,\, P = 1$" in [label.words.tex for label in picture.labels]
    assert 1 < picture.extent().real / picture.extent().imag < 3


@pytest.mark.parametrize(
    "tree",
    [uniform(300), uniform(2000), nx.path_graph(300), caterpillar(70), nx.balanced_tree(2, 7)],
    ids=["uniform", "largest", "path", "caterpillar", "binary"],
)
def test_a_large_unrooted_tree_fills_the_page_evenly(tree):
    picture = compose(tree)
    assert_clean(picture)
    extent = picture.extent()
    assert 1 < extent.real / extent.imag < 1.8
    assert extent.real * extent.imag < 700 * len(tree)
    counts, _, _ = np.histogram2d(*plane([disc.centre for disc in picture.discs]).T, bins=3)
    assert counts.min() > counts.max() / 2.5
    lengths = [abs(stroke.points[0] - stroke.points[1]) for stroke in picture.strokes]
    assert np.percentile(lengths, 90) < 2 * np.percentile(lengths, 10)


def test_hubs_and_large_nodes_stay_clear():
    hubs = nx.barabasi_albert_graph(200, 1, seed=1)
    assert_clean(compose(hubs))
    nx.set_node_attributes(hubs, {node: 1 + 200 * (node % 70 == 5) for node in hubs}, "size")
    assert_clean(compose(hubs, style="dots"))


@pytest.mark.parametrize(
    "tree",
    [
        uniform(300, ts.rooted_trees),
        ts.rooted_trees(200).sample(1, seed=1)[0],
        ts.RootedTree.from_networkx(nx.barabasi_albert_graph(150, 1, seed=1), 0),
        ts.RootedTree.from_networkx(nx.star_graph(100), 0),
    ],
    ids=["uniform", "composite", "hubs", "star"],
)
def test_a_large_rooted_tree_has_even_layers(tree):
    picture = compose(tree)
    assert_clean(picture)
    drops = [(picture.discs[min(e)].centre - picture.discs[max(e)].centre).imag for e in tree.edges]
    assert min(drops) == pytest.approx(max(drops))
    assert 0.25 < picture.extent().real / picture.extent().imag < 5


@pytest.mark.parametrize("root", [None, 0])
@pytest.mark.parametrize("size", [2, 12, 35, 90])
def test_long_names_stay_clear(size, root):
    names = {node: "name " * (node % 5) or None for node in range(size)}
    picture = compose(uniform(size), names=names, root=root)
    assert_clean(picture)
    for one, other in itertools.permutations(picture.discs[:size], 2):
        corners = other.centre + np.array([1, -1]) * [[other.half], [other.half.conjugate()]]
        assert outside(one, corners.ravel()).min() > 0


def test_a_gallery_keeps_to_a_width():
    assert 250 < compose(ts.trees(6), width=340).extent().real <= 340


def assert_left_to_right(tree, centres):
    for node in tree:
        across = [centres[child].real for child in tree.children(node)]
        assert all(left < right for left, right in itertools.pairwise(across))
        assert all(centres[child].imag < centres[node].imag for child in tree.children(node))


def as_drawn(tree, centres):
    """The plane tree that a reader sees, by going clockwise round each node."""
    embedding = nx.PlanarEmbedding()
    embedding.add_nodes_from(tree.nodes(data=True))
    embedding.set_data(
        {v: sorted(tree[v], key=lambda w: -np.angle(centres[w] - centres[v])) for v in tree}
    )
    return ts.PlaneTree.from_embedding(embedding)


def shuffled(graph):
    edges = list(graph.edges)
    random.Random(1).shuffle(edges)
    return ts.PlaneTree(nx.Graph(edges))


@pytest.mark.parametrize(
    "trees",
    [
        [plane for tree in ts.trees(8) for plane in tree.embeddings()],
        [shuffled(uniform(size)) for size in (20, 35, 55, 300)],
        [shuffled(nx.barabasi_albert_graph(size, 1, seed=1)) for size in (30, 300)],
        [ts.PlaneTree("(" * 4 + "1" + f"{',1' * 40})1" * 4)],
        [ts.PlaneTree(f"({'((1,1)1,3)1,' * 6}{'1,' * 60}5)1")],
    ],
    ids=["small", "uniform", "hubs", "one-sided", "wedged"],
)
def test_pictures_show_the_order(trees):
    for tree in trees:
        picture = compose(tree)
        assert_clean(picture)
        assert as_drawn(tree, [disc.centre for disc in picture.discs]) == tree
        assert picture.extent().real * picture.extent().imag < 4000 * len(tree)
        ordered = tree.rooted_at(len(tree) // 2)
        picture = compose(ordered)
        assert_clean(picture)
        assert_left_to_right(ordered, [disc.centre for disc in picture.discs])


def painted(subject, painter, **options):
    """Where the text of a format puts each node, with the imaginary axis upwards."""
    if painter == "dot":
        source = ts.to_graphviz(subject, **options).source
        pairs = re.findall(r'\tn\d+ \[.*?pos="(.+?),(.+?)"', source)
    elif painter == "tikz":
        pairs = re.findall(r"\(([-\d.]+),([-\d.]+)\) circle", ts.to_tikz(subject, **options))
    else:
        source = subject._repr_svg_() if painter == "jupyter" else ts.to_svg(subject, **options)
        pairs = [(x, -float(y)) for x, y in re.findall(r'<circle cx="(.+?)" cy="(.+?)"', source)]
    return [complex(float(x), float(y)) for x, y in pairs]


@pytest.mark.parametrize("painter", ["svg", "dot", "tikz", "jupyter"])
def test_no_painter_mirrors_a_tree(painter):
    chiral = ts.PlaneTree("(((1)1)1,(1)1,1)1")
    assert chiral != chiral.mirrored()
    for tree in (chiral, chiral.mirrored()):
        assert as_drawn(tree, painted(tree, painter)) == tree
        assert_left_to_right(tree.rooted_at(0), painted(tree.rooted_at(0), painter))


@pytest.mark.parametrize("root", [None, "c"])
def test_an_embedding_keeps_its_order_and_names(root):
    embedding = nx.PlanarEmbedding()
    embedding.set_data({"o": list("acbd"), **{leaf: ["o"] for leaf in "abcd"}})
    discs = compose(embedding, names=True, root=root).discs
    at = {disc.words.tex: disc.centre for disc in discs if disc.words}
    assert "acbd" in "".join(sorted("abcd", key=lambda n: -np.angle(at[n] - at["o"]))) * 2


def test_captions_and_roots_of_trees_with_an_order():
    plane = ts.PlaneTree("(3,1,3,1)5")
    assert [label.words.tex for label in compose([plane]).labels] == ["$P = 2$"]
    assert not compose([plane.rooted_at(0)]).labels
    assert compose(plane, captions="leaves").labels[0].words.tex == "leaves = 4"
    assert ts.to_svg(plane, root=2) == ts.to_svg(plane.rooted_at(2))
