"""The commands that take users' trees: info and convert."""

import io
import os
import re
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies.cli.counts import COUNT_FORMATS, table_text
from treespecies.cli.options import Format, From, Labels, Output, ReadKind, SkipInvalid, Source
from treespecies.cli.selection import statistic_names
from treespecies.errors import InputError, InputNote
from treespecies.numerals import full_text
from treespecies.rules.spelling import value_text

# What starts or ends like Newick, a term, sparse6, JSON, DOT, brackets or an array is no file name;
# nor is a text of several lines, or a formula such as a+b.
_TYPED_TREE = re.compile(
    r"\s*([(\[{:].*|[\w@]+[({<;][^.]*|.*[;}]|.*\[\]+|.+\n.+|[-+0-9.,\s]*|\w+\s*[+*][^./]++)\s*",
    re.DOTALL,
)

# What each class is called, and the index that the paper gives its P and S.
_NOUNS = {
    "Tree": ("tree", ""),
    "RootedTree": ("rooted tree", "_o"),
    "Forest": ("forest", "_f"),
    "OrderedTree": ("ordered tree", ""),
    "PlaneTree": ("plane tree", ""),
    "MixedTree": ("mixed tree", ""),
    "RootedForest": ("rooted forest", ""),
}

Color = Annotated[
    str | None,
    typer.Option(
        "--color-attribute",
        metavar="NAME",
        help="The node attribute that holds the colours, in JSON, GraphML, GML or DOT.",
    ),
]


SeriesReduced = Annotated[
    bool, typer.Option("--series-reduced", help="Drop the nodes of degree 2, but keep a root.")
]
WithoutStem = Annotated[
    bool, typer.Option("--without-stem", help="Drop the root for as long as it has one child.")
]


def _reduced(structures: Iterator[Any], series_reduced: bool, without_stem: bool) -> Iterator[Any]:
    for structure in structures:
        if without_stem and not hasattr(structure, "without_stem"):
            raise InputError("--without-stem needs a root, so add --kind rooted")
        structure = structure.series_reduced() if series_reduced else structure
        yield structure.without_stem() if without_stem else structure


def read_source(
    source: str,
    format: str | None,
    kind: str | None,
    labels: str | None,
    color: str | None,
    skip_invalid: bool,
) -> Iterator[Any]:
    """Read a file, standard input or a typed tree. A file may hold none."""
    from treespecies.chemistry.atoms import atoms_in_smiles
    from treespecies.formats.building import Builder
    from treespecies.formats.reading import OFFER_OF_SMILES, read_with

    origin: Any = source
    word = kind and str(kind)
    # Any word is a SMILES or a term, so those are typed only if the format is named.
    is_word = format in ("smiles", "term") and not re.search(r"\.[a-z]{2,}$", source)
    is_no_file = source != "-" and not os.path.exists(source)
    if is_no_file and (is_word or _TYPED_TREE.fullmatch(source)):
        origin = io.StringIO(source)
        origin.name = "the argument"
        if re.fullmatch(r"[1-9][0-9]*", source):
            format = format or "newick"
        if word is None and re.search(r";\s*[(0-9]", source) and "{" not in source:
            word = "forests"
    elif is_no_file and format is None and atoms_in_smiles(source):
        raise InputError(f"there is no file {source:.60}; if it is a SMILES, say --from smiles")
    builder = Builder(word, labels, color, None, skip_invalid)
    structures = read_with(origin, format, builder)
    if (first := next(structures, None)) is None:
        if origin is not source and not skip_invalid:
            raise InputError("the argument holds no tree; Newick looks like (1,1)3;")
        name = "standard input" if source == "-" else source
        warnings.warn(f"{name} holds no trees", InputNote, stacklevel=1)
        return iter(())
    remarks = [OFFER_OF_SMILES] * builder.may_be_smiles
    if builder.guesses:
        from treespecies.structures.access import skeleton_of

        nodes = len(skeleton_of(first).parents)
        guess = (
            f"guessed the format {' or '.join(builder.guesses)}; the first "
            f"{_NOUNS[type(first).__name__][0]} has {nodes} node{'s' * (nodes != 1)}"
        )
        remarks.insert(0, guess)
    if remarks:
        warnings.warn("; ".join(remarks), InputNote, stacklevel=1)
    return chain([first], structures)


def _checked_indices(words: list[str]) -> list[str]:
    """The names after --index, each of which may hold several between commas."""
    names = statistic_names(words)
    for name in names:
        if name not in ts.indices.__all__:
            known = ", ".join(ts.indices.__all__)
            raise InputError(f"--index must be one of {known}; not {name!r:.40}")
    return names


def _measures(structure: Any, statistics: bool, indices: list[str]) -> dict[str, object]:
    """The statistics and the indices that were asked for, by name."""
    values: dict[str, object] = dict(ts.statistics(structure)) if statistics else {}
    for name in indices:
        try:
            values[name] = getattr(ts.indices, name)(structure)
        except InputError as error:
            raise InputError(f"{str(structure)!r:.60}: {error}") from None
    return values


def _facts(structure: Any, measures: dict[str, object]) -> dict[str, object]:
    from treespecies.structures.access import factors_of, is_ordered

    factor, count = factors_of(structure)
    undefined = "not defined: S needs odd sizes" if len(structure) else "not defined"
    if isinstance(structure, ts.MixedTree):
        undefined = "not defined for a mixed tree"
    elif is_ordered(structure):
        undefined = "not defined: S needs branches without an order"
    elif isinstance(structure, ts.RootedForest):
        undefined = "not defined: S needs a forest without roots"
    name, mark = _NOUNS[type(structure).__name__]
    return {
        name: structure,
        "total size": structure.total_size,
        "composite nodes": len(structure),
        "node orbits": len(structure.orbits()),
        f"automorphisms P{mark}" if mark != "_f" else "permutations P_f": full_text(count),
        f"symmetry factor S{mark}": undefined if factor is None else full_text(factor),
    } | {name.replace("_", " "): value_text(value) for name, value in measures.items()}


def _print_table(structures: list[Any], found: list[dict[str, object]], format: str) -> None:
    from treespecies.formats.rows import row_of

    names = list(dict.fromkeys(name for values in found for name in values))
    rows = [(*row_of(item), *map(values.get, names)) for item, values in zip(structures, found)]
    notation = "term" if any(isinstance(item, ts.MixedTree) for item in structures) else "newick"
    print(end=table_text([notation, "S", "P", *names], rows, format))


def info(
    source: Source,
    from_format: From = None,
    kind: ReadKind = None,
    labels: Labels = None,
    format: Format = None,
    color: Color = None,
    statistics: Annotated[
        bool, typer.Option("--statistics", help="Add the basic statistics.")
    ] = False,
    index: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Add an index, such as wiener; may be repeated."),
    ] = None,
    series_reduced: SeriesReduced = False,
    without_stem: WithoutStem = False,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Show the canonical form, S and P of trees.

    \b
    Examples:
      treespecies info "(1,1)3" --statistics
      treespecies info trees.nwk --index wiener --index randic --format csv
      treespecies info "(((a,b),c));" --kind rooted --without-stem --index colless
    """
    indices = _checked_indices(index or [])
    has_measures = statistics or bool(indices)
    if has_measures and format not in (None, *COUNT_FORMATS):
        asked = "--statistics" if statistics else "indices"
        raise InputError(f"{asked} are written as table, csv or json, not as {format!r:.40}")
    structures = read_source(source, from_format, kind, labels, color, skip_invalid)
    structures = _reduced(structures, series_reduced, without_stem)
    if has_measures and format:
        listed = list(structures)
        _print_table(listed, [_measures(item, statistics, indices) for item in listed], format)
        return
    if format:
        ts.write(structures, "-", format)
        return
    for number, structure in enumerate(structures):
        facts = _facts(structure, _measures(structure, statistics, indices))
        lines = [f"{name:<20} {value}" for name, value in facts.items()]
        print("\n" * bool(number) + "\n".join(lines))


def convert(
    source: Source,
    format: Format = None,
    output: Output = "-",
    from_format: From = None,
    kind: ReadKind = None,
    labels: Labels = None,
    color: Color = None,
    series_reduced: SeriesReduced = False,
    without_stem: WithoutStem = False,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Rewrite trees in canonical form, in any format.

    \b
    Examples:
      treespecies convert trees.s6 --format newick
      treespecies convert compounds.sdf --skip-invalid -o acyclic.smi
      gentreeg -p 12 | treespecies convert - -o trees.json
    """
    structures = read_source(source, from_format, kind, labels, color, skip_invalid)
    ts.write(_reduced(structures, series_reduced, without_stem), output, format)
