"""Refuse what a format cannot hold, by its record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from treespecies.errors import InputError
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.rules.request import Request
from treespecies.structures.access import is_colored, text_of
from treespecies.structures.canonical.skeleton import has_unit_sizes, without_colors
from treespecies.structures.forest import Forest
from treespecies.structures.mixed import MixedTree
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree

_WITHOUT_GROUPINGS = (
    "; or give all nodes one, with unordered() or with --kind rooted or --kind ordered in convert"
)
# What would be lost, and any way to drop it on purpose.
_LOSSES = {
    Holds.GROUPINGS: ("the groupings of a mixed tree", _WITHOUT_GROUPINGS),
    Holds.COLORS: (
        "colours",
        ", or drop them with uncolored(), or with --labels ignore in convert",
    ),
    Holds.SIZES: (
        "sizes",
        "; or take a family with sizes=1 (--sizes 1); or drop the sizes with "
        "from_networkx(tree, size=None), or --labels ignore in convert",
    ),
    Holds.ORDER: ("the order of branches", ", or drop the order with unordered()"),
    Holds.ROOTS: ("roots", ""),
    Holds.FORESTS: ("forests", ""),
    Holds.EDGELESS: ("a forest that is empty or has a lone node", ""),
}
# What every member of a class needs.
_NEEDS_OF_CLASSES = {
    RootedTree: Holds.ROOTS,
    Forest: Holds.FORESTS,
    OrderedTree: Holds.ROOTS | Holds.ORDER,
    PlaneTree: Holds.ORDER,
    MixedTree: Holds.ROOTS | Holds.ORDER | Holds.GROUPINGS,
    RootedForest: Holds.ROOTS | Holds.FORESTS,
}


def checked(
    structures: Iterable[Structure], member_type: type[Structure], format: Format
) -> Iterable[Structure]:
    """The same structures, with an error at the first that the format cannot hold."""
    if _holds_any(member_type, format):
        return structures
    return _checked(structures, member_type, format)


def _holds_any(member_type: type[Structure], format: Format) -> bool:
    """Whether a format holds every structure of a class."""
    return (Holds.AS_NEWICK | _needs_of_class(member_type)) in format.holds and not format.needs


def _checked(
    structures: Iterable[Structure], member_type: type[Structure], format: Format
) -> Iterator[Structure]:
    # Most trees have no sizes or colours to lose, and then their class decides.
    needs = _needs_of_class(member_type)
    if Holds.FORESTS in needs:
        needs |= Holds.EDGELESS
    holds_plain = needs in format.holds and not format.needs
    for structure in structures:
        if not (holds_plain and has_unit_sizes(text_of(structure))):
            _check(structure, format)
        yield structure


def _check(structure: Structure, format: Format) -> None:
    has = _needs_of(structure)
    if format.needs not in has and text_of(structure):
        raise InputError(
            f"{format.name} holds only rooted trees with colours, and {structure!r:.80} is none; "
            "use newick, json or graphml"
        )
    lost = has & ~format.holds
    keeping = "term" if Holds.GROUPINGS in has else "newick"
    for part, (noun, way_out) in _LOSSES.items() if lost else ():
        if part in lost:
            raise InputError(
                f"{format.name} cannot hold {noun}, so {structure!s:.60} would change; "
                f"use {keeping}, json or graphml{way_out}"
            )


def _needs_of_class(member_type: type[Structure]) -> Holds:
    needs = (needs for base, needs in _NEEDS_OF_CLASSES.items() if issubclass(member_type, base))
    return next(needs, Holds(0))


def _needs_of(structure: Structure) -> Holds:
    needs, text = _needs_of_class(type(structure)), text_of(structure)
    if is_colored(structure):
        needs |= Holds.COLORS
        text = without_colors(text)
    if not has_unit_sizes(text):
        needs |= Holds.SIZES
    # The trees of a forest are in ascending order, so a lone node comes first.
    if Holds.FORESTS in needs and not text.startswith("("):
        needs |= Holds.EDGELESS
    return needs


def holds_all(request: Request, member_type: type[Structure], format: Format) -> bool:
    """Whether the description of a family shows that no member will be refused."""
    if _holds_any(member_type, format):
        return True
    rule, kind = request.finite_rule, request.kind
    needs = _needs_of_class(member_type)
    if rule.colors:
        needs |= Holds.COLORS
    if list(rule.sizes.up_to(request.total_sizes[-1] + kind.shift)) != [1]:
        needs |= Holds.SIZES
    if kind.is_forest and not kind.shift and 0 in rule.degrees:
        needs |= Holds.EDGELESS
    return needs in format.holds and format.needs in needs
