"""What `count` writes: a number, lines as in an OEIS b-file, a table, CSV, JSON or a bar chart."""

from __future__ import annotations

import io
import sys
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from treespecies.errors import InputError
from treespecies.numerals import full_text
from treespecies.rules.spelling import value_text

COUNT_FORMATS = ("table", "csv", "json")
_PICTURES = ("png", "svg", "pdf")
_BITS_OF_A_JSON_NUMBER = 2_000
Row = tuple[Any, ...]


def _json_value(column: str, cell: Any) -> object:
    """A fraction, or an integer that is too long for Python to print, becomes a string."""
    if column == "color_counts":
        return dict(cell or ())
    is_long = isinstance(cell, int) and cell.bit_length() > _BITS_OF_A_JSON_NUMBER
    return full_text(cell) if is_long or isinstance(cell, Fraction) else cell


def table_text(columns: list[str], rows: list[Row], format: str) -> str:
    if format == "json":
        import json

        records = [dict(zip(columns, map(_json_value, columns, row))) for row in rows]
        return "[" + ",\n ".join(map(json.dumps, records)) + "]\n"
    cells = [list(map(value_text, row)) for row in rows]
    if format == "plain":
        return "".join(f"{' '.join(row)}\n" for row in cells)
    if format == "table":
        from treespecies.formats.tables import aligned

        return "".join(f"{line}\n" for line in aligned([columns, *cells]))
    import csv

    csv.writer(stream := io.StringIO(), lineterminator="\n").writerows([columns, *cells])
    return stream.getvalue()


class Report:
    """Rows of keys and then numbers. The request for it is checked before anything is counted."""

    def __init__(
        self, keys: list[str], quantities: list[str], format: str | None, output: str
    ) -> None:
        self._keys, self._quantities, self._output = keys, quantities, output
        extension = PurePath(output).suffix.lower()[1:]
        self._format = format.lower() if format else extension
        if extension in _PICTURES:
            if format or not keys or len(quantities) > 1:
                raise InputError(
                    "a bar chart needs --tally or a range of sizes, and no --format or --index"
                )
            from treespecies.drawing.charts.canvas import check_plot

            check_plot(output)
        elif self._format not in COUNT_FORMATS:
            if format or extension not in ("", "txt"):
                raise InputError(
                    f"counts are written as table, csv or json, or drawn to a .png, .svg or .pdf "
                    f"file; not as {self._format!r:.40}"
                )
            self._format = "plain" if keys in ([], ["size"]) else "table"

    def write(self, rows: list[Row], title: str) -> None:
        keys = len(self._keys)
        is_numeric = keys == 1 and all(isinstance(row[0], int | float | Fraction) for row in rows)
        summary = _summary(rows) if is_numeric and self._quantities == ["probability"] else ""
        if self._format in _PICTURES:
            from treespecies.drawing.charts.bars import bar_chart

            bars = {
                row[0] if is_numeric else "; ".join(map(value_text, row[:-1])): row[-1]
                for row in rows
            }
            names = "; ".join(self._keys).replace("_", " ")
            title = "" if "size" in self._keys else f"{title}\n{summary}"
            bar_chart(bars, self._output, names, self._quantities[0], title)
        else:
            # The numbers are strings in JSON too, where no reader rounds them.
            spelled = [(*row[:keys], *map(value_text, row[keys:])) for row in rows]
            self._write_text(table_text(self._keys + self._quantities, spelled, self._format))
        if summary:
            print(f"note: {summary}", file=sys.stderr)

    def _write_text(self, text: str) -> None:
        if self._output == "-":
            sys.stdout.write(text)
            return
        from treespecies.files import replacing

        with replacing(self._output) as stream:
            stream.write(text.encode())


def _summary(distribution: list[Row]) -> str:
    """The mean and the variance of rows that hold a value and its probability."""
    mean = sum(Fraction(value) * chance for value, chance in distribution)
    variance = sum(Fraction(value) ** 2 * chance for value, chance in distribution) - mean**2
    return f"mean {float(mean):.6g}, variance {float(variance):.6g}"
