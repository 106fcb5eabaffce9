from dataclasses import asdict
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from tariffs.models import Product
from tests.tariffs.actuarial.inputs import inputs


@pytest.fixture
def client(client, editor):
    client.force_login(editor)
    return client


@pytest.fixture
def draft(db):
    """A made-up product. FIRE derives to 15.5, and to 14 in a pool with the three others."""
    product = Product.objects.create(code="sample", name_en="Sample")
    version = product.versions.create(number=1, load=Decimal(20))
    section = version.sections.create(code="all", name_en="All")
    rates = {
        "FIRE": ("12", asdict(inputs(q="0.2000", printed_gross_rate="12.0"))),
        **{
            code: ("14", asdict(inputs()) | {"pool": "weather"}) for code in ("HAIL", "ICE", "WIND")
        },
        "THEFT": ("1", {}),
    }
    for code, (rate, figures) in rates.items():
        risk = version.risks.create(code=code, name_en=code.title(), section=section)
        risk.rates.create(rate=Decimal(rate), **figures)
    return version


@pytest.fixture
def rate(draft):
    return lambda code: draft.risks.get(code=code).rates.get()


@pytest.fixture
def page(draft):
    return lambda name, *more: reverse(
        f"admin:tariffs_tariffversion_{name}", args=[draft.pk, *more]
    )


@pytest.fixture
def publish(draft):
    def publish():
        draft.published_at, draft.effective_from = timezone.now(), timezone.localdate()
        draft.save()

    return publish
