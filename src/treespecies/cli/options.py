"""Options that several commands share, and the family that they describe."""

import re
from enum import StrEnum
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies.errors import InputError
from treespecies.formats.names import READABLE, WRITABLE


class Kind(StrEnum):
    TREES = "trees"
    ROOTED = "rooted"
    FORESTS = "forests"
    FORESTS_OF_SIZE = "forests-of-size"

    @property
    def family(self) -> str:
        """The name of the function that makes this family."""
        return "rooted_trees" if self is Kind.ROOTED else self.value.replace("-", "_")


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
    str | None, typer.Option("--labels", help="What labels mean: sizes, colors or ignore.")
]
Output = Annotated[str, typer.Option("--output", "-o", help="A file, or - for standard output.")]
Source = Annotated[str, typer.Argument(help="A tree, a file, or - for standard input.")]


def family_of(size: int, kind: Kind, sizes: str, part: str | None) -> "ts.Family[Any]":
    family: ts.Family[Any] = getattr(ts, kind.family)(size, sizes)
    if part is None:
        return family
    if not (match := re.fullmatch(r"\s*([0-9]{1,600})\s*/\s*([0-9]{1,600})\s*", part)):
        raise InputError(f"--part must look like 3/8, for part 3 of 8 from 0; not {part!r:.40}")
    return family.part(int(match[1]), int(match[2]))
