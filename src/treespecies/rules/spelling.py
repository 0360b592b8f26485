"""The value of a measure as text, for tables and captions."""

from fractions import Fraction

from treespecies.numerals import full_text


def value_text(value: object) -> str:
    """Any value as a text that `where` takes. None stands for a statistic without a meaning."""
    if isinstance(value, float):
        # The last digits of a sum of floats are rounding. These are enough to find it again.
        return f"{value:.13g}"
    if isinstance(value, int | Fraction):
        return full_text(value)
    if not isinstance(value, tuple):
        return "" if value is None else str(value)
    if value and isinstance(value[0], tuple):
        return " ".join(f"{color}={count}" for color, count in value)
    return ",".join(map(str, value))
