"""Prices as price lists have them."""

import pytest

from sensor_placement.core.runtime.errors import InputError
from sensor_placement.processing_provider.reading.tables.money import as_price


@pytest.mark.parametrize(
    ("value", "amount", "currency"),
    [
        (1.125, 1.125, ""),
        ("1,200", 1200, ""),
        ("$1,200", 1200, "$"),
        ("US$ 1,200.50", 1200.5, "$"),
        ("1.200 €", 1200, "€"),
        ("1\xa0299,90\xa0€", 1299.9, "€"),
        ("EUR350", 350, "€"),
        ("1.200,-", 1200, ""),
        ("CHF 1’200.–", 1200, "CHF"),
        ("4 500 kr", 4500, "kr"),
        ("₹1,20,000", 120_000, "₹"),
        ("£99 each", 99, "£"),
        ("-$5", -5, "$"),
    ],
)
def test_prices(value, amount, currency):
    assert as_price(value) == (amount, currency)


def test_the_rest_of_the_table_tells_what_a_point_is():
    assert as_price("1.250", ",").amount == 1250
    assert as_price("1.250", ".").amount == 1.25
    with pytest.raises(InputError, match="could mean"):
        as_price("1.250")


@pytest.mark.parametrize("text", ["on request", "€", "100-200", "1.2k"])
def test_what_is_no_price_is_refused(text):
    with pytest.raises(InputError):
        as_price(text)
