"""Checks of any families: their counts, their order, their ranks and their masses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from treespecies import limits
from treespecies.families.access import blocks_of
from treespecies.families.family import Family
from treespecies.families.parallel import map_parts
from treespecies.verification.check import Check, Comparison

_RANKS_TRIED, _PARTS, _MEMBERS_A_PART = 200, 64, 2_000
_LAWS = {
    "canonical": "Members are canonical",
    "order": "Members are distinct and in order",
    "rule": "Members obey the rule",
    "ranks": "Ranks and indices agree",
}


class _Findings(NamedTuple):
    """What one pass over some members shows."""

    faults: dict[str, Comparison]
    """The first breach of each law."""
    automorphisms: Counter[int]
    first: Any
    last: Any


def _inspect(family: Family[Any], parts: int, index: int) -> _Findings:
    part = family.part(index, parts)
    offset, stride = index * family.cardinality // parts, family.cardinality // _RANKS_TRIED + 1
    faults: dict[str, Comparison] = {}
    automorphisms = Counter[int]()
    first = last = None
    for rank, member in enumerate(part, offset):
        if (reread := type(member).parse(str(member))) != member:
            faults.setdefault("canonical", (family, member, reread))
        if last is not None and not last < member:
            faults.setdefault("order", (f"after {last}", member, "a later member"))
        if member not in family:
            faults.setdefault("rule", (family, member, "a member"))
        elif rank % stride == 0 and (found := (family.index(member), family[rank])) != (
            rank,
            member,
        ):
            faults.setdefault("ranks", (family, found, (rank, member)))
        automorphisms[member.automorphism_count] += 1
        first, last = member if first is None else first, member
    return _Findings(faults, automorphisms, first, last)


def _whole_findings(family: Family[Any], executor: Executor | None) -> _Findings:
    parts = min(family.cardinality // _MEMBERS_A_PART + 1, _PARTS)
    whole = _Findings({}, Counter(), None, None)
    for found in map_parts(partial(_inspect, family, parts), range(parts), executor):
        if whole.last is not None and found.first is not None and not whole.last < found.first:
            found.faults["order"] = f"after {whole.last}", found.first, "a later member"
        automorphisms = whole.automorphisms + found.automorphisms
        whole = _Findings(found.faults | whole.faults, automorphisms, None, found.last)
    return whole


def checks(families: Sequence[Family[Any]], executor: Executor | None) -> Iterator[Check]:
    limits.VERIFIED_MEMBERS.check(total := sum(family.cardinality for family in families[::-1]))
    scope = f"{total:,} members" + (f" of {len(families)} sizes" if len(families) > 1 else "")
    findings = cache(partial(_whole_findings, executor=executor))

    def counts() -> Iterator[Comparison]:
        for family in families:
            listed = sum(block.stop - block.start for block in blocks_of(family))
            yield family, listed, family.cardinality

    def law(name: str) -> Iterator[Comparison]:
        return (findings(family).faults.get(name, (family, True, True)) for family in families)

    def masses() -> Iterator[Comparison]:
        for family in families:
            terms = findings(family).automorphisms.items()
            yield family, sum(Fraction(members, count) for count, members in terms), family.mass

    yield Check("The count against enumeration", scope, counts)
    for name, title in _LAWS.items():
        tried = f"up to {_RANKS_TRIED} of each size" if name == "ranks" else scope
        yield Check(title, tried, partial(law, name))
    yield Check("The sum of 1/P against the mass", scope, masses)
