"""Options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer

from treespecies.formats.catalog import READABLE, WRITABLE


class Kind(StrEnum):
    TREES = "trees"
    ROOTED = "rooted"
    FORESTS = "forests"
    FORESTS_OF_SIZE = "forests-of-size"
    ROOTED_FORESTS = "rooted-forests"


class KindToRead(StrEnum):
    """A family is ordered by --ordered or --grammar, so only a file has the last three kinds."""

    TREES = "trees"
    ROOTED = "rooted"
    FORESTS = "forests"
    FORESTS_OF_SIZE = "forests-of-size"
    ROOTED_FORESTS = "rooted-forests"
    ORDERED = "ordered"
    PLANE = "plane"
    MIXED = "mixed"


ReadKind = Annotated[
    KindToRead | None, typer.Option("--kind", help="By default trees, or what the file records.")
]
Format = Annotated[str | None, typer.Option("--format", help=f"{', '.join(WRITABLE)}.")]
From = Annotated[str | None, typer.Option("--from", help=f"{', '.join(READABLE)}.")]
Labels = Annotated[
    str | None, typer.Option("--labels", help="What labels mean: sizes, colors or ignore.")
]
SkipInvalid = Annotated[
    bool,
    typer.Option("--skip-invalid", help="Skip the molecules that are no trees, such as rings."),
]
Output = Annotated[str, typer.Option("--output", "-o", help="A file, or - for standard output.")]
Source = Annotated[str, typer.Argument(help="A tree, a file, or - for standard input.")]
