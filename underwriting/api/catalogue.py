"""Products and their published versions."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Prefetch
from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import Router, Schema
from ninja.params.functions import Query
from pydantic import BeforeValidator, Field, create_model

from tariffs import models
from tariffs.catalogue.load import book_for
from tariffs.rating import RateBook, book, questions, text
from tariffs.rating.conditions import Fact
from tariffs.rating.kinds import KINDS
from tariffs.rating.settings import Setting
from tariffs.rating.tables import RateTable
from underwriting.api.auth import READ_TARIFFS, require
from underwriting.api.schemas import answers
from underwriting.quotes.views.common import Request

router = Router(tags=["Tariffs"])

Figure = Annotated[str, BeforeValidator(lambda value: f"{Decimal(value):f}")]
_IN_ORDER = BeforeValidator(lambda by_code: list(by_code.values()))
_CODES_SORTED = BeforeValidator(lambda value: sorted(value) if type(value) is frozenset else value)
ROWS_IN_A_PAGE, MAX_ROWS_IN_A_PAGE = 1_000, 10_000
_OFFSET: Any = Query(0, ge=0, description="How many rows to skip.")
_LIMIT: Any = Query(ROWS_IN_A_PAGE, ge=1, le=MAX_ROWS_IN_A_PAGE)


class Name(Schema):
    ru: str
    en: str


class Named(Schema):
    code: str
    name: Name


def _text(description: str) -> Any:
    return Field(Name(ru="", en=""), description=description)


_GUIDANCE = "For the underwriter. It is not for the client."
_CLIENT_NAME = "If not empty, the offer uses it in place of `name`."


class Section(Named):
    client_name: Name = _text(_CLIENT_NAME)


class Range(Schema):
    low: Figure
    high: Figure


class Band(Schema):
    low: Figure | None
    high: Figure | None
    low_included: bool
    high_included: bool


Condition = Annotated[
    list[str] | Band | None,
    _CODES_SORTED,
    Field(description="Codes, a band, or null for any value. A date is a number such as 20270131."),
]


class Question(Named):
    code: str = Field(description="A part of a repeated question has a code like `drivers.age`.")
    type: questions.QuestionType
    asked_of: questions.AskedOf
    presence: book.Presence = Field(description="An answer is also required if a table needs it.")
    guidance: Name
    printed: bool
    risks: Annotated[list[str], BeforeValidator(sorted)] = Field(description="Empty means all.")
    listed: Annotated[list[Named], _IN_ORDER]
    minimum: Figure | None = Field(description="Of a number, or of a repeated question's sets.")
    maximum: Figure | None
    whole: bool


class Table(Named):
    keys: list[str] = Field(description=f"Codes of questions, or {', '.join(Fact)}.")
    clause: Name
    row_count: int

    @staticmethod
    def resolve_row_count(table: RateTable) -> int:
        return len(table.rows)


class TableRow(Schema):
    conditions: list[Condition] = Field(description="One for each of the table's keys.")
    ranges: list[Range] = Field(description="Equal ends make a fixed value.")


class TableRows(Schema):
    table: Table
    rows: list[TableRow]


class FactorSet(Named):
    pick: book.Pick = Field(description="Which one of the set's coefficients applies to a line.")
    clause: Name


class BaseRate(Schema):
    rate: Figure = Field(description="In the risk's `rate_unit`.")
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
    rate_unit: book.RateUnit = Field(
        book.RateUnit.PERCENT, description="Percent of the sum insured, or money for one insured."
    )
    table: str = Field("", description="The table that gives the base rate, in place of `rates`.")
    sums: list[Range] = Field([], description="The allowed sums insured. Empty means any.")
    sum_currency: str = Field("", description="Empty means the policy's currency.")
    is_liability: bool = Field(False, description="The sum is called a limit of liability.")
    guidance: Name = _text(_GUIDANCE)
    definition: Name = _text("The insured event, as the methodology defines it.")
    client_name: Name = _text(_CLIENT_NAME)


class Option(Named):
    ranges: list[Range] = Field(description="Equal ends make a fixed value.")
    band: Band | None
    clause: Name
    proposed_risks: Annotated[list[str], BeforeValidator(sorted)] = Field(
        [], description="The risks that the quote page proposes. They have no effect on the price."
    )
    guidance: Name = _text(_GUIDANCE)
    client_wording: Name = _text("If not empty, it replaces the factor's `client_wording`.")
    questions: Annotated[list[str], BeforeValidator(sorted)] = Field(
        [], description="In addition to the factor's `questions`."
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
    table: str = Field("", description="For the kind `table`, which applies by itself.")
    no_row: book.NoRow = book.NoRow.REFUSED
    pick: book.Pick = Field(book.Pick.HIGHEST, description="Among a repeated question's sets.")
    factor_set: str = ""
    input_name: Name = _text("What the number that picks a band measures.")
    input_unit: Name = _text("The unit of that number.")
    guidance: Name = _text(_GUIDANCE)
    client_name: Name = _text("The heading of `client_wording` on the offer.")
    client_wording: Name = _text(
        "What the offer says when the factor is applied. `{number}` stands for the number that"
        " picked the band, and an input's code in braces for that input."
    )
    questions: Annotated[list[str], BeforeValidator(sorted)] = Field(
        [], description="The justification prints their answers beside the coefficient."
    )


class AnswerRef(Schema):
    question: str
    condition: Condition


class Ref(Schema):
    risk: str
    factor: str
    option: str
    variant: str = ""
    ages: Band | None = Field(None, description="In whole years. Only a target has ages.")
    answer: AnswerRef | None = None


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
    sections: Annotated[list[Section], _IN_ORDER]
    variants: Annotated[list[Named], _IN_ORDER]
    risks: Annotated[list[Risk], _IN_ORDER]
    factors: Annotated[list[Factor], _IN_ORDER]
    rules: list[Rule]
    questions: Annotated[list[Question], _IN_ORDER] = []
    tables: Annotated[list[Table], _IN_ORDER] = Field([], description="Read their rows apart.")
    factor_sets: Annotated[list[FactorSet], _IN_ORDER] = []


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
    """A published version: its questions, risks, rates, factors, rules and term scale."""
    return _published_book(request, code, number)


@router.get(
    "/products/{code}/versions/{number}/tables/{table}",
    response=answers({200: TableRows}, 404, 422),
)
def read_table(
    request: Request, code: str, number: int, table: str, offset: int = _OFFSET, limit: int = _LIMIT
) -> Any:
    """A page of a table's rows. A combination that is not offered has no row."""
    if (found := _published_book(request, code, number).tables.get(table)) is None:
        raise Http404
    return {"table": found, "rows": found.rows[offset : offset + limit]}


def _published_book(request: Request, code: str, number: int) -> RateBook:
    require(request, *READ_TARIFFS)
    published = models.TariffVersion.objects.published()
    return book_for(get_object_or_404(published, product__code=code, number=number))
