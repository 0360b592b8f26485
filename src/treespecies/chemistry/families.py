"""The family of a formula."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from treespecies import limits
from treespecies.chemistry.atoms import ELEMENTS, VALENCES
from treespecies.chemistry.formulas import mention_smiles, read_formula
from treespecies.chemistry.isomerism import Composition, Isomerism
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.rules.conditions import Condition
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.request import Request

if TYPE_CHECKING:
    from treespecies.families.family import Family
    from treespecies.structures.tree import Tree

_HIGHEST_VALENCE = 8


def isomers(
    formula: str, stereo: bool = False, valences: Mapping[str, int] | None = None
) -> Family[Tree]:
    """Return the isomers of a formula that have no ring, with single, double and triple bonds.

    Parameters
    ----------
    formula : str
        As "C2H6O", "CH3CH2OH", "(CH3)2O" or "C₂H₆O". Only the numbers of atoms matter.
    stereo : bool, default False
        Whether to hold each stereoisomer, at tetrahedral carbon and at C=C bonds.
    valences : mapping from elements to whole numbers, optional
        Changes from the usual neutral valences, in which S has 2 and P has 3. All the atoms of an
        element have one valence.

    Returns
    -------
    Family of Tree
        Its nodes are the atoms other than hydrogen. It is empty if no such molecule exists.

    Raises
    ------
    ParseError
        If the text is no formula.
    InputError
        If an element has no usual valence, and is given none.

    Warns
    -----
    InputNote
        If the text looks like a SMILES, which does not state its hydrogens.

    Examples
    --------
    >>> from treespecies import chemistry
    >>> list(map(chemistry.to_smiles, chemistry.isomers("C2H6O")))
    ['OCC', 'COC']
    >>> len(chemistry.isomers("C6H12O6")), len(chemistry.isomers("C6H12O6", stereo=True))
    (104436, 321396)
    """
    from treespecies.families.access import family_for

    request = request_for(formula, stereo, valences)
    mention_smiles(formula)
    return family_for(request)


def request_for(formula: str, stereo: bool, valences: Mapping[str, int] | None) -> Request:
    """Read the arguments of `isomers`."""
    if stereo not in (True, False):
        raise TypeError(f"stereo must be True or False, not {stereo!r:.40}")
    composition = _composition(formula, valences)
    if stereo and dict(composition.valences).get("C", 4) != 4:
        raise InputError("stereoisomers need carbon with the valence 4: leave out one of the two")
    limits.FORMULA_SIZE.check(size := sum(composition.nodes.values()))
    isomerism = Isomerism(composition, bool(stereo))
    rule = LocalRule.of(1, colors=isomerism.colors())
    return Request.of(Kind.TREES, size, rule).where(Condition(isomerism))


def _composition(formula: str, given: Mapping[str, int] | None) -> Composition:
    counts = read_formula(formula)
    if not isinstance(given, Mapping | None):
        raise TypeError(f"valences must be a mapping such as {{'S': 6}}, not {given!r:.40}")
    valences = {element: own[0] for element, own in VALENCES.items()}
    for element, valence in (given or {}).items():
        if element not in ELEMENTS:
            raise InputError(f"valences names {element!r:.40}, which is no element's symbol")
        valences[element] = whole_number(valence, f"the valence of {element}")
        if valences[element] > _HIGHEST_VALENCE or valences["H"] != 1:
            raise InputError(f"a valence is at most {_HIGHEST_VALENCE}, and that of H is 1")
    for element in counts:
        if element not in valences:
            raise InputError(_lack_of_a_valence(element))
    return Composition(tuple(counts.items()), tuple((each, valences[each]) for each in counts))


def _lack_of_a_valence(element: str) -> str:
    likely, apart = 1 if element in ("Li", "Na", "K", "Rb", "Ag") else 2, element.upper()
    may_be_two = apart != element and ELEMENTS.issuperset(apart)
    return (
        f"{element} has no usual valence: give one, as in valences={{'{element}': {likely}}} "
        f"(--valences {element}={likely}){f'; or, for two elements, write {apart}' * may_be_two}"
    )


def allows_rings(formula: str, valences: Mapping[str, int] | None) -> bool:
    """Whether a formula has valences to spare, which a ring could take up."""
    return _composition(formula, valences).spare_valences >= 2


def lack_of_isomers(formula: str, valences: Mapping[str, int] | None) -> str | None:
    """Why a formula has no isomers, or None if it has some."""
    composition = _composition(formula, valences)
    spare, hydrogens = composition.spare_valences, dict(composition.counts).get("H", 0)
    if spare + hydrogens < 0:
        cause = "its atoms have too few valences to form one molecule"
    elif spare < 0:
        cause = f"its other atoms hold at most {hydrogens + spare} hydrogens"
    elif spare % 2:
        cause = "its valences add up to an odd number, as in a radical or an ion"
    elif not _fills_its_valences(formula, valences):
        cause = "no tree of single, double and triple bonds fills its valences"
    else:
        return None
    used = ", ".join(f"{element}={valence}" for element, valence in composition.valences)
    return f"no acyclic molecule has the formula {composition}: {cause}. The valences are {used}"


def _fills_its_valences(formula: str, valences: Mapping[str, int] | None) -> bool:
    """Whether the formula has any constitution."""
    from treespecies.planning.planner import whole_family

    return bool(whole_family(request_for(formula, False, valences)).count())
