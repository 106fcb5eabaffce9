"""The schemas of applications, ratings and quotes in the OpenAPI document."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from tariffs.rating import limits
from tariffs.rating.instalments import MAX_INSTALMENTS, MAX_INTERVAL
from underwriting.quotes.models import Status
from underwriting.quotes.services.offer_terms import MAX_TEXT, TEXT_LENGTHS

Figure = Annotated[str, Field(description="An exact decimal.", examples=["1.25"])]
Day = Annotated[date, Field(examples=["2027-01-01"])]
Age = Annotated[int, Field(ge=0, le=limits.MAX_AGE)]
Lines = Annotated[str, Field(max_length=MAX_TEXT, description="One item on each line.")]
Sex = Literal["M", "F"]
Answer = Annotated[str, Field(max_length=limits.MAX_ANSWER_TEXT)] | bool | int
Answers = Annotated[
    dict[str, Answer | list[dict[str, Answer]]],
    Field(
        description="By question code: a listed answer's code, a decimal or a date as a string,"
        " text, or true or false. A repeated question takes a list of objects. An entry's answers"
        " come before its group's, and those before the policy's."
    ),
]

EXAMPLE = {
    "product": "combined-2018",
    "variant": "accident",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "covers": [{"risk": "A1", "sum_insured": "1000000"}],
}


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Cover(Input):
    risk: str
    sum_insured: Figure | None = Field(
        None, description="May be left out if it is fixed, or if every entry has its own."
    )
    base: Figure | None = Field(None, description="The base rate, where the tariff gives a range.")
    reason: str = Field("", max_length=limits.MAX_REASON, description="Why this `base`.")


class Choice(Input):
    code: str
    option: str = ""
    value: Figure | None = None
    input: Figure | None = None
    inputs: dict[str, Figure] = {}
    risks: list[str] = []
    reason: str = Field("", max_length=limits.MAX_REASON)


class Part(Input):
    sex: Sex | None = None
    category: str = ""
    sums: dict[str, Figure] = {}
    factors: list[Choice] = []
    answers: Answers = {}


class Insured(Part):
    id: str = Field("", max_length=limits.MAX_NAME, description="Unique in the list.")
    name: str = Field("", max_length=limits.MAX_NAME)
    birth_date: Day | None = None
    age: Age | None = None
    count: int = Field(1, ge=1, le=limits.MAX_PERSONS)
    sum_insured: Figure | None = None
    row: int | None = None


class Group(Part):
    age_from: Age | None = None
    age_to: Age | None = None


class Application(Input):
    product: str
    variant: str = ""
    start: Day
    end: Day
    currency: str = "RUB"
    load: Figure | None = None
    load_reason: str = Field("", max_length=limits.MAX_REASON)
    trips: int = Field(1, ge=1, le=limits.MAX_TRIPS)
    days: int | None = None
    covers: list[Cover]
    factors: list[Choice] = []
    answers: Answers = {}
    groups: list[Group] = []
    insured: list[Insured] = []


class PaymentPlan(Input):
    instalments: int = Field(1, ge=1, le=MAX_INSTALMENTS)
    interval_months: int | None = Field(
        None, ge=1, le=MAX_INTERVAL, description="By default, even over the term."
    )
    first_percent: Figure | None = Field(None, description="By default, all are equal.")
    first_due: Day | None = Field(None, description="By default, the first day of cover.")


class NewQuote(Input):
    application: Application
    policyholder: str = Field("", description="Needed to issue.")
    tax_number: str = ""
    address: str = ""
    language: Literal["ru", "en"] = Field("ru", description="The language of the documents.")
    broker: str = Field("", max_length=TEXT_LENGTHS["broker"])
    special_conditions: Lines = ""
    subjectivities: Lines = ""
    excluded: Lines = ""
    payment_plan: PaymentPlan | None = None


class Problem(BaseModel):
    code: str
    field: str = Field(description="A path into the application, such as `factors.0.value`.")
    message: str = Field(description="In the language that `Accept-Language` asks for.")
    row: int | None = None


class Refusal(BaseModel):
    errors: list[Problem]


class Step(BaseModel):
    kind: str
    name: str
    value: Figure
    divisor: Figure | None = None
    clause: str = ""
    factor: str = ""
    option: str = ""
    allowed: list[list[Figure]] = []
    reason: str = ""
    table: str = Field("", description="The code of the table that gave the value.")
    row: str = Field("", description="That table's row, in words.")


class Line(BaseModel):
    insured: int
    risk: str
    premium: Figure
    sum_insured: Figure
    count: int
    rate: Figure
    rate_unit: Literal["percent", "money"] = Field(
        "percent", description="A rate in money is for one insured, in the policy's currency."
    )
    sum_currency: str = Field("", description="Given if the sum has a currency of its own.")
    steps: list[Step]


class Adjustment(BaseModel):
    kind: str = Field(examples=["minimum_premium"])
    amount: Figure


class Rating(BaseModel):
    premium: Figure
    currency: str
    warnings: list[Problem]
    lines: list[Line]
    adjustments: list[Adjustment] = Field([], description="The premium is the lines plus these.")
    lines_omitted: bool = Field(False, description="There are too many lines to list.")


class Document(BaseModel):
    kind: str
    url: str
    sha256: str


class Instalment(BaseModel):
    due: Day
    amount: Figure


class Quote(BaseModel):
    id: int
    url: str = Field(description="The quote's page, for a person.")
    status: Annotated[str, Field(examples=Status.values)]
    edits: int = Field(description="Grows with every change.")
    number: str
    revision: int
    alternative: int = Field(1, description="Its number among the quotes offered together.")
    alternative_name: str = ""
    policy_number: str
    author: str
    issued_at: datetime | None
    valid_until: date | None
    policyholder: str
    tax_number: str
    address: str
    language: str
    broker: str = ""
    special_conditions: str = ""
    subjectivities: str = ""
    excluded: str = ""
    payment_plan: PaymentPlan | dict[str, Any] = {}
    instalments: list[Instalment] = Field([], description="They add up to the premium.")
    version: int = Field(description="The number of the tariff version.")
    premium: Figure | None
    currency: str
    application: Application | dict[str, Any] = Field(
        description="A draft saved from the quote page may be unfinished."
    )
    rating: Rating | Refusal
    unfinished: list[Problem] = Field(description="What stops an open quote from being issued.")
    warnings: list[Problem] = Field(
        [], description="About the quote's dates and texts. Those about its price are in `rating`."
    )
    documents: list[Document]


def request_body(model: type[BaseModel], example: object) -> dict[str, Any]:
    """Describe a body that the view reads itself. `Quote` already declares the nested schemas."""
    schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
    schema.pop("$defs")
    content = {"application/json": {"schema": schema, "example": example}}
    return {"requestBody": {"required": True, "content": content}}


def answers(successes: dict[int, Any], *refusals: int) -> dict[int, Any]:
    return successes | dict.fromkeys(sorted((400, 401, 403, *refusals)), Refusal)
