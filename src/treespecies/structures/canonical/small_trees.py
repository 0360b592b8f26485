"""The canonical text of a small tree, in one pass over a cache of its branches.

A branch is held as a key: its canonical text, with marks before each node's part that make keys
sort as branches do (see form.py). The marks are the total size, the size and the colour of the
node, and the total sizes of its branches from the largest down. They lie outside ASCII, so dropping
what is not ASCII leaves the text. Each node copies the keys below it, which is quadratic in a deep
tree: large trees are left to CanonicalForm.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from treespecies.structures.canonical.skeleton import label_text

MOST_NODES = 400
MOST_TOTAL_SIZE = 50_000

_FIRST_MARK = 128
_LONGEST_KEPT = 120
_MOST_KEPT = 30_000

# A node's size, or its size and colour; then the keys of its branches, in any order.
_Node = tuple[Any, ...]


class _Keys(dict[_Node, tuple[str]]):
    """The key of a node, in a tuple to add to its parent. Any entry may vanish at any time."""

    def __missing__(self, node: _Node) -> tuple[str]:
        label, *branches = node
        if type(label) is int:
            size, text, color_marks = label, str(label), ""
        else:
            size, text = label[0], label_text(*label)
            color_marks = "".join([chr(_FIRST_MARK + ord(letter)) for letter in label[1] + "\0"])
        size_mark = chr(_FIRST_MARK + size)
        if branches:
            branches.sort()
            weights = "".join([branch[0] for branch in branches])[::-1]
            weight = chr(_FIRST_MARK * (1 - len(weights)) + size + sum(map(ord, weights)))
            key = f"{weight}{size_mark}{color_marks}{weights}({','.join(branches)}){text}"
        else:
            key = f"{size_mark}{size_mark}{color_marks}{text}"
        if len(key) <= _LONGEST_KEPT:
            if len(self) >= _MOST_KEPT:
                self.clear()
            self[node] = (key,)
        return (key,)


_KEYS = _Keys()
_LEAF = _KEYS[1,]


def small_text(
    ascent: Iterable[int],
    parents: Sequence[int],
    root: int,
    sizes: list[int],
    colors: list[str] | None,
    total: int,
    rooted: bool,
) -> str:
    """The canonical text of a tree. `ascent` lists all nodes but the root, children first."""
    keys, weights = _KEYS, sizes.copy()
    nodes: list[_Node]
    if colors:
        nodes = list(zip(zip(sizes, colors)))
    else:
        nodes = [(1,)] * total if total == len(sizes) else list(zip(sizes))
    # The branches with half of the weight or more lie on the way from the centroid to the root.
    half, heavy = total if rooted else (total + 1) // 2, []
    for node in ascent:
        parent, weight = parents[node], weights[node]
        weights[parent] += weight
        if weight >= half:
            heavy.append(node)
        elif weight > 1 or colors:
            nodes[parent] += keys[nodes[node]]
        else:
            nodes[parent] += _LEAF
    top = nodes[root]
    larger_half: list[str] = []
    for node in reversed(heavy):
        if 2 * weights[node] == total:
            above, below = keys[top][0], keys[nodes[node]][0]
            top, larger_half = (top, [below]) if above <= below else (nodes[node], [above])
        else:
            top = nodes[node] + keys[top]
    label = label_text(*top[0]) if colors else top[0]
    inside = ",".join(sorted(top[1:]) + larger_half).encode("ascii", "ignore").decode()
    return f"({inside}){label};" if inside else f"{label};"
