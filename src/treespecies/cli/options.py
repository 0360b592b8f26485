"""Options that several commands share, and the family that they describe."""

import re
from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any

import typer

from treespecies.errors import InputError
from treespecies.families.family import Family, forests, forests_of_size, rooted_trees, trees
from treespecies.formats.names import READABLE, WRITABLE


class Kind(StrEnum):
    TREES = "trees"
    ROOTED = "rooted"
    FORESTS = "forests"
    FORESTS_OF_SIZE = "forests-of-size"


_FAMILIES: dict[Kind, Callable[[int, str], Family[Any]]] = {
    Kind.TREES: trees,
    Kind.ROOTED: rooted_trees,
    Kind.FORESTS: forests,
    Kind.FORESTS_OF_SIZE: forests_of_size,
}

Size = Annotated[int, typer.Argument(help="The total size; for --kind forests, the r of H_r.")]
FamilyKind = Annotated[Kind, typer.Option("--kind", help="The family.")]
ReadKind = Annotated[
    Kind | None, typer.Option("--kind", help="By default trees, or what the file records.")
]
Sizes = Annotated[str, typer.Option("--sizes", help="Node sizes: odd, any, 1, or a set as 1,3.")]
Part = Annotated[
    str | None, typer.Option("--part", metavar="I/N", help="Part I of N equal parts, from 0.")
]
Format = Annotated[str | None, typer.Option("--format", help=f"{', '.join(WRITABLE)}.")]
From = Annotated[str | None, typer.Option("--from", help=f"{', '.join(READABLE)}.")]
Labels = Annotated[
    str | None, typer.Option("--labels", help="What Newick labels mean: sizes or ignore.")
]
Output = Annotated[str, typer.Option("--output", "-o", help="A file, or - for standard output.")]
Source = Annotated[str, typer.Argument(help="A tree, a file, or - for standard input.")]


def family_of(size: int, kind: Kind, sizes: str, part: str | None) -> Family[Any]:
    family = _FAMILIES[kind](size, sizes)
    if part is None:
        return family
    if not (match := re.fullmatch(r"\s*([0-9]{1,600})\s*/\s*([0-9]{1,600})\s*", part)):
        raise InputError(f"--part must look like 3/8, for part 3 of 8 from 0; not {part!r:.40}")
    return family.part(int(match[1]), int(match[2]))
