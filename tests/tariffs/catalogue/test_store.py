from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from tariffs.catalogue.diff import compare
from tariffs.catalogue.filings import load_filings
from tariffs.catalogue.load import book_for, stored_book
from tariffs.catalogue.store import open_draft
from tariffs.formats.fields import NumberField, RangesField
from tariffs.models import BaseRate, Product, TariffVersion
from tests.books import PRODUCTS, book
from tests.catalogue import published


@pytest.mark.parametrize("code", PRODUCTS)
def test_a_filing_and_its_draft_copy_keep_every_digit(db, code):
    version = published(code)
    copy = book_for(open_draft(version))
    assert compare(book(code), book_for(version)) == []
    assert compare(book(code), copy) == []
    assert copy == replace(book_for(version), version=2, effective_from=None)
    assert list(copy.risks) == list(book(code).risks)


def test_editing_twice_opens_the_same_draft(version):
    draft = open_draft(version)
    assert (draft.number, draft.based_on, draft.is_published) == (2, version, False)
    assert open_draft(version) == draft == open_draft(draft)


def test_loading_again_leaves_the_editors_work(filings):
    Product.objects.filter(code="construction").update(name_en="Ours")
    assert load_filings() == []
    assert Product.objects.get(code="construction").name_en == "Ours"
    assert TariffVersion.objects.published().count() == 5


@pytest.mark.parametrize("spoilt", [{"contracts": None}, {"claim_probability": Decimal(0)}])
def test_an_unusable_derivation_does_not_reach_the_audit(draft, spoilt):
    BaseRate.objects.filter(risk__version=draft, risk__code="A1").update(**spoilt)
    assert stored_book(draft).risks["A1"].rates[0].derivation is not None
    assert book_for(draft).risks["A1"].rates[0].derivation is None


def test_a_trailing_zero_is_a_change():
    assert NumberField().has_changed(Decimal("0.30"), "0,3")
    assert not NumberField().has_changed(Decimal("0.30"), "0,30")
    ranges = RangesField().clean("1,01 – 1,20")
    assert RangesField().has_changed(ranges, "1.01-1.2")
    assert not RangesField().has_changed(ranges, "1.01..1.20")


@pytest.mark.parametrize("text", ["NaN", "1e400", "1,2,3", "1" * 16, "0." + "1" * 21])
def test_what_is_not_a_usable_number_is_refused(text):
    with pytest.raises(ValidationError):
        NumberField().clean(text)
