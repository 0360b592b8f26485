"""The command cumulants."""

import re
import warnings
from collections.abc import Iterable, Iterator
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

import typer

from treespecies.cli.options import Output
from treespecies.cli.reporting import progress_bar
from treespecies.errors import InputError, InputNote
from treespecies.numerals import full_text, scientific

if TYPE_CHECKING:
    from treespecies.asep import Ring

_LONGEST_SHOWN = 48
# A .tex file gets the formula in symbols, and a .tikz file its diagrams.
_PICTURES = (".svg", ".png", ".pdf", ".dot", ".gv", ".tikz")


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


class Plot(StrEnum):
    GENERATING = "generating"
    DEVIATION = "deviation"
    REGIMES = "regimes"


Sites = Annotated[int | None, typer.Option("--sites", "-L", help="The size of the ring.")]
Particles = Annotated[int | None, typer.Option("--particles", "-n", help="Their number.")]


def cumulants(
    sites: Sites = None,
    particles: Particles = None,
    p: Annotated[str, typer.Option("--p", help="The forward rate: 1, 0.5, 1/2 or a letter.")] = "1",
    q: Annotated[str, typer.Option("--q", help="The backward rate.")] = "0",
    order: Annotated[int, typer.Option(help="The highest cumulant.")] = 4,
    digits: Annotated[int | None, typer.Option(help="Correct digits instead of fractions.")] = None,
    method: Annotated[str, typer.Option(help="series, trees, forests or markov.")] = "series",
    format: Annotated[
        Layout, typer.Option(help="All but the table give full values.")
    ] = Layout.TABLE,
    formula: Annotated[
        bool,
        typer.Option("--formula", help="E_k as a sum over forests: text, or diagrams with -o."),
    ] = False,
    plot: Annotated[
        Plot | None, typer.Option(help="Plot E(gamma), G(j), or E_k against the asymmetry, to -o.")
    ] = None,
    output: Output = "-",
) -> None:
    """Compute current cumulants on a ring.

    \b
    Examples:
      treespecies cumulants --sites 100 --particles 50 --q 1/2 --order 6
      treespecies cumulants --sites 1000000 --particles 300000 --q 0.9 --digits 15
      treespecies cumulants --sites 8 --particles 4 --q x --order 3
      treespecies cumulants --formula --order 4 --format latex
      treespecies cumulants --formula --order 4 -o e4.pdf
      treespecies cumulants --sites 1000 --particles 500 --order 3 --plot regimes -o e3.png
    """
    computing = {"--digits": digits is not None, "--method": method != "series"}
    if formula:
        if format not in (Layout.TABLE, Layout.LATEX):
            raise InputError("--formula prints as text or with --format latex")
        ring_options = {"--sites": sites is not None, "--particles": particles is not None}
        rates = {"--p": p != "1", "--q": q != "0"}
        note_unused("--formula", ring_options | rates | computing | {"--plot": bool(plot)})
        _formula(order, format, output)
        return
    ring = ring_of(sites, particles, p, q)
    if plot:
        unused = {"--format": format is not Layout.TABLE, **computing}
        note_unused("--plot", unused | {"--order": order != 4 and plot is not Plot.REGIMES})
        _plot(ring, plot, order, output)
    else:
        write_lines(_report(ring, order, method, digits, format), output)


def _formula(order: int, format: Layout, output: str) -> None:
    from treespecies import asep, draw

    formula = asep.forest_formula(order)
    if not output.lower().endswith(_PICTURES):
        write_lines([formula.latex() if format is Layout.LATEX else str(formula)], output)
        return
    note_unused("a picture", {"--format": format is not Layout.TABLE})
    draw(formula, output)


def ring_of(sites: int | None, particles: int | None, p: str, q: str) -> "Ring":
    from treespecies.asep import Ring

    if sites is None or particles is None:
        raise InputError("say which ring, as in --sites 100 --particles 50")
    return Ring(sites, particles, _rate(p), _rate(q))


def note_unused(mode: str, given: dict[str, bool]) -> None:
    if unused := [option for option in given if given[option]]:
        hint = "; the name after -o decides the type of file" if "--format" in unused else ""
        warnings.warn(f"{mode} does not use {', '.join(unused)}{hint}", InputNote, stacklevel=2)


def write_lines(lines: Iterable[str], output: str) -> None:
    from treespecies.files import replacing

    if output.lower().endswith((".svg", ".png", ".pdf")):
        raise InputError(f"{output} is the name of a picture: add --plot, or name a text file")
    if output == "-":
        print(*lines, sep="\n")
    else:
        # A report is lazy, so a bad path is found before the computation.
        with replacing(output) as stream:
            stream.write("".join(f"{line}\n" for line in lines).encode())


def check_plot_file(output: str) -> None:
    if output == "-":
        raise InputError("--plot needs a file, as in -o plot.png")


def _rate(text: str) -> Any:
    if not re.fullmatch("[A-Za-z]", text):
        return text
    import sympy

    return sympy.Symbol(text)


def _plot(ring: "Ring", plot: Plot, order: int, output: str) -> None:
    from treespecies import asep

    check_plot_file(output)
    with progress_bar("Plotting") as progress:
        if plot is Plot.REGIMES:
            asep.plot_regimes(ring, order, output, progress=progress)
        elif plot is Plot.GENERATING:
            asep.plot_generating_function(ring, output, progress=progress)
        else:
            asep.plot_large_deviation(ring, output, progress=progress)


def _in_full(value: Any) -> str:
    return full_text(value) if isinstance(value, Fraction) else str(value)


def _abridged(value: Fraction) -> str:
    text = full_text(value)
    if len(text) <= _LONGEST_SHOWN:
        return text
    return f"({' / '.join(f'{len(part):,}' for part in text.lstrip('-').split('/'))} digits)"


def _report(
    ring: "Ring", order: int, method: str, digits: int | None, format: Layout
) -> Iterator[str]:
    import json

    from treespecies import tex
    from treespecies.formats.tables import aligned

    with progress_bar("Computing") as progress:
        values = ring.cumulants(order, method, digits=digits, progress=progress)
    rates = {"p": _in_full(ring.p), "q": _in_full(ring.q)}
    if format is Layout.CSV:
        yield "order,cumulant"
        yield from (f"{k},{_in_full(value)}" for k, value in values.items())
    elif format is Layout.JSON:
        written = {str(k): _in_full(value) for k, value in values.items()}
        request = {"sites": ring.sites, "particles": ring.particles, **rates, "digits": digits}
        yield json.dumps({**request, "cumulants": written}, indent=2)
    elif format is Layout.LATEX:
        import sympy

        yield from ("\\begin{tabular}{rl}", "$k$ & $E_k$ \\\\", "\\hline")
        for k, value in values.items():
            shown = (
                tex.number(value)
                if isinstance(value, Fraction)
                else sympy.latex(value, full_prec=True)
            )
            yield f"{k} & ${shown}$ \\\\"
        yield "\\end{tabular}"
    else:
        yield f"L = {ring.sites}, n = {ring.particles}, p = {rates['p']}, q = {rates['q']}"
        if isinstance(values[1], Fraction):
            rows = [(str(k), scientific(v, 12), _abridged(v)) for k, v in values.items()]
            yield from aligned([("k", "E_k, rounded", "exact"), *rows])
            if any(row[2].endswith("digits)") for row in rows):
                yield "Long fractions are given in full by --format csv, json or latex."
        elif digits:
            yield from aligned([("k", "E_k"), *((str(k), str(v)) for k, v in values.items())])
        else:
            yield from (f"E_{k} = {value}" for k, value in values.items())
