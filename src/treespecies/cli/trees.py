"""The commands that take users' trees: info, convert and draw."""

import io
import os
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies import limits
from treespecies.cli import options
from treespecies.cli.options import Format, From, Kind, Labels, Output, ReadKind, Source
from treespecies.errors import InputError
from treespecies.numerals import full_text

# What starts or ends like Newick, sparse6, JSON or an array is no file name.
_TYPED_TREE = re.compile(r"\s*([(\[{:].*|.*;|[-+0-9.,\s]*)\s*", re.DOTALL)


def _read(source: str, format: str | None, kind: Kind | None, labels: str | None) -> Iterator[Any]:
    """Read a file, standard input or a typed tree. It must hold at least one."""
    origin: Any = source
    word = "forests" if kind is Kind.FORESTS_OF_SIZE else kind and kind.value
    if source != "-" and not os.path.exists(source) and _TYPED_TREE.fullmatch(source):
        origin = io.StringIO(source)
        origin.name = "the argument"
        if word is None and re.search(r";\s*[(0-9]", source):
            word = "forests"
    structures = ts.read(origin, format, kind=word, labels=labels)
    if (first := next(structures, None)) is None:
        name = "standard input" if source == "-" else getattr(origin, "name", source)
        raise InputError(f"{name} holds no tree; Newick looks like (1,1)3;")
    return chain([first], structures)


def _facts(structure: Any) -> dict[str, object]:
    factor, count = structure._factors()
    undefined = "not defined: S needs odd sizes" if len(structure) else "not defined"
    name, mark = {ts.Tree: ("tree", ""), ts.RootedTree: ("rooted tree", "_o")}.get(
        type(structure), ("forest", "_f")
    )
    return {
        name: structure,
        "total size": structure.total_size,
        "composite nodes": len(structure),
        "node orbits": len(structure.orbits()),
        f"automorphisms P{mark}" if mark != "_f" else "permutations P_f": full_text(count),
        f"symmetry factor S{mark}": undefined if factor is None else full_text(factor),
    }


def info(
    source: Source,
    from_format: From = None,
    kind: ReadKind = None,
    labels: Labels = None,
    format: Format = None,
) -> None:
    """Show the canonical form, S and P of trees.

    \b
    Examples:
      treespecies info "(1,1)3"
      treespecies info trees.nwk --format csv
    """
    structures = _read(source, from_format, kind, labels)
    if format:
        ts.write(structures, "-", format)
        return
    for number, structure in enumerate(structures):
        lines = [f"{name:<20} {value}" for name, value in _facts(structure).items()]
        print("\n" * bool(number) + "\n".join(lines))


def convert(
    source: Source,
    format: Format = None,
    output: Output = "-",
    from_format: From = None,
    kind: ReadKind = None,
    labels: Labels = None,
) -> None:
    """Rewrite trees in canonical form, in any format.

    \b
    Examples:
      treespecies convert trees.s6 --format newick
      gentreeg -p 12 | treespecies convert - -o trees.json
    """
    ts.write(_read(source, from_format, kind, labels), output, format)


def draw(
    output: Annotated[
        str, typer.Option("--output", "-o", help="A .svg .png .pdf .dot or .tex file.")
    ],
    source: Annotated[
        str | None, typer.Argument(help="A tree, a file, or - for standard input.")
    ] = None,
    size: Annotated[int | None, typer.Option(help="Draw the family of this size.")] = None,
    kind: ReadKind = None,
    sizes: options.Sizes = "odd",
    part: options.Part = None,
    theta: Annotated[bool, typer.Option("--theta", help="Draw theta(g) and its star.")] = False,
    seed: Annotated[int | None, typer.Option(help="Picks a random theta.")] = None,
    style: Annotated[str | None, typer.Option(help="circled or dots.")] = None,
    title: Annotated[str | None, typer.Option(help="Text above the picture.")] = None,
    captions: Annotated[bool | None, typer.Option(help="S and P under each item.")] = None,
    columns: Annotated[int | None, typer.Option(help="The columns of a gallery.")] = None,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="TikZ as a whole document.")
    ] = False,
    from_format: From = None,
    labels: Labels = None,
) -> None:
    """Draw a tree, a file of trees, or a family.

    \b
    Examples:
      treespecies draw --size 6 -o g6.svg
      treespecies draw "(1,1)3" --theta -o theta.pdf
    """
    if seed is not None and not theta:
        raise InputError("--seed picks a random theta, so it needs --theta")
    subject: Any
    if size is not None and source is None:
        limits.RANK_SIZE.check(size)
        subject = options.family_of(size, kind or Kind.TREES, sizes, part)
        limits.GALLERY.check(subject.cardinality)
    elif source is not None and size is None:
        if part or sizes != "odd":
            raise InputError("--part and --sizes describe a family, so they need --size")
        subject = list(islice(_read(source, from_format, kind, labels), limits.GALLERY.most + 1))
    else:
        raise InputError('give either a tree or file, as in draw "(1,1)3", or a family with --size')
    if theta:
        for structure in subject:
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
        captions=captions,
        columns=columns,
        standalone=standalone,
    )
