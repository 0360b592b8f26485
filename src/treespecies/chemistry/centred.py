"""SMILES from the centre of a tree, for molecules with multiple bonds or marks.

An atom is followed by its branches in ascending order. The text of a branch starts with its bond,
and does not depend on what stands above it, except that all its slashes may be turned over.

The substituents of an atom ascend as hydrogen, its branches, and last its parent.

- At a stereocentre with the mark a, they run counter-clockwise as seen from the least one.
- At a C=C bond with the mark a, the greatest substituents of the two ends lie on opposite sides.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from treespecies.chemistry.atoms import atom_of, atom_text, extra_bonds_up
from treespecies.errors import InputError
from treespecies.memo import Memo
from treespecies.order.blocks import Block, Table, start_of_sibling

_BONDS = "", "=", "#"
_EXTRA_BONDS = {"=": 1, "#": 2}
# In a context, these stand for the hole and for the branch before it, and for each turned over.
_HOLE, _TURNED_HOLE, _SIBLING, _TURNED_SIBLING = "\1", "\2", "\3", "\4"
_TURNED = str.maketrans("/\\\1\2\3\4", "\\/\2\1\4\3")
_TOKEN = re.compile(r"(\(|[=#]?[\x01\x03])|(\)?)1\[&(\w+)\]")
_KEPT_TEXTS, _KEPT_FRAMES, _LONGEST_LIGHT_TEXT = 1_000_000, 4096, 500


def _on_branches(color: str, has_parent: bool, *given: str) -> str:
    """The text of an atom on the texts of its branches."""
    branches = list(given)
    atom, neighbors = atom_of(color), len(branches) + has_parent
    below = sum([_EXTRA_BONDS.get(branch[0], 0) for branch in branches])
    bond, chirality = _BONDS[extra_bonds_up(atom, below, has_parent)], ""
    if atom.mark and not atom.may_be_marked(neighbors):
        raise InputError(f"{color} has a mark, but is no carbon with at most one hydrogen")
    if atom.extra_bonds == 1:
        bond = _set_sides(atom.mark, branches, has_single_parent=has_parent and not bond) or bond
    elif atom.mark:
        # SMILES has the parent first. Moving it there from the end is an odd permutation.
        chirality = "@" if (atom.mark == "a") != has_parent else "@@"
    sides = "".join([f"({branch})" for branch in branches[:-1]])
    return f"{bond}{atom_text(atom, neighbors, chirality)}{sides}{branches[-1] if branches else ''}"


# Light branches recur in every molecule. Long texts are not kept.
_on_light_branches = lru_cache(maxsize=20_000)(_on_branches)


def _set_sides(mark: str, branches: list[str], has_single_parent: bool) -> str:
    """Make the slashes agree around one end of a double bond. Return any that goes before it.

    A parent lies below the atom, and the last branch on a single bond above. A branch may start
    with a slash for a C=C bond of its own, so any earlier one is turned over, to lie below.
    """
    singles = [place for place, branch in enumerate(branches) if branch[0] != "="]
    for place in singles[:-1]:
        branches[place] = branches[place].translate(_TURNED)
    if not mark:
        return ""
    if not has_single_parent:
        branches[singles[-1]] = "/" + branches[singles[-1]].removeprefix("/")
    # The greatest substituent of the other end lies above too, until that end is turned over.
    if (mark == "a") != has_single_parent:
        branches[:] = [text.translate(_TURNED) if text[0] == "=" else text for text in branches]
    return "/" * has_single_parent


def centred_text(text: str, has_parent: bool) -> str:
    """The SMILES of a canonical tree, without the wildcard of a root."""
    groups: list[list[str]] = [[]]
    on_branches = _on_light_branches if len(text) <= _LONGEST_LIGHT_TEXT else _on_branches
    for sign, closing, color in _TOKEN.findall(text):
        if sign == "(":
            groups.append([])
        elif sign:
            groups[-1].append(sign)
        else:
            branches = groups.pop() if closing else []
            groups[-1].append(on_branches(color, has_parent or len(groups) > 1, *branches))
    return groups[0][0]


class _Form(NamedTuple):
    """How a branch is written in some context. The context has the sign of its bond."""

    is_turned: bool
    follows_slash: bool

    def of(self, branch: str) -> str:
        branch = branch.lstrip("=#/" if self.follows_slash else "=#")
        return branch.translate(_TURNED) if self.is_turned else branch


def _split(context: str, plain: str, turned: str) -> tuple[str, _Form, str]:
    """The text before a placeholder, the form of what it stands for, and the text after it."""
    before, _, after = context.replace(turned, plain).partition(plain)
    return before, _Form(turned in context, before.endswith(("/", "\\"))), after


def _bond_of(branch: str) -> str:
    return branch[0] if branch[0] in _EXTRA_BONDS else ""


class CentredBlocks:
    """Turns the blocks of one family of isomers into blocks of SMILES.

    From one block to the next, mostly only the sibling of the hole changes.
    What is written around those two is a *frame*, and depends only on the orders of their bonds.
    """

    def __init__(self) -> None:
        self._branch = lru_cache(_KEPT_TEXTS // 4)(lambda text: centred_text(text, True))
        self._frame = lru_cache(_KEPT_FRAMES)(self._new_frame)
        self._holes: Memo[tuple[Table, _Form], Table] = Memo(_KEPT_TEXTS)
        self._siblings: dict[_Form, dict[str, str]] = {}

    def __call__(self, blocks: Iterable[Block]) -> Iterator[Block]:
        stem = ending = ""
        # The bond of a hole decides that of its sibling, since the atoms above must get theirs.
        by_table: dict[Table, tuple[str, dict[str, str], str, Table, str]] = {}
        for prefix, table, start, stop, suffix in blocks:
            known = by_table.get(table) if suffix == ending and prefix.startswith(stem) else None
            sibling = known[1].get(prefix[len(stem) :]) if known else None
            if known is None or sibling is None:
                own_stem = prefix[: start_of_sibling(prefix)]
                if (own_stem, suffix) != (stem, ending) or len(by_table) > _KEPT_FRAMES:
                    stem, ending, by_table = own_stem, suffix, {}
                known = by_table[table] = self._filled(stem, prefix[len(stem) :], table, suffix)
                sibling = known[1][prefix[len(stem) :]]
            before, _, between, hole, after = known
            yield Block(f"{before}{sibling}{between}", hole, start, stop, after)

    def _filled(
        self, stem: str, sibling: str, table: Table, suffix: str
    ) -> tuple[str, dict[str, str], str, Table, str]:
        """A frame, with the texts of the siblings so far, and those of the hole."""
        written = sibling and self._branch(sibling)
        stand_in = written and _bond_of(written) + _SIBLING
        hole_bond = _bond_of(self._branch(table.texts[0]))
        before, form, between, hole_form, after = self._frame(
            f"{stem}{stand_in}{hole_bond}{_HOLE}{suffix}"
        )
        siblings = self._siblings.setdefault(form, {}) if sibling else {}
        if len(siblings) > _KEPT_TEXTS // 4:
            siblings.clear()
        siblings[sibling] = form.of(written)
        if (hole := self._holes.get((table, hole_form))) is None:
            texts = [hole_form.of(self._branch(text)) for text in table.texts]
            hole = self._holes.keep((table, hole_form), Table(texts, table.weight), len(texts) + 5)
        return before, siblings, between, hole, after

    @staticmethod
    def _new_frame(context: str) -> tuple[str, _Form, str, _Form, str]:
        start, hole_form, after = _split(centred_text(context, False), _HOLE, _TURNED_HOLE)
        return *_split(start, _SIBLING, _TURNED_SIBLING), hole_form, after
