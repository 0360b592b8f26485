"""What makes a coloured tree an isomer of a formula, as a fold.

The fold counts the atoms, and settles the bonds from the leaves up. With stereoisomers it also
demands a mark on just those atoms that have two configurations. Seen from the centre of the tree,
the side of the parent outweighs every branch. So the substituents of an atom all differ if it has
at most one hydrogen and no identical branches. That covers meso forms and pseudo-asymmetric carbon.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from treespecies.chemistry.atoms import MOST_EXTRA_BONDS, VALENCES, Atom, atom_of
from treespecies.chemistry.formulas import formula_text
from treespecies.rules.fold import Fold, Node
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.measures import KnownMeasure
from treespecies.rules.wanted import Wanted

# The end of a C=C bond that has two different substituents, and no mark.
_OPEN = "open"
_EXTRA_BONDS = "extra bonds"


class Composition(NamedTuple):
    """A formula, with the valence of each element. Pickles hold it."""

    counts: tuple[tuple[str, int], ...]
    valences: tuple[tuple[str, int], ...]

    @property
    def nodes(self) -> dict[str, int]:
        """The atoms other than hydrogen. In H2 itself, one hydrogen is the node."""
        return {element: count for element, count in self.counts if element != "H"} or {"H": 1}

    @property
    def spare_valences(self) -> int:
        """What is left after the hydrogens and the single bonds. An extra bond takes two."""
        nodes, valences = self.nodes, dict(self.valences)
        hydrogens = dict(self.counts).get("H", 0) - nodes.get("H", 0)
        total = sum(count * valences[element] for element, count in nodes.items())
        return total - 2 * (sum(nodes.values()) - 1) - hydrogens

    def __str__(self) -> str:
        return formula_text(dict(self.counts))


class _Branches(NamedTuple):
    """The state of some branches."""

    number: int
    extra_bonds: int
    """Those that lead up from them."""
    totals: int
    """The counts of their atoms and of their extra bonds, as `_Totals` packs them."""
    end: str = ""
    """Of a carbon among them with a double bond that leads up: its mark, or `_OPEN`."""
    has_twins: bool = False


class _Totals:
    """Counts in the fields of one integer. With `_slack`, one too large sets a guard bit."""

    def __init__(self, most: dict[str, int]) -> None:
        self.units: dict[str, int] = defaultdict(int)
        self.whole = self._slack = self._guards = shift = 0
        for name, count in most.items():
            width = count.bit_length() + 1
            self.units[name] = 1 << shift
            self.whole += count << shift
            self._slack += (1 << width) - 1 - count << shift
            self._guards += 1 << width + shift
            shift += width + 1

    def allows(self, totals: int) -> bool:
        return not (totals + self._slack) & self._guards


@dataclass(frozen=True)
class Isomerism(KnownMeasure):
    """Pickles name this class, so it keeps its name, its place and its fields."""

    composition: Composition
    stereo: bool

    @property
    def is_fold(self) -> bool:
        return True

    @property
    def given(self) -> Isomerism:
        return self

    @property
    def blind_to_twins(self) -> Isomerism:
        return replace(self, stereo=False)

    @property
    def family_name(self) -> str:
        options = [repr(str(self)), *["stereo=True"] * self.stereo]
        changed = {e: v for e, v in self.composition.valences if VALENCES.get(e, [None])[0] != v}
        return f"chemistry.isomers({', '.join(options)}{f', valences={changed}' * bool(changed)})"

    def check(self, kind: Kind, rule: LocalRule) -> None:
        """It is only ever made together with its rule."""

    def __str__(self) -> str:
        return str(self.composition)

    def colors(self) -> dict[str, list[int]]:
        """Each colour that a member may have, with its degrees."""
        nodes, valences = self.composition.nodes, dict(self.composition.valences)
        degrees = defaultdict(list)
        for element in nodes:
            valence = valences[element]
            for degree in range(valence + 1):
                most = min(valence - degree, MOST_EXTRA_BONDS * degree, self._extra_bonds)
                for extra_bonds in range(most + 1):
                    atom = Atom.bonded(element, degree, extra_bonds, valence)
                    can_be_marked = self.stereo and atom.may_be_marked(degree)
                    for mark in ("", "a", "b") if can_be_marked else ("",):
                        degrees[atom._replace(mark=mark).color].append(degree)
        return dict(degrees)

    @property
    def _extra_bonds(self) -> int:
        return max(self.composition.spare_valences // 2, 0)

    def fold(self, wanted: Wanted | None, kind: Kind) -> Fold:
        nodes, spare = self.composition.nodes, self.composition.spare_valences
        # The size of the family settles how many there are of the commonest element.
        commonest = max(nodes, key=nodes.__getitem__)
        others = {element: count for element, count in nodes.items() if element != commonest}
        totals = _Totals({**others, _EXTRA_BONDS: self._extra_bonds})
        most_bonds = max(dict(self.composition.valences).values())
        allows, units, stereo = totals.allows, totals.units, self.stereo

        def merge(left: _Branches, right: _Branches) -> _Branches | None:
            both = left.totals + right.totals
            if not allows(both):
                return None
            number, extra_bonds = left.number + right.number, left.extra_bonds + right.extra_bonds
            if number + extra_bonds > most_bonds:
                return None
            if extra_bonds <= 1:
                has_twins = left.has_twins or right.has_twins
                return _Branches(number, extra_bonds, both, left.end or right.end, has_twins)
            # The atom above will be no stereocentre, and no end of a C=C bond that has two forms.
            is_marked = not {left.end, right.end} <= {"", _OPEN}
            return None if is_marked else _Branches(number, extra_bonds, both)

        def closed(node: Node, below: _Branches, has_parent: bool) -> _Branches | None:
            atom = atom_of(node.color or "")
            up = atom.extra_bonds - below.extra_bonds
            own = below.totals + units[atom.element] + up * units[_EXTRA_BONDS]
            if not 0 <= up <= MOST_EXTRA_BONDS * has_parent or not allows(own):
                return None
            end = _end_above(atom, below, has_parent) if stereo else ""
            return None if end is None else _Branches(1, up, own, end)

        def value(node: Node, below: _Branches) -> bool | None:
            whole = closed(node, below, has_parent=False)
            is_isomer = whole and whole.totals == totals.whole and spare == 2 * self._extra_bonds
            return True if is_isomer else None

        return Fold(
            empty=_Branches(0, 0, 0),
            merge=merge,
            close=lambda node, below: closed(node, below, has_parent=True),
            value=value,
            work=8,
            twins=_Branches(0, 0, 0, has_twins=True) if stereo else None,
        )


def _end_above(atom: Atom, below: _Branches, has_parent: bool) -> str | None:
    """The `end` that an atom shows its parent, or None if it has a wrong mark or lacks one."""
    all_differ = atom.may_be_marked(below.number + has_parent) and not below.has_twins
    if atom.mark and not all_differ:
        return None
    if not atom.extra_bonds:
        # A stereocentre must have a mark.
        is_right = bool(atom.mark) or not all_differ
    elif not below.extra_bonds:
        # This is the lower end of a bond. Only the upper end can tell whether that has two forms.
        return (atom.mark or _OPEN) if all_differ else ""
    elif all_differ and below.end:
        # This is the upper end of a bond with two forms, so both ends have the same mark.
        is_right = atom.mark == below.end
    else:
        # The bond has one form, so neither end has a mark.
        is_right = not atom.mark and below.end in ("", _OPEN)
    return "" if is_right else None
