"""A short cut for the Newick that programs write: one tree, with no spaces, names or lengths."""

from __future__ import annotations

import re

from treespecies import limits
from treespecies.structures.canonical.skeleton import Skeleton


def _grammar(label: str) -> re.Pattern[str]:
    """All that is asked of a tree, except that its parentheses match."""
    leaf_and_ancestors = rf"\(*+{label}(?:\){label})*+"
    return re.compile(rf"{leaf_and_ancestors}(?:,{leaf_and_ancestors})*+")


_SIZE = "[1-9][0-9]{0,14}+"
_UNIT = _grammar("1?+")
_SIZED = _grammar(f"(?:{_SIZE})?+")
_COLORED = _grammar(rf"{_SIZE}\[&[A-Za-z0-9_]++\]")
_MARK_AND_LABEL = re.compile(r"([(),])([^(),]*)")


def plain_skeleton(text: str) -> Skeleton | None:
    """Read a tree that is given without its ";". None leaves the text to the full parser."""
    if not text.startswith("(") or len(text) >= limits.NODES.most:
        return None
    parents, node = [-1], 0
    if _UNIT.fullmatch(text):
        last = 0
        for mark in text.replace("1", ""):
            if mark == ")":
                if not node:
                    return None
                node = parents[node]
            else:
                parents.append(node if mark == "(" else parents[node])
                node = last = last + 1
        return None if node or parents.count(-1) > 1 else Skeleton([1] * len(parents), parents)
    colored = "[" in text
    if not (_COLORED if colored else _SIZED).fullmatch(text):
        return None
    labels = [""]
    for mark, label in _MARK_AND_LABEL.findall(text):
        if mark == ")":
            if not node:
                return None
            node = parents[node]
            labels[node] = label
        else:
            parents.append(node if mark == "(" else parents[node])
            node = len(labels)
            labels.append(label)
    if node or parents.count(-1) > 1:
        return None
    if not colored:
        return Skeleton([int(label) if label else 1 for label in labels], parents)
    pairs = [label[:-1].split("[&") for label in labels]
    return Skeleton([int(size) for size, _ in pairs], parents, [color for _, color in pairs])
