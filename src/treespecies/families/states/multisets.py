"""Count, rank and unrank multisets of members with states.

The order is that of plain/multisets.py. Where that has a number, this has a vector: a rank is the
vector of all that come before, and unranking carries a demand down to the parts.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Container, Generator, Sequence
from itertools import accumulate, groupby
from operator import attrgetter
from typing import Any, NamedTuple, Protocol, TypeAlias

from treespecies.families.plain.multisets import unrank_combination
from treespecies.families.states.vectors import DEAD, Monoid, Vector, dot, minus, plus
from treespecies.rules.fold import Node


class Placed(NamedTuple):
    """A tree or forest with its place among those of its weight that the fold keeps."""

    rank: int
    weight: int = 0
    state: int = DEAD
    before: Vector = {}  # noqa: RUF012 (a default, never changed)
    root: Node | None = None
    """None for a forest, and for two halves on a central edge."""
    parts: Sequence[Placed] = ()


class Found(NamedTuple):
    """What has a rank under a demand, and which of its completions that rank is."""

    text: str
    state: int
    remainder: int


# A search yields the searches that it needs, and is sent their results. So nothing recurses.
Search: TypeAlias = "Generator[Any, Found, Found]"


def finished(search: Search) -> Found:
    stack: list[Search] = [search]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return Found(*result)


class Members(Protocol):
    def vector(self, weight: int) -> Vector: ...
    def search(self, weight: int, demand: Vector, rank: int) -> Search: ...
    def place(self, text: str) -> Placed: ...


def combinations_before(monoid: Monoid, vector: Vector, chosen: Sequence[Placed]) -> Vector:
    """The ascending lists of members of one weight that come before a given one."""
    if len(chosen) == 1:
        return chosen[0].before
    before: Vector = {}
    head, passed, lists = monoid.one, 0, None
    for place, member in enumerate(chosen):
        remaining = len(chosen) - place
        if member.rank > passed:
            earlier = (lists or monoid.multisets(vector, remaining))[remaining]
            lists, passed = monoid.multisets(minus(vector, member.before), remaining), member.rank
            monoid.row(head).add_image(before, minus(earlier, lists[remaining]))
        head = monoid.row(head)[member.state]
    return before


def search_combination(
    monoid: Monoid, members: Members, weight: int, copies: int, head: int, demand: Vector, rank: int
) -> Generator[Any, Found, tuple[list[str], int, int]]:
    """Find an ascending list of members of one weight, which is merged into the state `head`."""
    vector, texts = members.vector(weight), list[str]()
    if len(vector) == 1:
        # All the lists have one state, so they are plain combinations.
        [(state, choices)] = vector.items()
        for _ in range(copies):
            head = monoid.row(head)[state]
        rank, remainder = divmod(rank, demand[head])
        for place, alike in groupby(unrank_combination(choices, copies, rank)):
            texts += [(yield members.search(weight, {state: 1}, place)).text] * len(list(alike))
        return texts, head, remainder
    # Ranks count from the lists that start at `current`. Giving every later member as many
    # completions as that one has never overshoots, and converges as Newton's method does.
    current, passed = Found("", DEAD, 0), dict[int, int]()
    lists = monoid.multisets(vector, copies)
    for remaining in range(copies, 0, -1):
        row = monoid.row(head)
        while rank >= monoid.completions(row[current.state], lists[remaining - 1], demand):
            each = {s: monoid.completions(row[s], lists[remaining - 1], demand) for s in vector}
            current = yield members.search(weight, each, dot(passed, each) + rank)
            if remaining == 1:
                rank = current.remainder
                break
            rank -= monoid.completions(head, lists[remaining], demand)
            passed = members.place(current.text).before
            lists = monoid.multisets(minus(vector, passed), remaining)
            rank += monoid.completions(head, lists[remaining], demand)
        texts.append(current.text)
        head = row[current.state]
    return texts, head, rank


class Multisets:
    """Multisets of members, each of which weighs its own weight less `shift`."""

    def __init__(
        self,
        monoid: Monoid,
        members: Members,
        separator: str,
        heaviest: int,
        ends: Container[int],
        shift: int = 0,
    ) -> None:
        """`ends` holds the weights, up to `heaviest`, at which a multiset can be complete."""
        self.monoid, self.members, self.separator, self.shift = monoid, members, separator, shift
        self.columns: list[list[Vector]] = [[{monoid.one: monoid.unit or 1}] + [{}] * heaviest]
        """columns[cap][weight]: the multisets with no member heavier than the cap."""
        self.groups: list[list[Vector]] = [[]]
        """groups[top][copies]: the multisets of so many members of one weight."""
        self._ends = ends

    def add_column(self, foresee: Callable[[int, int], None]) -> list[Vector]:
        """Admit the members of the next weight, and return the new vectors.

        `foresee` is told the products that will be needed for one such member, and for several.
        """
        monoid, top, lighter = self.monoid, len(self.columns), self.columns[-1]
        heaviest = len(lighter) - 1
        groups = monoid.multisets(self.members.vector(top + self.shift), heaviest // top)
        most = sum(map(bool, groups)) - 1
        rests = [0, *accumulate(map(len, lighter[: max(heaviest - top, 0)]))]
        work = [
            len(groups[k]) * rests[max(len(rests) - 1 - top * k, 0)] for k in range(1, most + 1)
        ]
        foresee(sum(work[:1]), sum(work[1:]))
        column, new = lighter.copy() if most else lighter, []
        for weight in range(top, heaviest + 1) if most else ():
            if weight + top >= heaviest and weight not in self._ends:
                continue  # There is no room left for a heavier member.
            added: Vector = {}
            for copies in range(1, min(weight // top, most) + 1):
                if rest := lighter[weight - top * copies]:
                    monoid.add_product(added, groups[copies], rest)
            if added:
                if monoid.unit:
                    added = {state: mass // monoid.unit for state, mass in added.items()}
                column[weight] = plus(lighter[weight], added)
                new.append(column[weight])
        self.groups.append(groups)
        self.columns.append(column)
        return new

    def vector(self, weight: int, cap: int) -> Vector:
        return self.columns[min(cap, weight)][weight]

    def place(self, members: Sequence[Placed]) -> tuple[int, Vector]:
        """The state of some members in ascending order, and the multisets before theirs."""
        monoid, weight = self.monoid, 0
        state, before = monoid.one, dict[int, int]()
        for own_weight, alike in groupby(members, attrgetter("weight")):
            chosen, top = list(alike), own_weight - self.shift
            weight += top * len(chosen)
            lighter, groups = self.columns[top - 1], self.groups[top]
            earlier, before = before, lighter[weight].copy()
            for fewer in range(1, len(chosen)):
                if rest := lighter[weight - top * fewer]:
                    monoid.add_product(before, groups[fewer], rest)
            if earlier:
                monoid.add_product(before, earlier, groups[len(chosen)])
            monoid.row(state).add_image(before, combinations_before(monoid, groups[1], chosen))
            for member in chosen:
                state = monoid.row(state)[member.state]
        return state, before

    def search(self, weight: int, cap: int, demand: Vector, rank: int) -> Search:
        """Fix the weights from the heaviest down, then the members from the lightest up."""
        monoid, chosen = self.monoid, []
        while weight:
            top, before = self._heaviest(weight, min(cap, weight), demand, rank)
            rank -= before
            for copies in range(1, weight // top + 1):
                lighter, group = (
                    self.columns[top - 1][weight - top * copies],
                    self.groups[top][copies],
                )
                lighter_demand = {s: monoid.completions(s, group, demand) for s in lighter}
                if rank < (size := dot(lighter, lighter_demand)):
                    break
                rank -= size
            chosen.append((top + self.shift, copies, demand))
            weight, cap, demand = weight - top * copies, top - 1, lighter_demand
        texts, state = [], monoid.one
        for own_weight, copies, demand in reversed(chosen):
            found, state, rank = yield from search_combination(
                monoid, self.members, own_weight, copies, state, demand, rank
            )
            texts += found
        return Found(self.separator.join(texts), state, rank)

    def _heaviest(self, weight: int, cap: int, demand: Vector, rank: int) -> tuple[int, int]:
        """The largest weight in the multiset of a rank, and the count of those with less."""

        def up_to(top: int) -> int:
            return dot(self.columns[top][weight], demand)

        top = bisect_right(range(cap), rank, key=up_to)
        return top, up_to(top - 1)
