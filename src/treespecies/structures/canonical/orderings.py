"""Every way to put the branches of an unordered tree in order, each once.

Each node that has two different branches is a dial, whose positions are the distinct orders of its
branches. Identical branches are never exchanged, but each has dials of its own. The dials turn as
those of an odometer do, and every reading is another ordered tree.

A plane tree has a cycle at its centre, so there the readings that differ by a rotation give the
same tree. Only the least of them is kept. It is also the first to come, so the readings that are
skipped never far outnumber the trees that were given.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from treespecies.structures.canonical.cycles import cut, least_rotation
from treespecies.structures.canonical.ordered import OrderedForm, PlaneForm, preorder
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.canonical.symmetry import Symmetry


class _Dial:
    """Rearranges a list of branches in place. Identical branches have the same kind."""

    def __init__(self, branches: list[int], kinds: list[int]) -> None:
        self._branches = branches
        self._by_kind = branches.copy()
        self.kinds = kinds
        """The kind of the branch in each place. It starts in ascending order."""

    def turn(self) -> bool:
        """Go to the next order of the kinds. After the last, go to the first and return False."""
        kinds = self.kinds
        pivot = len(kinds) - 2
        while pivot >= 0 and kinds[pivot] >= kinds[pivot + 1]:
            pivot -= 1
        if pivot >= 0:
            larger = max(place for place, kind in enumerate(kinds) if kind > kinds[pivot])
            kinds[pivot], kinds[larger] = kinds[larger], kinds[pivot]
        kinds[pivot + 1 :] = reversed(kinds[pivot + 1 :])
        places = sorted(range(len(kinds)), key=kinds.__getitem__)
        for place, branch in zip(places, self._by_kind):
            self._branches[place] = branch
        return pivot >= 0


def ordering_texts(skeleton: Skeleton, symmetry: Symmetry) -> Iterator[str]:
    """The texts of the ordered trees that a canonical rooted tree gives."""
    children = _as_written(skeleton)
    dials = list(_dials(children, _kinds(skeleton, symmetry)).values())
    for _ in _readings(dials):
        yield OrderedForm(skeleton, children).text()


def embedding_texts(skeleton: Skeleton, symmetry: Symmetry) -> Iterator[str]:
    """The texts of the plane trees that a canonical free tree gives."""
    children, kind_of, weights = (
        _as_written(skeleton),
        _kinds(skeleton, symmetry),
        skeleton.weights(),
    )
    has_central_edge = len(weights) > 1 and 2 * weights[1] == weights[0]
    if has_central_edge:
        # The two halves are a cycle round the middle of the edge.
        children[0].remove(1)
        cycles = iter([([0, 1], 2 if symmetry.swaps_halves else 1)])
    else:
        cycles = _necklaces(children[0], kind_of)
        children[0] = []
    dial_at = _dials(children, kind_of)
    nodes_of = {}
    for cycle, rotations in cycles:
        for branch in cycle:
            if branch not in nodes_of:
                nodes_of[branch] = preorder(children, [branch])
        dials = [dial_at[node] for branch in cycle for node in nodes_of[branch] if node in dial_at]
        for _ in _readings(dials):
            if _is_least_reading(dials, rotations):
                around_root = [*children[0], 1] if has_central_edge else cycle
                yield PlaneForm(skeleton, [around_root, *children[1:]]).text()


def _as_written(skeleton: Skeleton) -> list[list[int]]:
    """The children of each node as the text has them. It numbers them from right to left."""
    return [children[::-1] for children in skeleton.children()]


def _kinds(skeleton: Skeleton, symmetry: Symmetry) -> list[int]:
    """A number for each node, which siblings share only if their branches are identical."""
    kind_of = list(range(len(skeleton.sizes)))
    for twins in symmetry.twins:
        for node in twins:
            kind_of[node] = twins[0]
    return kind_of


def _dial(branches: list[int], kind_of: list[int]) -> _Dial:
    """Number the kinds from 0, so that the dials of identical branches can be compared."""
    numbers: dict[int, int] = {}
    return _Dial(branches, [numbers.setdefault(kind_of[node], len(numbers)) for node in branches])


def _dials(children: list[list[int]], kind_of: list[int]) -> dict[int, _Dial]:
    """The dial of each node that has two different branches."""
    return {
        node: _dial(branches, kind_of)
        for node, branches in enumerate(children)
        if branches and kind_of[branches[0]] != kind_of[branches[-1]]
    }


def _readings(dials: list[_Dial]) -> Iterator[None]:
    """Pause at each reading, with the last dial turning fastest, and end back at the first."""
    yield
    while any(dial.turn() for dial in reversed(dials)):
        yield


def _is_least_reading(dials: list[_Dial], rotations: int) -> bool:
    """Whether no rotation gives an earlier reading. The dials are so many alike stretches."""
    if rotations == 1 or not dials:
        return True
    reading = [kind for dial in dials for kind in dial.kinds]
    stretches = [tuple(stretch) for stretch in cut(reading, len(reading) // rotations)]
    return least_rotation(stretches)[0] == 0


def _necklaces(branches: list[int], kind_of: list[int]) -> Iterator[tuple[list[int], int]]:
    """Each distinct cycle of the branches, with the number of rotations that keep its kinds."""
    if not branches:
        yield [], 1
        return
    # Every cycle starts with the rarest kind, so that few orders are rotations of each other.
    counts = Counter(kind_of[branch] for branch in branches)
    cycle = sorted(branches, key=lambda branch: counts[kind_of[branch]])
    dial = _dial(cycle, kind_of)
    for _ in _readings([dial]):
        if dial.kinds[0] != 0:
            return
        start, period = least_rotation(dial.kinds)
        if start == 0:
            yield cycle, len(cycle) // period
