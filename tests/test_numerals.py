from decimal import Context, Decimal
from fractions import Fraction

from hypothesis import example, given
from hypothesis import strategies as st

from treespecies import numerals


@given(st.fractions(), st.integers(-400, 400), st.integers(1, 30))
@example(Fraction(995, 1000), 0, 2)
@example(Fraction(125), 0, 2)
@example(Fraction(1), 23, 3)
def test_rounding_against_decimal(value, exponent, digits):
    value *= Fraction(10) ** exponent
    expected = Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))
    assert Decimal(numerals.scientific(value, digits)) == expected


def test_long_numbers():
    assert numerals.full_text(Fraction(-(10**5000), 3)) == f"-1{'0' * 5000}/3"
    assert numerals.ratio(6**20_000, -(2**20_000)) == -(3**20_000)
