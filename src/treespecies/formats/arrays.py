"""Level sequences and parent arrays: one tree a line, as whole numbers."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from treespecies.errors import ParseError
from treespecies.formats import edge_lists
from treespecies.formats.building import Builder
from treespecies.formats.lines import Line, is_data
from treespecies.limits import NODES
from treespecies.structures.access import Structure
from treespecies.structures.canonical.edges import components
from treespecies.structures.canonical.skeleton import Skeleton, unit_parents

_NUMBER = re.compile(r"-?[0-9]{1,18}(?:\.0*)?")
_PLAIN = re.compile(r"[0-9]{1,18}+(?: [0-9]{1,18}+)*+")
_LOOK_AHEAD = 200

_Reader = Callable[[Line], Skeleton]


def words(text: str) -> list[str]:
    return text.partition("#")[0].strip().strip('[],"').replace(",", " ").split()


def is_array(text: str) -> bool:
    return all(map(_NUMBER.fullmatch, numbers := words(text[:2000].rstrip("-")))) and bool(numbers)


def _numbers(line: Line) -> list[int]:
    if len(line[1]) < NODES.most and _PLAIN.fullmatch(line[1]):
        return list(map(int, line[1].split()))
    NODES.check(len(written := words(line[1])))
    if len({bracket in line[1].partition("#")[0] for bracket in "[]"}) > 1:
        raise ParseError(f"line {line[0]}: a bracket has no partner; put each array on one line")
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
    edges = [(node, parent) for node, parent in enumerate(parents) if parent >= 0]
    if not (trees := components([1] * len(parents), None, edges, parents.index(-1))):
        raise ParseError(f"{problem}: some nodes are their own ancestors")
    return trees[0]


def _attempt(reader: _Reader, line: Line) -> Skeleton | None:
    try:
        return reader(line)
    except ParseError:
        return None


def all_fit(reader: _Reader, texts: Iterable[str]) -> bool:
    return all(_attempt(reader, (0, text)) for text in texts)


def read_levels(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    return map(builder.tree, map(from_levels, filter(is_data, lines)))


def read_parents(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    return map(builder.tree, map(from_parents, filter(is_data, lines)))


def read_either(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    """Read lines that may be levels or parents. Decide when it first makes a difference."""
    rest = filter(is_data, lines)
    behind: deque[Line] = deque(maxlen=_LOOK_AHEAD)
    for line in rest:
        # Trees of one or two nodes look the same as edges.
        if behind and len(behind[-1][1]) < 4 and edge_lists.is_tree_line(line[1].strip()):
            raise ParseError(f"line {line[0]}: these pairs look like edges; say --from edges")
        levels, parents = _attempt(from_levels, line), _attempt(from_parents, line)
        if levels and parents and (tree := builder.tree(levels)) == builder.tree(parents):
            behind.append(line)
            yield tree
            continue
        ahead = [line]
        if levels and parents:
            ahead += islice(rest, _LOOK_AHEAD)
            reader = _decide([*ahead, *behind], builder)
        else:
            reader = from_parents if parents else from_levels
            if not levels and not parents and _numbers(line)[0] != 1:
                reader = from_parents
        try:
            yield from map(builder.tree, map(reader, chain(ahead, rest)))
        except ParseError as error:
            raise ParseError(f"{error}; for an edge list say --from edges") from None


def _decide(lines: list[Line], builder: Builder) -> _Reader:
    levels = [_attempt(from_levels, line) for line in lines]
    parents = [_attempt(from_parents, line) for line in lines]
    if all(levels) != all(parents):
        return from_levels if all(levels) else from_parents
    # Every level sequence from 0 is a parent array too. But a generator lists no tree twice.
    distinct = [len({builder.tree(s) for s in skeletons if s}) for skeletons in (levels, parents)]
    if distinct[0] == len(lines) > distinct[1]:
        builder.notes.give(
            "read as level sequences, since as parent arrays the lines would repeat trees"
        )
        return from_levels
    raise ParseError(
        f"line {lines[0][0]}: this is one tree as a level sequence and another as a parent array; "
        "say --from levels or --from parents (format= in the library)"
    )


def to_levels(text: str) -> str:
    """Levels from 1, which no parent array can be mistaken for."""
    levels = [1]
    for parent in unit_parents(text)[1:]:
        levels.append(levels[parent] + 1)
    return " ".join(map(str, levels))


def to_parents(text: str) -> str:
    return " ".join([str(parent + 1) for parent in unit_parents(text)])
