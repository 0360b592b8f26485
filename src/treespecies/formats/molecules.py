"""What the readers of molecules share: build the structures, and skip or refuse the others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from treespecies.errors import HeldNotes, InputError, Notes, ParseError, UnfitMoleculeError
from treespecies.formats.building import Builder, placed
from treespecies.formats.kinds import ROOTED_KINDS, Structure
from treespecies.formats.text.lines import Line
from treespecies.structures.access import skeleton_of
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.tree import RootedTree, Tree

# From the text of one record, the notes, its line, and whether marks of stereochemistry are kept.
Parser: TypeAlias = Callable[[str, Notes, int, bool], list[Tree | RootedTree]]

_OFFER = "To skip such molecules, say --skip-invalid (skip_invalid=True)"


def read_records(records: Iterable[Line], parse: Parser, builder: Builder) -> Iterator[Structure]:
    """Each record is the number of its first line, and its text."""
    skipped: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    total = 0
    try:
        for total, (line, text) in enumerate(records, 1):  # noqa: B007
            with placed(f"line {line}"):
                try:
                    trees = _trees(text, line, parse, builder)
                except (UnfitMoleculeError, ParseError) as error:
                    if not builder.skip_invalid:
                        raise type(error)(f"{error}. {_OFFER}") from None
                    cause = getattr(error, "cause", "that RDKit cannot read")
                    skipped[cause] += 1
                    first_lines.setdefault(cause, line)
                    continue
                structures = _built(trees, builder, line)
            yield from structures
    finally:
        # A caller that stops early must learn of those so far.
        if skipped:
            causes = (
                f"{n:,} {c} (first in line {first_lines[c]})" for c, n in skipped.most_common()
            )
            builder.notes.give(
                f"skipped {skipped.total():,} of {total:,} molecules: {', '.join(causes)}"
            )


def _trees(text: str, line: int, parse: Parser, builder: Builder) -> list[Tree | RootedTree]:
    """The notes on a molecule are given only if it is read."""
    notes = HeldNotes()
    trees = parse(text, notes, line, builder.labels != "ignore")
    if not trees:
        raise UnfitMoleculeError("the molecule has no atoms", "without atoms")
    if len(set(map(type, trees))) > 1:
        message = "only some of these molecules have a wildcard; give each a line"
        raise UnfitMoleculeError(message, "with a misplaced wildcard")
    notes.release(builder.notes)
    return trees


def _built(trees: list[Tree | RootedTree], builder: Builder, line: int) -> list[Structure]:
    """A substituent is a rooted tree. Marks refer to the root or the centre, so those stay."""
    is_rooted = isinstance(trees[0], RootedTree)
    if builder.kind is not None and (builder.kind in ROOTED_KINDS) != is_rooted:
        kind = "rooted" if is_rooted else "trees"
        raise InputError(
            f"a molecule has a root only if it has the wildcard *, so read this with --kind "
            f"{kind}, or a file that has both sorts without --kind"
        )
    skeletons = list(map(skeleton_of, trees))
    if builder.labels == "ignore":
        skeletons = [Skeleton(sizes, parents) for sizes, parents, _ in skeletons]
    if builder.kind is None and is_rooted:
        if len(trees) > 1:
            builder.notes.give("each substituent of a mixture was read on its own", line)
        builder = Builder("rooted", builder.labels, None, builder.notes)
    return list(builder.row(skeletons, line))
