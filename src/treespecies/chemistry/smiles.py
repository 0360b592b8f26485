"""SMILES for coloured trees. A node is an atom, and hydrogens fill what valence is left.

A tree without colours is of carbon. A rooted tree is a substituent, whose root is bound to the
wildcard atom ``*``. A dot parts the molecules of a forest. The text depends only on the tree:
chains.py writes those of bare elements, and centred.py all the others.
"""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from treespecies.chemistry.atoms import bond_orders
from treespecies.chemistry.centred import CentredBlocks, centred_text
from treespecies.chemistry.chains import ChainLines, chain_text
from treespecies.chemistry.isomerism import Isomerism
from treespecies.errors import InputError
from treespecies.order.blocks import Block, Table
from treespecies.rules.request import Request
from treespecies.structures.canonical.skeleton import Skeleton, has_unit_sizes, without_colors
from treespecies.structures.forest import Forest
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

_MORE_THAN_AN_ELEMENT = re.compile(r"&[A-Za-z]*+[0-9_]")


def to_smiles(molecule: Tree | RootedTree | Forest | RootedForest) -> str:
    """Return the SMILES of one molecule, as `write` has it. That needs no RDKit.

    Parameters
    ----------
    molecule : Tree, RootedTree, Forest or RootedForest
        Its colours are atoms, and without colours it is of carbon. A root is bound to ``*``.

    Returns
    -------
    str
        It depends only on the tree, but is not the canonical SMILES of any toolkit.

    Raises
    ------
    InputError
        If a colour is no atom, or an atom has too many bonds.

    Examples
    --------
    >>> from treespecies import chemistry
    >>> list(map(chemistry.to_smiles, chemistry.isomers("C2H2Cl2", stereo=True)))
    ['C(=C)(Cl)Cl', 'C(/Cl)=C\\\\Cl', 'C(/Cl)=C/Cl']
    """
    if not isinstance(molecule, Tree | RootedTree | Forest | RootedForest):
        raise TypeError(
            f"expected a tree or forest without an order, not {type(molecule).__name__}"
        )
    if not has_unit_sizes(without_colors(str(molecule))):
        raise InputError(f"smiles cannot hold sizes, so {molecule!s:.60} would change")
    return line_of(str(molecule), isinstance(molecule, RootedTree | RootedForest))


def line_of(text: str, is_rooted: bool) -> str:
    """The SMILES of a canonical text."""
    if not text:
        raise InputError("smiles cannot hold the empty forest; use newick, json or graphml")
    try:
        return ".".join(["*" * is_rooted + _molecule(tree, is_rooted) for tree in text.split()])
    except InputError as error:
        raise InputError(f"smiles cannot hold {text:.60} since {error}") from None


def _is_bare(text: str) -> bool:
    return not _MORE_THAN_AN_ELEMENT.search(text)


def _molecule(text: str, is_rooted: bool) -> str:
    if _is_bare(text):
        return chain_text(text, is_rooted)
    if "_a]" in text or "_b]" in text:
        bond_orders(Skeleton.of(text), is_rooted)  # It raises if two ends differ in their marks.
    return centred_text(text, is_rooted)


class FamilyLines:
    """Turns the blocks of one family of trees into blocks of SMILES, or into whole lines."""

    def __init__(self, request: Request) -> None:
        self._is_rooted = request.kind.is_rooted
        self._chains, self.centred = ChainLines(self._is_rooted), CentredBlocks()
        self._has_only_elements = all(_is_bare(f"&{color}") for color in request.rule.color_names)
        formulas = [c.measure for c in request.conditions if isinstance(c.measure, Isomerism)]
        # Only among isomers are the bonds known to work out.
        self._has_frames = bool(formulas) and not self._has_only_elements
        self._is_unsaturated = any(each.composition.spare_valences for each in formulas)
        self._bare_places = lru_cache(maxsize=256)(_bare_places)

    def is_centred(self, block: Block) -> bool:
        """Whether `centred` writes all the members of a block."""
        prefix, table, _, _, suffix = block
        return (self._has_frames and table.weight > 0) and (
            self._is_unsaturated or not _is_bare(prefix + suffix) or not self._bare_places(table)
        )

    def lines_of(self, block: Block) -> str:
        """The lines of any other block, with their ends."""
        prefix, table, start, stop, suffix = block
        if self._has_only_elements and table.weight:
            # If some part is no molecule, the first member that has it gives the message.
            with suppress(InputError):
                return self._chains(block)
        if not self._has_frames or not table.weight:
            return "".join([f"{line_of(text, self._is_rooted)}\n" for text in block.texts()])
        lines = next(self.centred([block])).texts()
        for place in self._bare_places(table):
            if start <= place < stop:
                lines[place - start] = chain_text(prefix + table.texts[place] + suffix, False)
        return "\n".join([*lines, ""])


def _bare_places(table: Table) -> list[int]:
    return [place for place, text in enumerate(table.texts) if _is_bare(text)]
