import csv
import io
import json
import math
import sys
from decimal import Decimal

import networkx as nx
import pytest

import treespecies as ts

KINDS = {
    "trees": ts.trees(6, "any"),
    "rooted": ts.rooted_trees(5),
    "forests": ts.forests_of_size(4),
}


@pytest.mark.parametrize("extension", ["nwk", "NWK.gz", "csv", "json", "jsonl", "graphml"])
@pytest.mark.parametrize("kind", KINDS)
def test_round_trips(tmp_path, kind, extension):
    structures = [*KINDS[kind], *([ts.Forest([])] if kind == "forests" else [])]
    ts.write(structures, path := tmp_path / f"a.{extension}")
    assert list(ts.read(path, kind=kind)) == structures
    if extension in ("json", "jsonl", "graphml"):
        assert list(ts.read(path)) == structures


@pytest.mark.parametrize(
    ("format", "kind", "family"),
    [
        ("levels", "rooted", ts.rooted_trees(7, 1)),
        ("parents", "rooted", ts.rooted_trees(7, 1)),
        ("sparse6", "forests", ts.forests_of_size(8, 1)),
        ("graph6", "forests", ts.forests_of_size(8, 1)),
    ],
)
def test_formats_without_sizes(format, kind, family):
    for member in family:
        ts.write(member, stream := io.BytesIO(), format)
        assert list(ts.read(io.BytesIO(stream.getvalue()), kind=kind)) == [member]


@pytest.mark.parametrize(
    ("structure", "format", "lost"),
    [
        *((ts.Tree("(1)3"), name, "sizes") for name in ("sparse6", "graph6", "levels", "parents")),
        (ts.RootedTree("(1)1"), "sparse6", "roots"),
        (ts.Forest("1; 1;"), "levels", "forests"),
    ],
)
def test_nothing_is_dropped_and_the_old_file_stays(tmp_path, structure, format, lost):
    (path := tmp_path / "a").write_text("precious")
    with pytest.raises(ts.InputError, match=f"cannot hold {lost}"):
        ts.write([ts.Tree("1")] * 1000 + [structure], path, format)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "precious")]


def test_a_link_and_the_mode_survive(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    ts.write(ts.trees(2), link)
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "(1)1;\n",
        0o600,
    )


def test_networkx_reads_our_files(tmp_path):
    tree = ts.Tree("(1,(1)5)3")
    for name in ("a.graphml", "a.json"):
        ts.write(tree, tmp_path / name)
    data = json.loads((tmp_path / "a.json").read_text())
    assert ts.Tree(nx.read_graphml(tmp_path / "a.graphml")) == tree
    assert ts.Tree(nx.node_link_graph(data, edges="edges")) == tree


def test_biopython_reads_our_newick(tmp_path):
    from Bio import Phylo

    ts.write(ts.trees(8), tmp_path / "a.nwk")
    found = []
    for theirs in Phylo.parse(tmp_path / "a.nwk", "newick"):
        graph = nx.Graph()
        for clade in theirs.find_clades():
            # Biopython takes a number on an inner node for a support value.
            graph.add_node(id(clade), size=clade.name or clade.confidence)
            graph.add_edges_from((id(clade), id(child)) for child in clade)
        found.append(ts.Tree(graph))
    assert found == list(ts.trees(8))


def test_tables_hold_s_and_p():
    def written(format):
        ts.write([ts.Tree("5"), ts.Tree("(2)2")], stream := io.StringIO(), format)
        return stream.getvalue().splitlines()

    assert list(csv.reader(written("csv"))) == [
        ["newick", "S", "P"],
        ["5;", "200/3", "1"],
        ["(2)2;", "", "2"],
    ]
    assert [(row["S"], row["P"]) for row in map(json.loads, written("jsonl"))] == [
        ("200/3", "1"),
        (None, "2"),
    ]
    assert written("table") == ["newick      S  P", "5;      200/3  1", "(2)2;       -  2"]
    assert r"\texttt{5;} & $200/3$ & $1$ \\" in written("latex")


@pytest.mark.parametrize("format", ["table", "csv", "jsonl", "latex"])
def test_long_numbers_are_written_in_full(format):
    limit = sys.get_int_max_str_digits()
    ts.write(ts.Tree(nx.star_graph(2000)), stream := io.StringIO(), format)
    assert stream.getvalue().count(str(Decimal(math.factorial(2000)))) == 2
    assert sys.get_int_max_str_digits() == limit
