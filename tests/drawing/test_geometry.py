"""The marks of a picture, judged by sampling points and by matplotlib's paths."""

import itertools

import networkx as nx
import numpy as np
import pytest
from matplotlib.path import Path

import treespecies as ts
from treespecies.drawing.output import compose


def path(points):
    return Path([(point.real, point.imag) for point in points])


def dense(stroke):
    pieces = [np.linspace(a, b, int(abs(b - a)) + 2) for a, b in itertools.pairwise(stroke.points)]
    return np.concatenate(pieces)


def assert_clean(picture):
    edges = [stroke for stroke in picture.strokes if stroke.discs]
    samples = {id(edge): dense(edge) for edge in edges}
    nodes = {index: picture.discs[index] for edge in edges for index in edge.discs}
    for one, other in itertools.combinations(picture.discs, 2):
        distance = abs(one.centre - other.centre)
        assert distance > one.radius + other.radius - 1e-6 or distance < abs(
            one.radius - other.radius
        )
    for one, other in itertools.combinations(edges, 2):
        if set(one.discs).isdisjoint(other.discs):
            assert abs(samples[id(one)][:, None] - samples[id(other)]).min() > 2
    for edge in edges:
        points = samples[id(edge)]
        for index, disc in nodes.items():
            assert index in edge.discs or abs(points - disc.centre).min() > disc.radius + 1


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
    assert sorted(disc.filled for disc in dots) == [False] + [True] * 8
    circled = compose(tree, style="circled").discs
    assert sorted(disc.words.tex for disc in circled if disc.words) == ["3", "5"]
    assert sum(not disc.filled and not disc.words for disc in circled) == 1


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
    assert "$S = 40/3$, $P = 1$" in [label.words.tex for label in picture.labels]
    assert 1 < picture.extent().real / picture.extent().imag < 3
