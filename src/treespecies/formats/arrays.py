"""Level sequences and parent arrays: one tree a line, as whole numbers."""

from __future__ import annotations

import re
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain, islice

import networkx as nx

from treespecies.errors import InputError, InputNote, ParseError
from treespecies.formats.lines import Line
from treespecies.limits import NODES
from treespecies.structures.access import skeleton_of
from treespecies.structures.graph_input import read_tree
from treespecies.structures.skeleton import Skeleton
from treespecies.structures.tree import RootedTree, Tree

_NUMBER = re.compile(r"-?[0-9]{1,18}(?:\.0*)?")
_LOOK_AHEAD = 200


def words(text: str) -> list[str]:
    return text.partition("#")[0].strip().strip('[],"').replace(",", " ").split()


def is_array(text: str) -> bool:
    return all(map(_NUMBER.fullmatch, numbers := words(text[:2000].rstrip("-")))) and bool(numbers)


def _numbers(line: Line) -> list[int]:
    NODES.check(len(written := words(line[1])))
    for word in written or [line[1]]:
        if not _NUMBER.fullmatch(word):
            column = line[1].find(word) + 1
            raise ParseError(f"line {line[0]}, column {column}: {word!r:.40} is not a whole number")
    return [int(word.partition(".")[0]) for word in written]


def from_levels(line: Line) -> Skeleton:
    """Read depths in depth-first order, with the root at 0 or at 1."""
    first, *levels = _numbers(line)
    problem = f"line {line[0]}: not a level sequence"
    if first not in (0, 1):
        raise ParseError(f"{problem}: it must start at 0 or 1, not {first}")
    parents, path = [-1], [0]
    for node, level in enumerate(levels, 1):
        if not 0 < level - first <= len(path):
            raise ParseError(
                f"{problem}: entry {node + 1} is {level}, "
                f"but must be from {first + 1} to {first + len(path)}"
            )
        parents.append(path[level - first - 1])
        path[level - first :] = [node]
    return Skeleton([1] * len(parents), parents)


def from_parents(line: Line) -> Skeleton:
    """Read parents that count from 1, with 0 for the root; or from 0, with -1 for the root."""
    numbers = _numbers(line)
    parents = numbers if -1 in numbers else [number - 1 for number in numbers]
    problem = f"line {line[0]}: not a parent array"
    if parents.count(-1) != 1:
        raise ParseError(f"{problem}: exactly one entry must mark the root, with 0 or -1")
    if all(-1 <= parent < node for node, parent in enumerate(parents)):
        return Skeleton([1] * len(parents), parents)
    for place, parent in enumerate(parents):
        if not -1 <= parent < len(parents):
            raise ParseError(f"{problem}: entry {place + 1} is {numbers[place]}, which is no node")
    graph: nx.Graph[int] = nx.empty_graph(len(parents))
    graph.add_edges_from((node, parent) for node, parent in enumerate(parents) if parent >= 0)
    try:
        return read_tree(graph, parents.index(-1))[0]
    except InputError:
        raise ParseError(f"{problem}: some nodes are their own ancestors") from None


def _attempt(reader: Callable[[Line], Skeleton], line: Line) -> Skeleton | None:
    try:
        return reader(line)
    except ParseError:
        return None


def from_either(lines: Iterator[Line], build: Callable[[Skeleton], object]) -> Iterator[Skeleton]:
    """Read lines that may be levels or parents. Decide when it first makes a difference."""
    behind: deque[Line] = deque(maxlen=_LOOK_AHEAD)
    for line in lines:
        levels, parents = _attempt(from_levels, line), _attempt(from_parents, line)
        if levels and parents and build(levels) == build(parents):
            behind.append(line)
            yield levels
            continue
        ahead = [line]
        if levels and parents:
            ahead += islice(lines, _LOOK_AHEAD)
            reader = _decide([*ahead, *behind], build)
        else:
            reader = from_parents if parents else from_levels
            if not levels and not parents and _numbers(line)[0] != 1:
                reader = from_parents
        yield from map(reader, chain(ahead, lines))


def _decide(lines: list[Line], build: Callable[[Skeleton], object]) -> Callable[[Line], Skeleton]:
    levels = [_attempt(from_levels, line) for line in lines]
    parents = [_attempt(from_parents, line) for line in lines]
    if all(levels) != all(parents):
        return from_levels if all(levels) else from_parents
    # Every level sequence from 0 is a parent array too. But a generator lists no tree twice.
    distinct = [len({build(s) for s in skeletons if s}) for skeletons in (levels, parents)]
    if distinct[0] == len(lines) > distinct[1]:
        note = "read as level sequences, since as parent arrays the lines would repeat trees"
        warnings.warn(note, InputNote, stacklevel=6)
        return from_levels
    raise ParseError(
        f"line {lines[0][0]}: this is one tree as a level sequence and another as a parent array; "
        "say --from levels or --from parents (format= in the library)"
    )


def to_levels(tree: Tree | RootedTree) -> str:
    """Levels from 1, which no parent array can be mistaken for."""
    return " ".join([str(depth + 1) for depth in skeleton_of(tree).depths()])


def to_parents(tree: Tree | RootedTree) -> str:
    return " ".join([str(parent + 1) for parent in skeleton_of(tree).parents])
