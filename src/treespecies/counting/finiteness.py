"""Refuse a family that is sized by leaves and has infinitely many members."""

from __future__ import annotations

from dataclasses import replace

from treespecies import limits
from treespecies.counting.series import count_of_shapes
from treespecies.errors import InputError
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.local import NOT_ONE, LocalRule
from treespecies.rules.request import NOT_TWO, Request


def finite_request(kind: Kind, size: int, rule: LocalRule, by_leaves: bool = False) -> Request:
    """As `Request.of`, and raise if nodes with one child, or endless sizes, make it infinite."""
    request = Request.of(kind, size, rule, by_leaves)
    if rule.grammar:
        # A grammar raises when it finds no greatest size.
        limits.GRAMMAR_SIZE.check(request.total_sizes[-1])
        return request
    has_chains = any(1 in counts for counts in rule.in_branch.values())
    if not by_leaves or not request.size or not (has_chains or rule.sizes.step):
        return request
    # Longer chains and larger nodes can break every symmetry, so the groupings play no part here.
    members, needs = count_of_shapes(request), []
    leaf_colors = sum(0 in counts for counts in rule.at_root.values())
    lone = leaf_colors * len(request.finite_rule.sizes.listed)
    edgeless = MULTISET.choices(lone, request.size) if kind.is_forest or request.size == 1 else 0
    if has_chains and members > edgeless:
        needs.append(_way_without_chains(kind, rule))
    if rule.sizes.step and members:
        needs.append("allow finitely many node sizes, as with sizes=1 (--sizes 1)")
    if needs:
        raise InputError(
            f"infinitely many of these {kind.noun} have {request.size} leaves: "
            f"{'; and '.join(needs)}. Or take each total size n by itself, with "
            f"{kind}(n).where(leaves={request.size}) (--where leaves={request.size})"
        )
    return request


def _way_without_chains(kind: Kind, rule: LocalRule) -> str:
    """The advice on how to forbid nodes with one child."""
    if kind.is_rooted:
        narrower = replace(rule, children=rule.children & NOT_ONE)
        name, numbers, forbidden = "children", narrower.children, "a single child"
    else:
        narrower = replace(rule, degrees=rule.degrees & NOT_TWO)
        name, numbers, forbidden = "degrees", narrower.degrees, "the degree 2"
    way = f'forbid {forbidden}, with {name}="{numbers}" (--{name} {numbers})'
    if rule.color_children:
        way = "forbid a single child to every colour, in children= (--children)"
    unused = ", ".join(color for color in narrower.impossible_colors if color)
    return f"{way}, and leave out the colour {unused}" if unused else way
