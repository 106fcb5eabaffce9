"""Parse an application's JSON and write a rating's. Messages are in the active language."""

import json
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn, NotRequired, TypedDict

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.rating import Rating
from tariffs.rating.lines import Line, Step
from tariffs.rating.money import EXACT, round_half_up
from tariffs.rating.problems import Problem
from tariffs.rating.ranges import Range

RATE_PLACES = 12

Json = dict[str, Any]


class ProblemJson(TypedDict):
    code: str
    field: str
    message: str
    row: NotRequired[int]
    # The letter of a list's column of answers.
    column: NotRequired[str]


class StepJson(TypedDict):
    kind: str
    name: str
    value: str
    divisor: NotRequired[str]
    clause: NotRequired[str]
    factor: NotRequired[str]
    option: NotRequired[str]
    allowed: NotRequired[list[list[str]]]
    reason: NotRequired[str]
    # The code of the table that gave the value, and its row in words.
    table: NotRequired[str]
    row: NotRequired[str]


class RateJson(TypedDict):
    risk: str
    rate: str
    steps: list[StepJson]
    # Present only if `rate` is money, or if the sum insured has a currency of its own.
    rate_unit: NotRequired[str]
    sum_currency: NotRequired[str]


class LineJson(RateJson):
    insured: int
    premium: str
    sum_insured: str
    count: int


class AdjustmentJson(TypedDict):
    kind: str
    amount: str


class RatingJson(TypedDict, total=False):
    """A rating has either `errors` or the other keys. Only the API sets `lines_omitted`."""

    errors: list[ProblemJson]
    premium: str
    currency: str
    warnings: list[ProblemJson]
    lines: list[LineJson]
    adjustments: list[AdjustmentJson]
    lines_omitted: bool


def parse_json(text: str | bytes) -> Any:
    """Parse JSON, reading numbers as exact decimals and refusing a repeated key."""
    try:
        return json.loads(
            text, parse_float=Decimal, parse_constant=_refuse_constant, object_pairs_hook=_object
        )
    except Unreadable:
        raise
    except json.JSONDecodeError as error:
        place = {"line": error.lineno, "column": error.colno}
        raise Unreadable(_("Not valid JSON at line %(line)s, column %(column)s.") % place) from None
    except (ValueError, InvalidOperation, RecursionError):
        raise Unreadable(
            _("Not readable JSON: it is not UTF-8, is nested too deeply or holds a huge number.")
        ) from None


def _refuse_constant(name: str) -> NoReturn:
    raise Unreadable(_("JSON has no number “%(name)s”.") % {"name": name})


def _object(pairs: list[tuple[str, Any]]) -> Json:
    found: Json = {}
    for key, value in pairs:
        if key in found:
            raise Unreadable(_("The key %(key)s is given twice.") % {"key": json.dumps(key[:60])})
        found[key] = value
    return found


def rating_json(rating: Rating) -> RatingJson:
    if rating.premium is None:
        return {"errors": [problem_json(rating, problem) for problem in rating.errors]}
    rates, places = rates_json(rating)
    result: RatingJson = {
        "premium": f"{rating.premium:f}",
        "currency": rating.currency,
        "warnings": [problem_json(rating, problem) for problem in rating.warnings],
        "lines": [
            {
                "insured": line.insured,
                "risk": line.risk.code,
                "premium": f"{line.premium:f}",
                "sum_insured": f"{line.sum_insured:f}",
                "count": line.persons,
                **rates[place],
            }
            for line, place in zip(rating.lines, places, strict=True)
        ],
    }
    if rating.adjustments:
        result["adjustments"] = adjustments_json(rating)
    return result


def adjustments_json(rating: Rating) -> list[AdjustmentJson]:
    return [{"kind": item.kind, "amount": f"{item.amount:f}"} for item in rating.adjustments]


def rates_json(rating: Rating) -> tuple[list[RateJson], list[int]]:
    """Return each distinct rate with its steps, and the index of each line's rate."""
    seen: dict[Hashable, int] = {}
    rates: list[RateJson] = []
    places = []
    for line in rating.lines:
        key = line.rate_key
        if key not in seen:
            seen[key] = len(rates)
            rates.append(_rate_json(line))
        places.append(seen[key])
    return rates, places


def _rate_json(line: Line) -> RateJson:
    found: RateJson = {
        "risk": line.risk.code,
        "rate": f"{round_half_up(line.rate, RATE_PLACES).normalize(EXACT):f}",
        "steps": [_step_json(step) for step in line.steps],
    }
    if line.risk.in_money:
        found["rate_unit"] = str(line.risk.rate_unit)
    if line.risk.sum_currency:
        found["sum_currency"] = line.risk.sum_currency
    if (base := line.base.found) and base.figure is None:
        found["steps"][0]["allowed"] = _ranges_json(base.row.ranges)
        if reason := line.pricing.policy.covers[line.risk.code].base.reason:
            found["steps"][0]["reason"] = reason
    return found


def _step_json(step: Step) -> StepJson:
    found: StepJson = {"kind": str(step.kind), "name": show(step.title), "value": f"{step.value:f}"}
    if step.divisor:
        found["divisor"] = f"{step.divisor:f}"
    if step.clause:
        found["clause"] = show(step.clause)
    if step.found:
        found["table"], found["row"] = step.found.table.code, show(step.found)
    if item := step.coefficient:
        found["factor"] = item.factor.code
        if item.option and item.option.code:
            found["option"] = item.option.code
        found["allowed"] = _ranges_json(item.allowed)
        if item.choice.reason:
            found["reason"] = item.choice.reason
    return found


def _ranges_json(ranges: tuple[Range, ...]) -> list[list[str]]:
    return [[f"{low:f}", f"{high:f}"] for low, high in ranges]


def problem_json(rating: Rating, problem: Problem) -> ProblemJson:
    found: ProblemJson = {
        "code": str(problem.code),
        "field": problem.field,
        "message": show(problem.message),
    }
    if problem.insured is not None and (row := rating.application.insured[problem.insured].row):
        found["row"] = row
    return found
