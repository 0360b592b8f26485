"""The timed jobs. `python benchmarks/jobs.py NAME [ARGUMENT ...]` runs one and prints its seconds.

A job prepares its input and returns the function to time. The NAME of a job in another file of this
folder is module.function.
"""

import gc
import importlib
import random
import sys
import time
from collections import deque

import networkx as nx

import treespecies as ts


def drain(iterable):
    deque(iterable, maxlen=0)


def generator(who):
    return ts.trees(18, sizes=1) if who == "ours" else nx.nonisomorphic_trees(18)


def objects(who):
    return lambda: drain(generator(who))


def edges(who):
    return lambda: drain(list(tree.edges) for tree in generator(who))


def summed(size):
    closed = ts.generating_function(int(size))

    def run():
        assert ts.generating_function(int(size), "trees") == closed

    return run


def shaped(shape, nodes, seed=1):
    if shape == "random":
        return nx.random_labeled_tree(nodes, seed=seed)
    if shape == "caterpillar":
        graph, pick = nx.path_graph(nodes // 2), random.Random(seed)
        graph.add_edges_from((pick.randrange(nodes // 2), leg) for leg in range(nodes // 2, nodes))
        return graph
    return nx.path_graph(nodes) if shape == "path" else nx.star_graph(nodes - 1)


def canonical(who, shape, nodes):
    one = shaped(shape, int(nodes))
    names = list(one)
    random.Random(2).shuffle(names)
    other = nx.relabel_nodes(one, dict(zip(one, names)))

    def ours():
        trees = [ts.Tree.from_networkx(graph) for graph in (one, other)]
        assert trees[0] == trees[1]
        assert trees[0].automorphism_count == trees[1].automorphism_count

    return ours if who == "ours" else lambda: nx.isomorphism.tree_isomorphism(one, other)


def sample(who):
    if who == "ours":
        return lambda: ts.trees(1000, sizes=1).sample(100, seed=1)
    return lambda: nx.random_unlabeled_tree(1000, number_of_trees=100, seed=1)


def ranking(direction):
    family, pick = ts.trees(200), random.Random(1)
    ranks = [pick.randrange(family.cardinality) for _ in range(100)]
    members = [family[rank] for rank in ranks]
    if direction == "rank":
        return lambda: drain(map(family.index, members))
    return lambda: drain(map(family.__getitem__, ranks))


def cumulants(sites, order, method="series", digits=None):
    ring = ts.asep.Ring(int(sites), int(sites) // 2, 1, "1/2")
    return lambda: ring.cumulants(int(order), method, digits=digits and int(digits))


if __name__ == "__main__":
    module, _, name = sys.argv[1].rpartition(".")
    timed = getattr(importlib.import_module(module or __name__), name)(*sys.argv[2:])
    # The collection that building the input has made due is no part of the job.
    gc.collect()
    start = time.perf_counter()
    timed()
    print(time.perf_counter() - start)
