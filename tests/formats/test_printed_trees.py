"""Random trees as Python, JSON and people print them: the right tree, or a refusal."""

import io
import json
import pprint
import random
import re
import warnings

import networkx as nx
import pytest

import treespecies as ts

WORDS = ["ant", "bee", "n1", "x_2", "Bär", "cafe\u0301", "猫", "कुत्ता", "ёж", "a/b", "C++", "re-do"]
SPACED = ["big cat", "big dog", "cat", "old red fox", "Homo sapiens", "E. coli", "node 7"]
ODD = [
    "it's",
    'say "hi"',
    '5" nail',
    "'tis",
    "a, b",
    "x: y",
    "p -> q",
    "f(x)",
    "[",
    "a # b",
    "None",
]
POOLS = [None, WORDS, WORDS + SPACED, SPACED + WORDS[:3], WORDS + SPACED + ODD]


def random_tree(pick):
    """A tree whose edges lead away from its first node."""
    pool = pick.choice(POOLS)
    nodes = pick.choice([3, 4, 5, 7, 10])
    first = pick.randrange(2)
    names = pick.sample(pool or range(first, first + nodes), nodes)
    tree = nx.bfs_tree(nx.random_labeled_tree(nodes, seed=pick), 0)
    return nx.relabel_nodes(tree, dict(enumerate(names)))


def lists_of(tree, pick):
    """From nodes to their children or to all their neighbours. Leaves may be left out."""
    lists = nx.to_dict_of_lists(pick.choice([tree, tree.to_undirected()]))
    keeps_leaves = pick.randrange(2)
    return {node: others for node, others in lists.items() if others or keeps_leaves}


def printed(value, pick):
    ways = [repr, lambda value: pprint.pformat(value, width=pick.choice([20, 80]))]
    ways += [
        lambda value: json.dumps(value, default=list),
        lambda value: json.dumps(value, default=list, indent=1, ensure_ascii=False),
    ]
    return pick.choice(ways)(value)


class Set(tuple):
    """Prints as a set, in an order that does not depend on the hash seed."""

    def __repr__(self):
        return f"{{{', '.join(map(repr, self))}}}" if self else "set()"


def flat_dict(tree, pick):
    group = pick.choice([list, tuple, Set, lambda others: {other: {} for other in others}])
    return printed({node: group(others) for node, others in lists_of(tree, pick).items()}, pick)


def nested(tree, pick):
    join = pick.choice(
        [
            lambda node, below: {node: {k: v for one in below for k, v in one.items()}},
            lambda node, below: {node: {k: v for one in below for k, v in one.items()} or None},
            lambda node, below: {node: below},
            lambda node, below: {node: below} if below else node,
            lambda node, below: {"name": node, "children": below},
            lambda node, below: [node, below],
            lambda node, below: (node, below),
            lambda node, below: below,
        ]
    )
    found = {}
    for node in reversed(list(nx.topological_sort(tree))):
        found[node] = join(node, [found[child] for child in tree[node]])
    return printed(found[node], pick)


def pairs(tree, pick):
    pair, group = pick.choice([tuple, list, Set]), pick.choice([list, Set])
    return printed(group(map(pair, tree.edges)), pick)


def lists_by_place(tree, pick):
    first = pick.randrange(2)
    places = {node: place for place, node in enumerate(tree, first)}
    group = pick.choice([list, Set])
    return printed([group(map(places.get, nx.all_neighbors(tree, node))) for node in tree], pick)


def speller(pick, may_hold_spaces):
    """Put quotes around the names that need them, or around all, in the manner of some program."""
    quote = pick.choice(
        [
            repr,
            lambda name: json.dumps(name, ensure_ascii=False),
            lambda name: '"{}"'.format(name.replace('"', '""')),
        ]
    )
    always = pick.random() < 0.2

    def spell(name):
        needs_quotes = name in ODD or (name in SPACED and not may_hold_spaces)
        return quote(name) if isinstance(name, str) and (always or needs_quotes) else str(name)

    return spell


def entries(tree, pick):
    link = pick.choice([": ", " : ", ":\t", " -> ", "->", " → ", " => ", " --> "])
    separator = pick.choice([" ", ",", ", ", "\t"])
    lists = lists_of(tree, pick)
    spell = speller(pick, separator != " " and max(map(len, lists.values())) > 1)
    form = pick.choice(["{}", "{}", "[{}]", "{{{}}}", "{};"])
    return "\n".join(
        spell(node) + link + form.format(separator.join(map(spell, others)))
        for node, others in lists.items()
    )


def rows(tree, pick):
    separator = pick.choice([" ", ",", ", ", "\t", ";"])
    spell = speller(pick, separator != " ")
    lists = nx.to_dict_of_lists(pick.choice([tree, tree.to_undirected()]))
    return "\n".join(separator.join(map(spell, [node, *others])) for node, others in lists.items())


def edge_lines(tree, pick):
    between = pick.choice([" ", ",", ", ", "\t", ";", " -> ", "->", " -- ", " - ", " → ", " => "])
    has_spaced_tail = any(tail in SPACED and " " in tail for tail, _ in tree.edges)
    spell = speller(
        pick, between.strip(" ") in (",", "\t", ";") or (between != " " and has_spaced_tail)
    )
    return "\n".join(spell(tail) + between + spell(head) for tail, head in tree.edges)


# Each printer, its own format, and the least share of its texts that is read without a format.
PRINTERS = {
    flat_dict: ("neighbors", 0.8),
    nested: ("neighbors", 0.1),
    pairs: ("edges", 0.9),
    lists_by_place: ("neighbors", 0.7),
    entries: ("neighbors", 0.7),
    rows: ("neighbors", 0.7),
    edge_lines: ("edges", 0.7),
}
TRIALS = 400


def outcome(text, format=None):
    try:
        with warnings.catch_warnings(action="ignore", category=ts.InputNote):
            return list(ts.read(io.StringIO(text), format))
    except ts.InputError as error:
        return str(error)


@pytest.mark.parametrize("printer", PRINTERS, ids=lambda printer: printer.__name__)
def test_the_tree_or_a_refusal(printer):
    (own_format, share), pick, understood = PRINTERS[printer], random.Random(printer.__name__), 0
    for _ in range(TRIALS):
        text = printer(tree := random_tree(pick), pick)
        expected, guessed = [ts.Tree(tree.to_undirected())], outcome(text)
        assert guessed == expected or isinstance(guessed, str), text
        understood += guessed == expected
        # A refusal that shows two readings leaves the choice to the user.
        is_refusal = isinstance(guessed, str) and "the text gives" not in guessed
        for format in re.findall(r"--from (\w+)", guessed) if is_refusal else ():
            assert outcome(text, format) == expected, (text, format)
        if (on_request := outcome(text, own_format)) != expected:
            # A first line such as "3 2" may count the nodes and edges.
            assert isinstance(on_request, str), text
            assert printer is nested or "or an edge?" in on_request, text
    assert understood >= share * TRIALS
