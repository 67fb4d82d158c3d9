from decimal import Decimal

import numpy as np
import pytest
from babel.numbers import format_currency, format_decimal
from hypothesis import given
from hypothesis import strategies as st

from maintenance_app.imports.reading import Column, read_numbers

LOCALES = ["fr", "en_GB", "en_US", "de", "en_IN", "fr_DZ"]


def read(*texts, **options):
    return read_numbers(Column.of(texts), **options)


@pytest.mark.parametrize(
    "text", ["1250.4", "1 250,40", "1\u202f250,4 €", "1.250,40 DA", "$1,250.40", "EUR 1'250.40", "1.2504E+03", "١٢٥٠٫٤"]
)
def test_one_amount_in_many_spellings(text):
    assert read(text).values.tolist() == [1250.4]


@pytest.mark.parametrize("text", ["-12,5", "(12.50)", "12,50-", "−12.5", "-$12.50", "$-12.50"])
def test_negative_amounts(text):
    assert read(text).values.tolist() == [-12.5]


@pytest.mark.parametrize("text", ["abc", "1,2,3", "12 34", "1.2.3", "inf", "12k", "10-20", "1e999", "(5", "#REF!", "."])
def test_what_is_no_number_is_unreadable(text):
    assert read(text).unreadable.all()


def test_unknown_is_not_zero():
    found = read("", "-", "N/A", "?")
    assert np.isnan(found.values).all()
    assert not found.unreadable.any()


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.234), ("2.5", 1234), ("1,000,000", 1234), ("0,125", 1.234)])
def test_the_rest_of_the_column_settles_a_lone_comma(other, value):
    found = read("1,234", other)
    assert found.values[0] == value
    assert not found.doubtful.any()


def test_a_lone_comma_is_doubtful_until_the_mark_is_stated():
    assert read("1,234", "12").doubtful.tolist() == [True, False]
    assert read("1,234", "2,5", "2.5").doubtful[0]
    stated = read("1,234", decimal=",")
    assert (stated.values[0], stated.doubtful[0]) == (1.234, False)


def test_a_number_cell_of_a_workbook_is_never_doubtful():
    found = read_numbers(Column(np.arange(2), ["1.234", "12"], exact=frozenset(["1.234"])))
    assert (found.values[0], found.doubtful[0]) == (1.234, False)


@given(st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5), st.sampled_from(LOCALES), st.booleans())
def test_any_amount_written_for_a_locale_is_read_back(cents, locale, with_currency):
    amounts = [Decimal(amount) / 100 for amount in cents]
    texts = [
        format_currency(amount, "EUR", locale=locale) if with_currency else format_decimal(amount, "#,##0.00", locale)
        for amount in amounts
    ]
    assert read(*texts).values.tolist() == [float(amount) for amount in amounts]


@given(st.lists(st.decimals(0, 10**7, places=3), min_size=1, max_size=4), st.sampled_from(LOCALES))
def test_a_number_is_right_or_doubtful(amounts, locale):
    found = read(*(format_decimal(amount, locale=locale) for amount in amounts))
    assert np.all(found.doubtful | (found.values == [float(amount) for amount in amounts]))


@given(
    st.text("0123456789.,' -+()e€²", max_size=20) | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=8)
)
def test_any_text_gives_a_finite_number_or_none(text):
    found = read(text)
    assert np.isnan(found.values[0]) or (np.isfinite(found.values[0]) and not found.unreadable[0])
