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

RATE_PLACES = 12

Json = dict[str, Any]


class ProblemJson(TypedDict):
    code: str
    field: str
    message: str
    row: NotRequired[int]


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


class RateJson(TypedDict):
    risk: str
    rate: str
    steps: list[StepJson]


class LineJson(RateJson):
    insured: int
    premium: str
    sum_insured: str
    count: int


class RatingJson(TypedDict, total=False):
    """A rating has either `errors` or the other keys. Only the API sets `lines_omitted`."""

    errors: list[ProblemJson]
    premium: str
    currency: str
    warnings: list[ProblemJson]
    lines: list[LineJson]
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
    return {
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
    return {
        "risk": line.risk.code,
        "rate": f"{round_half_up(line.rate, RATE_PLACES).normalize(EXACT):f}",
        "steps": [_step_json(step) for step in line.steps],
    }


def _step_json(step: Step) -> StepJson:
    found: StepJson = {"kind": str(step.kind), "name": show(step.title), "value": f"{step.value:f}"}
    if step.divisor:
        found["divisor"] = f"{step.divisor:f}"
    if step.clause:
        found["clause"] = show(step.clause)
    if item := step.coefficient:
        found["factor"] = item.factor.code
        if item.option and item.option.code:
            found["option"] = item.option.code
        found["allowed"] = [[f"{low:f}", f"{high:f}"] for low, high in item.allowed]
        if item.choice.reason:
            found["reason"] = item.choice.reason
    return found


def problem_json(rating: Rating, problem: Problem) -> ProblemJson:
    found: ProblemJson = {
        "code": str(problem.code),
        "field": problem.field,
        "message": show(problem.message),
    }
    if problem.insured is not None and (row := rating.application.insured[problem.insured].row):
        found["row"] = row
    return found
