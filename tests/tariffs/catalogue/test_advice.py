"""Advisory rules, rules on variants and ages, proposed risks and mixed term scales, as stored."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.db.models import RestrictedError

from tariffs.admin.changes import worded
from tariffs.catalogue.diff import compare
from tariffs.catalogue.history import history_of
from tariffs.catalogue.load import book_for
from tariffs.catalogue.problems import version_problems
from tariffs.catalogue.store import store_draft
from tariffs.models import Option, Product
from tariffs.rating.book import Band, Ref, Rule, RuleKind
from tests.advice import CHILDREN, RULES, advised_book, advised_version


@pytest.fixture
def version(db):
    return advised_version(published=True)


def winter(version):
    return Option.objects.get(factor__version=version, code="winter")


def test_a_draft_copy_keeps_them(draft):
    copy = book_for(draft)
    assert (copy.rules, copy.factors) == (RULES, advised_book().factors)
    assert version_problems(draft) == []


def test_a_variant_or_risk_that_they_name_cannot_be_deleted(draft):
    spare = draft.variants.create(code="spare")
    draft.rules.first().target_variants.add(spare)
    draft.factors.get(code="season").risks.clear()
    for row in (spare, draft.risks.get(code="A4")):
        with pytest.raises(RestrictedError):
            row.delete()


def test_their_changes_are_compared_and_recorded(version, draft):
    draft.rules.filter(advisory=True).update(advisory=False)
    draft.rules.filter(variant__isnull=False).update(target_age_from=70)
    winter(draft).proposed_risks.remove(draft.risks.get(code="A4"))

    changes = worded(compare(book_for(version), book_for(draft)))
    assert [change.action for change in changes] == ["~", "~", "-", "+"]
    assert changes[0].differences[0][:3] == ("proposed risks", "A1; A4", "A1")
    assert changes[1].differences[0][:3] == ("advisory", "yes", "no")

    option, ages, advisory = history_of(draft)[:3]
    assert option.changes[0][::2] == ("proposed risks", "")
    assert (ages.row.split()[0], ages.changes) == ("abroad", [("age from", "75", "70")])
    assert advisory.changes == [("advisory", "yes", "no")]


@pytest.mark.parametrize(
    "targets",
    [
        (Ref(ages=Band(None, Decimal(18), high_included=False)),),
        (Ref(ages=Band(Decimal("0.5"), None)),),
        (CHILDREN, Ref(ages=Band(Decimal(65), None))),
    ],
)
def test_ages_that_cannot_be_stored_are_not_changed_into_others(db, targets):
    source = replace(advised_book(), rules=(Rule(Ref("A1"), RuleKind.EXCLUDES, targets),))
    product = Product.objects.create(code="p")
    with pytest.raises(ValueError, match="one range of ages"):
        store_draft(product, source)
    assert not product.versions.exists()
