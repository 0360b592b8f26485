"""The command cumulants."""

import re
from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from typing import Annotated, Any

import typer

from treespecies.cli.options import Output
from treespecies.cli.reporting import progress_bar
from treespecies.errors import InputError
from treespecies.numerals import full_text, scientific

_LONGEST_SHOWN = 48


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


class Plot(StrEnum):
    GENERATING = "generating"
    DEVIATION = "deviation"
    REGIMES = "regimes"


def cumulants(
    sites: Annotated[
        int | None, typer.Option("--sites", "-L", help="The size of the ring.")
    ] = None,
    particles: Annotated[
        int | None, typer.Option("--particles", "-n", help="Their number.")
    ] = None,
    p: Annotated[str, typer.Option("--p", help="The forward rate: 1, 0.5, 1/2 or a letter.")] = "1",
    q: Annotated[str, typer.Option("--q", help="The backward rate.")] = "0",
    order: Annotated[int, typer.Option(help="The highest cumulant.")] = 4,
    digits: Annotated[int | None, typer.Option(help="Correct digits instead of fractions.")] = None,
    method: Annotated[str, typer.Option(help="series, trees, forests or markov.")] = "series",
    format: Annotated[
        Layout, typer.Option(help="All but the table give full values.")
    ] = Layout.TABLE,
    formula: Annotated[
        bool, typer.Option("--formula", help="Print E_k as a sum over forests.")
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
      treespecies cumulants --sites 1000 --particles 500 --order 3 --plot regimes -o e3.png
    """
    from treespecies import asep
    from treespecies.files import replacing

    if formula:
        if format not in (Layout.TABLE, Layout.LATEX):
            raise InputError("--formula prints as text or with --format latex")
        written = asep.forest_formula(order)
        lines = iter([written.latex() if format is Layout.LATEX else str(written)])
    elif sites is None or particles is None:
        raise InputError("say which ring, as in --sites 100 --particles 50")
    else:
        ring = asep.Ring(sites, particles, _rate(p), _rate(q))
        if plot:
            _plot(ring, plot, order, output)
            return
        lines = _report(ring, order, method, digits, format)
    if output == "-":
        print(*lines, sep="\n")
    else:
        # The report is lazy, so a bad path is found before the computation.
        with replacing(output) as stream:
            stream.write("".join(f"{line}\n" for line in lines).encode())


def _rate(text: str) -> Any:
    if not re.fullmatch("[A-Za-z]", text):
        return text
    import sympy

    return sympy.Symbol(text)


def _plot(ring: Any, plot: Plot, order: int, output: str) -> None:
    from treespecies import asep

    if output == "-":
        raise InputError("--plot needs a file, as in -o plot.png")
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
    ring: Any, order: int, method: str, digits: int | None, format: Layout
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
