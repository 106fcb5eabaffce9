"""Products and their published versions."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Prefetch
from django.shortcuts import get_object_or_404
from ninja import Router, Schema
from pydantic import BeforeValidator, Field, create_model

from tariffs import models
from tariffs.catalogue.load import book_for
from tariffs.rating import RateBook, book, text
from tariffs.rating.kinds import KINDS
from tariffs.rating.settings import Setting
from underwriting.api.auth import READ_TARIFFS, require
from underwriting.api.schemas import answers
from underwriting.quotes.views.common import Request

router = Router(tags=["Tariffs"])

Figure = Annotated[str, BeforeValidator(lambda value: f"{Decimal(value):f}")]
_IN_ORDER = BeforeValidator(lambda by_code: list(by_code.values()))


class Name(Schema):
    ru: str
    en: str


class Named(Schema):
    code: str
    name: Name


class Range(Schema):
    low: Figure
    high: Figure


class Band(Schema):
    low: Figure | None
    high: Figure | None
    low_included: bool
    high_included: bool


class BaseRate(Schema):
    rate: Figure = Field(description="Percent of the sum insured.")
    variants: list[str] = Field(description="Empty means all.")
    sex: str
    age_from: int | None
    age_to: int | None
    clause: Name


class Risk(Named):
    label: Name
    section: str
    basis: book.Basis
    rates: list[BaseRate]


class Option(Named):
    ranges: list[Range] = Field(description="Equal ends make a fixed value.")
    band: Band | None
    clause: Name
    proposed_risks: Annotated[list[str], BeforeValidator(sorted)] = Field(
        [], description="The risks that the quote page proposes. They have no effect on the price."
    )


class FormulaInput(Named):
    weight: Figure
    divisor: Figure
    allowed: Range


class Factor(Named):
    kind: str = Field(json_schema_extra={"enum": list(KINDS)})
    presence: book.Presence
    risks: Annotated[list[str], BeforeValidator(sorted)] = Field(description="Empty means all.")
    options: Annotated[list[Option], _IN_ORDER]
    many: bool
    bounds: Range | None
    band_source: book.BandSource
    inputs: list[FormulaInput]
    clause: Name


class Ref(Schema):
    risk: str
    factor: str
    option: str
    variant: str = ""
    ages: Band | None = Field(None, description="In whole years. Only a target has ages.")


class Rule(Schema):
    subject: Ref
    kind: book.RuleKind
    targets: list[Ref]
    clause: Name
    advisory: bool = Field(False, description="Breaking the rule gives a warning, not an error.")


class TermStep(Schema):
    unit: book.TermUnit
    up_to: int
    percent: Figure


_SETTING_TYPES: dict[type, Any] = {
    text.Name: Name,
    book.Range: Range,
    Decimal: Figure,
    tuple: list[str],
}
# The first release promised these keys. Later settings are optional in the schema.
_REQUIRED = {"filing", "currencies", "load", "load_adjustable", "long_term", "total_bounds"}


def _setting_field(setting: Setting) -> Any:
    """Return the type and the field that `create_model()` takes for a setting."""
    hint = _SETTING_TYPES.get(setting.value_type, setting.value_type)
    description = setting.help.template if setting.help else None
    if setting.name in _REQUIRED:
        field = Field(description=description)
    else:
        field = Field(default_factory=lambda: setting.default, description=description)
    return hint | None if setting.optional else hint, field


_Settings: Any = create_model(
    "Settings",
    __base__=Schema,
    **{name: _setting_field(item) for name, item in book.SETTINGS.items() if not item.clause_of},
)


class Catalogue(_Settings):
    product: str
    name: Name
    version: int
    effective_from: date
    term_scale: list[TermStep]
    sections: Annotated[list[Named], _IN_ORDER]
    variants: Annotated[list[Named], _IN_ORDER]
    risks: Annotated[list[Risk], _IN_ORDER]
    factors: Annotated[list[Factor], _IN_ORDER]
    rules: list[Rule]


class Version(Schema):
    number: int
    effective_from: date


class Product(Named):
    versions: list[Version]


@router.get("/products", response=answers({200: list[Product]}))
def list_products(request: Request) -> Any:
    """The products that have a published version, with those versions, newest first."""
    require(request, *READ_TARIFFS)
    published = models.TariffVersion.objects.published()
    products = models.Product.objects.filter(versions__in=published).distinct()
    return products.prefetch_related(Prefetch("versions", published))


@router.get("/products/{code}/versions/{number}", response=answers({200: Catalogue}, 404, 422))
def read_catalogue(request: Request, code: str, number: int) -> RateBook:
    """A published version: its risks and rates, factors and ranges, rules and term scale."""
    require(request, *READ_TARIFFS)
    published = models.TariffVersion.objects.published()
    return book_for(get_object_or_404(published, product__code=code, number=number))
