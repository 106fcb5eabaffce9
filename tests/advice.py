"""A filing with every kind of rule, proposed risks, a mixed scale and a fixed currency value."""

from dataclasses import replace
from decimal import Decimal

from django.utils import timezone

from tariffs.catalogue.store import store_draft
from tariffs.models import Product
from tariffs.rating.book import (
    Band,
    BandSource,
    Factor,
    FactorKind,
    Option,
    Range,
    Ref,
    Rule,
    RuleKind,
    TermStep,
    TermUnit,
)
from tariffs.rating.text import Name
from tests.books import book

CHILDREN = Ref(ages=Band(Decimal(0), Decimal(17)))
FIXED = (Range(Decimal("1.3"), Decimal("1.3")),)
RULES = (
    Rule(Ref("A1"), RuleKind.NEEDS_ANY, (CHILDREN,), advisory=True),
    Rule(Ref(variant="abroad"), RuleKind.EXCLUDES, (Ref("L1"), Ref(ages=Band(Decimal(75), None)))),
    Rule(Ref("L2"), RuleKind.NEEDS_ANY, (Ref(variant="russia"), Ref(variant="abroad"))),
    Rule(Ref(factor="season", option="winter"), RuleKind.NOT_ON, (Ref("A2"),)),
)
FACTORS = (
    Factor(
        "season",
        Name("Сезон", "Season"),
        FactorKind.VALUE,
        {
            "winter": Option(
                "winter", FIXED, Name("Зима", "Winter"), proposed_risks=frozenset({"A1", "A4"})
            )
        },
        risks=frozenset({"A1", "A2", "A4"}),
    ),
    Factor(
        "months",
        Name("Срок поездки", "Length of stay"),
        FactorKind.BAND,
        {"": Option("", FIXED, band=Band(Decimal(1), None))},
        band_source=BandSource.INPUT_OR_TERM,
    ),
    Factor(
        "dollars", Name("Валюта", "Currency"), FactorKind.CURRENCY, {"USD": Option("USD", FIXED)}
    ),
)
SCALE = (
    TermStep(TermUnit.DAYS, 15, Decimal(10)),
    TermStep(TermUnit.DAYS, 45, Decimal(25)),
    TermStep(TermUnit.MONTHS, 1, Decimal(20)),
)


def advised_book():
    factors = {factor.code: factor for factor in FACTORS}
    return replace(book("combined-2018"), rules=RULES, factors=factors, term_scale=SCALE)


def advised_version(*, published=False):
    source = advised_book()
    product = Product.objects.create(
        code=source.product, name_ru=source.name.ru, name_en=source.name.en
    )
    version = store_draft(product, source)
    if published:
        version.published_at = timezone.now()
        version.save()
    return version
