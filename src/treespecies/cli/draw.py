"""The command draw."""

from itertools import islice
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies.cli.options import From, Kind, Labels, SkipInvalid
from treespecies.cli.selection import Selection, selecting, statistic_names
from treespecies.cli.trees import Color, read_source
from treespecies.drawing import limits
from treespecies.errors import InputError
from treespecies.limits import RANK_SIZE


@selecting
def draw(
    *,
    output: Annotated[
        str, typer.Option("--output", "-o", help="A .svg .png .pdf .dot or .tex file.")
    ],
    source: Annotated[
        str | None, typer.Argument(help="A tree, a file, or - for standard input.")
    ] = None,
    size: Annotated[int | None, typer.Option(help="Draw the family of this size.")] = None,
    selection: Selection,
    theta: Annotated[bool, typer.Option("--theta", help="Draw theta(g) and its star.")] = False,
    seed: Annotated[int | None, typer.Option(help="Picks a random theta.")] = None,
    style: Annotated[str | None, typer.Option(help="circled or dots.")] = None,
    title: Annotated[str | None, typer.Option(help="Text above the picture.")] = None,
    captions: Annotated[bool | None, typer.Option(help="S and P under each item.")] = None,
    caption: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A statistic, index, S or P under each item; repeatable."
        ),
    ] = None,
    columns: Annotated[int | None, typer.Option(help="The columns of a gallery.")] = None,
    width: Annotated[
        float | None, typer.Option(help="The width in points at which a gallery's rows break.")
    ] = None,
    numbers: Annotated[
        bool, typer.Option("--numbers", help="Write its canonical number in each node.")
    ] = False,
    root: Annotated[
        int | None, typer.Option(help="Hang the tree from the node with this number.")
    ] = None,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="TikZ as a whole document.")
    ] = False,
    from_format: From = None,
    labels: Labels = None,
    color: Color = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Draw a tree, a file of trees, or a family.

    \b
    Examples:
      treespecies draw --size 6 -o g6.svg
      treespecies draw --size 7 --degrees :4 --caption diameter -o heptanes.pdf
      treespecies draw --formula C4H8O -o isomers.svg
      treespecies draw "(1,1)3" --theta -o theta.pdf
    """
    if seed is not None and not theta:
        raise InputError("--seed picks a random theta, so it needs --theta")
    if theta and (numbers or root is not None):
        raise InputError("--numbers and --root are for composite trees, so leave out --theta")
    if caption and (theta or captions is False):
        raise InputError("--caption goes with neither --theta nor --no-captions")
    subject: Any
    if (size is not None or selection.formula is not None) and source is None:
        RANK_SIZE.check(size := selection.size(size))
        [subject] = selection.families([size])
        selection.mention_traps()
        limits.GALLERY.check(subject.cardinality)
    elif source is not None and size is None:
        unused = selection._replace(
            kind=None, ordered=False, sizes=None if selection.sizes == "odd" else selection.sizes
        )
        if selection.formula is not None:
            raise InputError("give either a tree or file, or --formula")
        if unused.given:
            raise InputError(f"{unused.given[0]} describes a family, so it needs --size")
        kind: str | None = selection.kind
        if selection.ordered:
            if kind not in (None, Kind.TREES, Kind.ROOTED):
                raise InputError("forests are not ordered, so leave out --ordered")
            kind = "ordered" if kind is Kind.ROOTED else "plane"
        structures = read_source(source, from_format, kind, labels, color, skip_invalid)
        subject = list(islice(structures, limits.GALLERY.most + 1))
    else:
        raise InputError('give either a tree or file, as in draw "(1,1)3", or a family with --size')
    if theta:
        for structure in subject:
            if not isinstance(structure, ts.Tree | ts.RootedTree | ts.Forest):
                raise InputError(f"a {type(structure).__name__} has no theta, so leave out --theta")
            limits.DRAWN_THETA.check(structure.total_size)
        choices = [ts.theta(structure, seed) for structure in subject]
        subject = [item for choice in choices for item in (choice, choice.star())]
        if columns is None:
            columns = 2 * round(len(choices) ** 0.5 * 0.8) or None
    elif source is not None and len(subject) == 1:
        subject = subject[0]
    ts.draw(
        subject,
        output,
        style=style,
        title=title,
        captions=statistic_names(caption) or captions,
        columns=columns,
        width=width,
        names=numbers,
        root=root,
        standalone=standalone,
    )
