"""The commands list, count and sample."""

from typing import Annotated

import typer

import treespecies as ts
from treespecies.cli.options import FamilyKind, Format, Kind, Output, Part, Size, Sizes, family_of
from treespecies.families.request import Request
from treespecies.families.whole import Whole
from treespecies.numerals import full_text
from treespecies.rules import kinds
from treespecies.rules.local import LocalRule


def list_family(
    size: Size,
    kind: FamilyKind = Kind.TREES,
    sizes: Sizes = "odd",
    part: Part = None,
    format: Format = None,
    output: Output = "-",
) -> None:
    """List a family, as Newick by default.

    \b
    Examples:
      treespecies list 6 --format table
      treespecies list 20 --sizes 1 --part 3/8 -o part3.nwk.gz
    """
    ts.write(family_of(size, kind, sizes, part), output, format)


def count(
    size: Size, kind: FamilyKind = Kind.TREES, sizes: Sizes = "odd", part: Part = None
) -> None:
    """Count a family without listing it.

    \b
    Examples:
      treespecies count 16
      treespecies count 100 --kind rooted --sizes 1
    """
    if part is None:
        # A Family would import networkx, which takes longer than most counts.
        print(
            full_text(
                Whole(Request.of(kinds.Kind(kind.family), size, LocalRule.of(sizes))).cardinality
            )
        )
    else:
        print(full_text(family_of(size, kind, sizes, part).cardinality))


def sample(
    size: Size,
    number: Annotated[int, typer.Option("--number", "-n", help="How many to draw.")] = 1,
    seed: Annotated[int | None, typer.Option(help="Makes the draws repeatable.")] = None,
    kind: FamilyKind = Kind.TREES,
    sizes: Sizes = "odd",
    part: Part = None,
    format: Format = None,
    output: Output = "-",
) -> None:
    """Draw exactly uniform members of a family.

    \b
    Example:
      treespecies sample 200 -n 10 --seed 1
    """
    ts.write(family_of(size, kind, sizes, part).sample(number, seed), output, format)
