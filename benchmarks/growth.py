"""Growth laws, and samples in linear time: against networkx and against the exact sampler."""

from timing import job, race, row, within

LAWS = {
    "ordinary trees": ({}, {}),
    "the paper's trees": ({"sizes": "odd"}, {}),
    "series-reduced trees": ({"degrees": "0,1,3:"}, {}),
    "trees in two colours": ({"colors": 2}, {}),
    "binary shapes by leaves": ({"children": "0,2"}, {"kind": "rooted", "leaves": True}),
    "asymmetric trees": ({"asymmetric": True}, {}),
}
SAMPLES = {
    "ordinary tree": {},
    "alkane": {"degrees": ":4"},
    "plane tree": {"ordered": True},
}


def laws():
    for name in LAWS:
        within(f"50 digits of the growth law of {name}", job("growth.law", name), 3)


def large_samples():
    for name in SAMPLES:
        small, large = (job("growth.sampled", name, nodes, "fast") for nodes in (10**5, 10**6))
        ratio = large.seconds / small.seconds
        met = large.seconds < 10 and large.megabytes < 1000 and ratio <= 15
        title = f"One {name} of 10^6 nodes, with `exact=False`"
        row(title, large, f"10^5: {small}", f"{ratio:.1f}x the time", "10 s, 1 GB, 15x", met)
    ours = job("growth.sampled", "ordinary tree", 2000, "fast")
    name = "One tree of 2,000 nodes with `exact=False`, tables included"
    race(name, ours, "`random_unlabeled_tree`", job("growth.sampled_by_networkx", runs=1), 1)
    race("The same", ours, "exact", job("growth.sampled", "ordinary tree", 2000, "exact"), 1)


# The jobs, which run in processes of their own.


def law(name):
    import treespecies as ts

    rule, arguments = LAWS[name]
    return lambda: str(ts.Species(**rule).asymptotics(digits=50, **arguments))


def sampled(name, nodes, how):
    import treespecies as ts

    species = ts.Species(**SAMPLES[name])
    return lambda: species.trees(int(nodes)).sample(1, seed=1, exact=how == "exact")


def sampled_by_networkx():
    import networkx as nx

    return lambda: nx.random_unlabeled_tree(2000, seed=1)


GROUPS = {group.__name__: group for group in (laws, large_samples)}
