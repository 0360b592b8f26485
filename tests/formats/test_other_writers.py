"""What other programs write for a random tree reads as that tree, or gives our own error."""

import csv
import io
import json
import pprint
import random
import shutil
import subprocess
import warnings

import dendropy
import networkx as nx
import pytest
from Bio import Phylo

import treespecies as ts


def lines_of(generate, **options):
    return lambda graph, _: "\n".join(generate(graph, **options)) + "\n"


def edges_by(delimiter, data=False):
    return lines_of(nx.generate_edgelist, delimiter=delimiter, data=data)


def saved_by(write):
    def written(graph, _):
        write(graph, stream := io.BytesIO())
        return stream.getvalue().decode()

    return written


def weighted(graph, pick):
    nx.set_edge_attributes(graph, {edge: pick.random() for edge in graph.edges}, "weight")
    return edges_by(pick.choice(" \t,"), pick.choice([True, ["weight"]]))(graph, pick)


def table(rows, pick):
    quoting = pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=pick.choice(",;\t"), quoting=quoting, lineterminator="\n")
    writer.writerows([["A title, of sorts"], []] * pick.randrange(2) + rows)
    return stream.getvalue()


def edge_table(graph, pick):
    rows = [["", "source", "target"], *([row, *edge] for row, edge in enumerate(graph.edges))]
    skipped = pick.randrange(2)
    return table([row[skipped:] for row in rows], pick)


def phylogeny(graph, pick):
    tree, root = dendropy.Tree(), pick.choice(list(graph))
    nodes = {root: tree.seed_node}
    for parent, child in nx.bfs_edges(graph, root):
        nodes[child] = nodes[parent].new_child(edge_length=pick.choice([None, pick.random()]))
    for number, leaf in enumerate(tree.leaf_nodes()):
        name = pick.choice(["t", "Apis m. ", "it's (a), [b]; ", "x=y:"])
        leaf.taxon = tree.taxon_namespace.new_taxon(f"{name}{number}")
    return tree


def newick(graph, pick):
    return phylogeny(graph, pick).as_string("newick", suppress_rooting=pick.random() < 0.5)


def wrapped(graph, pick):
    text, width = newick(graph, pick).strip(), pick.randrange(3, 30)
    return "".join(f"{text[start : start + width]}\n" for start in range(0, len(text), width))


def nexus(graph, pick):
    return phylogeny(graph, pick).as_string("nexus", translate_tree_taxa=pick.random() < 0.5)


def biopython(graph, pick):
    tree = phylogeny(graph, pick)
    for number, taxon in enumerate(tree.taxon_namespace):
        taxon.label = f"t{number}"
    theirs = Phylo.read(io.StringIO(tree.as_string("newick")), "newick")
    Phylo.write(theirs, stream := io.StringIO(), pick.choice(["newick", "nexus"]))
    return stream.getvalue()


def newick_table(graph, pick):
    notes = ["#1", "a, b", 'say "x"', "one\n3, 5 and 7", "", 7, "\n# two\n"]
    rows = [["name, short", "newick", "P"], [pick.choice(notes), "", pick.choice(notes)]]
    rows[1][1] = phylogeny(graph, pick).as_string("newick").strip()
    order = pick.sample(range(3), 3)
    return table([[row[column] for column in order] for row in rows], pick)


def nested(graph, pick):
    def listed(branches):
        return list(map(listed, branches))

    lists = listed(nx.to_nested_tuple(graph, pick.choice(list(graph))))
    return pick.choice([str, pprint.pformat, lambda value: json.dumps(value, indent=1)])(lists)


def parent_array(graph, pick):
    places = {node: place for place, node in enumerate(graph, pick.randrange(2))}
    parents = {child: parent for parent, child in nx.bfs_edges(graph, pick.choice(list(graph)))}
    numbers = [places.get(parents.get(node), min(places.values()) - 1) for node in graph]
    return pick.choice([str(numbers), " ".join(map(str, numbers))])


def level_sequence(graph, pick):
    root, base = pick.choice(list(graph)), pick.randrange(2)
    depths = nx.shortest_path_length(graph, root)
    return " ".join(str(depths[node] + base) for node in nx.dfs_preorder_nodes(graph, root))


def nauty(program, *flags):
    def written(graph, _):
        if not (path := shutil.which(f"nauty-{program}") or shutil.which(program)):
            pytest.skip("needs nauty")
        text = nx.to_sparse6_bytes(nx.convert_node_labels_to_integers(graph))
        return subprocess.check_output([path, *flags], input=text, stderr=subprocess.PIPE).decode()

    return written


def numbered(write):
    return lambda graph, _: write(nx.convert_node_labels_to_integers(graph)).decode()


# Each writer, with the least share of its files that must be read. The others give a message.
WRITERS = {
    "edges": (edges_by(" "), 0.8),
    "edges by tabs": (edges_by("\t"), 0.8),
    "edges by commas": (edges_by(","), 0.8),
    "edges with dicts": (edges_by(" ", data=True), 0.9),
    "weighted edges": (weighted, 0.8),
    "a table of edges": (edge_table, 1),
    "a list of edges": (lambda graph, _: pprint.pformat(list(graph.edges)), 1),
    "graphml": (saved_by(nx.write_graphml), 1),
    "gml": (saved_by(nx.write_gml), 1),
    "dot": (lambda graph, _: nx.nx_agraph.to_agraph(graph).string(), 1),
    "json": (lambda graph, _: json.dumps(nx.node_link_data(graph, edges="links"), indent=1), 1),
    "sparse6": (numbered(nx.to_sparse6_bytes), 1),
    "graph6": (numbered(nx.to_graph6_bytes), 1),
    "newick": (newick, 1),
    "wrapped newick": (wrapped, 0.7),
    "nexus": (nexus, 1),
    "biopython": (biopython, 1),
    "csv": (newick_table, 1),
    "brackets": (nested, 1),
    "parents": (parent_array, 0.7),
    "levels": (level_sequence, 0.2),
    "copyg": (nauty("copyg", "-g"), 1),
    "listg -e": (nauty("listg", "-e"), 1),
    "listg -y": (nauty("listg", "-y"), 1),
    "listg": (nauty("listg"), 1),
    "listg -a": (nauty("listg", "-aq"), 1),
    "adjlist": (saved_by(nx.write_adjlist), 1),
    "bare adjlist": (lines_of(nx.generate_adjlist), 0.9),
    "multiline adjlist": (saved_by(nx.write_multiline_adjlist), 0),
    "pajek": (saved_by(nx.write_pajek), 0),
    "gexf": (saved_by(nx.write_gexf), 0),
}
TRIALS = 30


def random_graph(pick):
    nodes = pick.choice([2, 3, 4, 5, 6, 9, 17, 40])
    first = pick.randrange(2)
    names = pick.choice([list(range(first, first + nodes)), [f"n{k}" for k in range(nodes)]])
    edges = list(nx.random_labeled_tree(nodes, seed=pick).edges)
    pick.shuffle(edges)
    return nx.Graph((names[one], names[other]) for one, other in edges)


@pytest.mark.parametrize("name", WRITERS)
def test_that_tree_or_a_message(name):
    (writer, share), pick, understood = WRITERS[name], random.Random(name), 0
    for _ in range(TRIALS):
        text = writer(graph := random_graph(pick), pick)
        if not text.startswith("#NEXUS"):
            text = pick.choice(["", "# a remark, (1,1);\n", "\n"]) + text
        text = pick.choice([text, text, f"```\n{text.rstrip()}\n```\n"])
        data = text.replace("\n", pick.choice(["\n", "\r\n", "\r"]))
        stream = io.BytesIO(data.encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])))
        try:
            with warnings.catch_warnings(action="ignore", category=ts.InputNote):
                found = list(ts.read(stream))
        except ts.InputError as error:
            assert share < 1, (text, error)  # noqa: PT017
            continue
        assert len(found) == 1, text
        assert found[0].total_size == len(graph), text
        assert nx.isomorphism.tree_isomorphism(found[0], graph), text
        understood += 1
    assert understood >= share * TRIALS
