from decimal import Decimal

import pytest
from django.apps import apps
from django.core import serializers
from django.db import transaction
from django.db.models import F, RestrictedError
from django.utils import timezone

from tariffs.catalogue.load import stored_book
from tariffs.catalogue.store import open_draft
from tariffs.models import BaseRate, Factor, Frozen, Product, Risk, Section, TariffVersion
from tariffs.models.versions import Versioned
from tests.advice import advised_version
from tests.catalogue import published

pytestmark = pytest.mark.fast

TABLES = [model for model in apps.get_models() if issubclass(model, Versioned)]


def refused(write):
    with pytest.raises(Frozen), transaction.atomic():
        write()


def refuses_every_write(model):
    row = model.objects.first()
    field = model._meta.fields[-1]
    same = {field.attname: getattr(row, field.attname)}
    refused(row.save)
    refused(lambda: model.objects.update(**same))
    refused(lambda: model._base_manager.update(**same))
    refused(lambda: model.objects.bulk_update([row], [field.name]))
    refused(lambda: model.history.filter(id=row.pk).first().instance.save())
    # A row that others refer to is held by them before its version is asked.
    for delete in (row.delete, model.objects.all().delete):
        with pytest.raises((Frozen, RestrictedError)), transaction.atomic():
            delete()
    if model is not TariffVersion:
        row.pk = None
        refused(row.save)
        refused(lambda: model.objects.bulk_create([row]))


def test_no_table_of_a_published_version_takes_any_write(version):
    other = advised_version(published=True)
    works = published("construction")
    examples = [published(code) for code in ("example-motor", "example-travel")]
    # Fills the tables of links that these filings leave empty.
    for model in TABLES:
        if not model.objects.exists():
            target = model.references()[model.target].objects.filter(
                **{model.references()[model.target].version_path(): works.pk}
            )
            owner = getattr(works, f"{model.owner}s").first()
            link = model(**{model.owner: owner, model.target: target.first()})
            link.save_base(raw=True)
            model.history.bulk_history_create([link])
    before = [stored_book(item) for item in (version, other, works, *examples)]
    for model in TABLES:
        refuses_every_write(model)
    assert [stored_book(item) for item in (version, other, works, *examples)] == before


def test_lists_of_a_published_row_do_not_change_from_either_side(version):
    factor = version.factors.filter(risks__isnull=False).first()
    inside, outside = factor.risks.first(), version.risks.exclude(factors=factor).first()
    refused(lambda: factor.risks.add(outside))
    refused(lambda: factor.risks.remove(inside))
    refused(lambda: factor.risks.set([]))
    refused(factor.risks.clear)
    refused(lambda: outside.factors.add(factor))
    refused(inside.factors.clear)


def test_a_row_cannot_move_between_versions(version, draft):
    theirs, ours = version.term_steps.first(), draft.term_steps.first()
    theirs.version, ours.version = draft, version
    refused(theirs.save)
    refused(ours.save)
    refused(lambda: draft.term_steps.add(version.term_steps.first()))
    rates = BaseRate.objects.filter(risk__version=draft)
    refused(lambda: rates.update(risk=version.risks.first()))


def test_a_draft_cannot_refer_to_another_draft(draft):
    other = draft.product.versions.create(number=9)
    section = Section.objects.create(version=other, code="S", name_en="Elsewhere")
    refused(lambda: draft.risks.update(section=section))
    risk = Risk.objects.create(version=other, section=section, code="R", name_en="Elsewhere")
    refused(lambda: draft.factors.first().risks.add(risk))


def test_an_object_read_before_publishing_cannot_be_saved_after(draft):
    rate = BaseRate.objects.select_related("risk__version").filter(risk__version=draft).first()
    TariffVersion.objects.filter(pk=draft.pk).update(
        published_at=timezone.now(), effective_from=timezone.localdate()
    )
    refused(rate.save)
    refused(draft.save)
    refused(draft.delete)


def test_a_draft_takes_bulk_writes_and_records_them(draft):
    steps = draft.term_steps.filter(up_to=1)
    assert steps.update(percent=Decimal("30.0"), position=F("position") + 1) == 1
    step = steps.get()
    assert (str(step.percent), step.position) == ("30.0", 11)
    assert [str(record.percent) for record in step.history.all()] == ["30.0", "25"]


def test_a_draft_is_deleted_whole_and_leaves_its_source(version, draft):
    before = stored_book(version)
    draft.delete()
    assert Risk.objects.count() == len(before.risks)
    assert stored_book(version) == before


def test_deleting_a_row_in_use_never_widens_what_it_limited(db):
    draft = open_draft(published("combined-2018"))
    for row in (
        draft.factors.filter(risks__isnull=False).first().risks.first(),
        draft.variants.get(code="abroad"),
        draft.sections.first(),
        draft.rules.first().subject,
        draft.rules.first().targets[0],
    ):
        with pytest.raises(RestrictedError):
            row.delete()


def test_publishing_fixes_the_products_code_but_not_its_name(version):
    refused(lambda: Product.objects.update(code="renamed"))
    assert Product.objects.update(name_en="Renamed") == 1
    fresh = Product.objects.create(code="new")
    fresh.versions.create(number=1)
    fresh.code = "newer"
    fresh.save()
    assert Product.objects.filter(code="newer").exists()


def test_a_backup_can_be_loaded_raw(version):
    dump = serializers.serialize("json", [version, *Factor.objects.all()])
    before = stored_book(version)
    for row in serializers.deserialize("json", dump):
        row.save()
    assert stored_book(TariffVersion.objects.get()) == before
