"""Trees and forests from edges between the nodes 0, 1, 2, ..., without building a graph."""

from __future__ import annotations

from collections.abc import Sequence

from treespecies.structures.canonical.skeleton import Skeleton

Edges = Sequence[tuple[int, int]]


def peel(nodes: int, edges: Edges, root: int) -> tuple[list[int], list[int]] | None:
    """Remove leaves other than the root until no edge is left. None if a cycle remains.

    Return the removed nodes in order, and the parent of each by its number.
    """
    # Each edge adds `nodes` and its other end to a node's entry. So the entry of a leaf, and of no
    # other node, is the number of a node: its parent.
    parents = [-nodes] * nodes
    parents[root] = nodes
    for one, other in edges:
        parents[one] += nodes + other
        parents[other] += nodes + one
    ascent = []
    for last, parent in enumerate(parents):
        node = last
        while 0 <= parent < nodes:
            ascent.append(node)
            parents[parent] = above = parents[parent] - nodes - node
            if parent > last:
                break
            node, parent = parent, above
    return (ascent, parents) if len(ascent) == len(edges) else None


def components(
    sizes: list[int], colors: list[str] | None, edges: Edges, root: int = 0
) -> list[Skeleton] | None:
    """The trees of an acyclic graph, of which one hangs from `root`. None for any other graph."""
    if not sizes:
        return []
    if (peeled := peel(len(sizes), edges, root)) is None:
        return None
    ascent, parents = peeled
    roots = [root] if len(ascent) == len(sizes) - 1 else set(range(len(sizes))).difference(ascent)
    trees = {node: ([node], [-1]) for node in roots}
    tree_of, places = [trees[root]] * len(sizes), [0] * len(sizes)
    for node, tree in trees.items():
        tree_of[node] = tree
    for node in reversed(ascent):
        members, above = tree_of[node] = tree_of[parents[node]]
        places[node] = len(members)
        members.append(node)
        above.append(places[parents[node]])
    return [
        Skeleton([sizes[n] for n in members], above, colors and [colors[n] for n in members])
        for members, above in trees.values()
    ]
