"""Compare two rate books row by row, without using the database.

Tables and fields are named as in the models. Figures are compared with their digits, because the
audit tells 0.30 from 0.3.
"""

from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from typing import NamedTuple

from tariffs.catalogue.cells import Cells
from tariffs.catalogue.cells import move as move
from tariffs.catalogue.checks.suspicions import step_name
from tariffs.formats.notation import dump_condition
from tariffs.rating.book import SETTINGS, Factor, RateBook, Ref, Risk
from tariffs.rating.kinds import kind_of
from tariffs.rating.questions import ListedAnswer, Question
from tariffs.rating.rules import describe
from tariffs.rating.settings import SettingGroup
from tariffs.rating.text import Name
from tariffs.rating.text import message as _

_TABLES = (
    *("tariffversion", "section", "variant", "question", "listedanswer", "risk", "baserate"),
    *("ratetable", "factorset", "factor", "option", "formulainput", "rule", "termstep"),
    "tarifftest",
)
# What a version says to the underwriter, the client and the methodology's reader.
_TEXTS = {
    *("guidance", "definition", "client_name", "client_wording", "input_name", "input_unit"),
    *(
        name
        for name, setting in SETTINGS.items()
        if setting.group in (SettingGroup.OFFER, SettingGroup.METHODOLOGY)
    ),
}
# A change in these can at most make a version refuse a quote. It moves no premium.
_TABLES_WITHOUT_PRICES = {"section", "question", "listedanswer", "tarifftest"}
_FIELDS_WITHOUT_PRICES = {"insures", "is_liability", "proposed_risks", "questions", "rules_date"}


class RateKey(NamedTuple):
    risk: Risk
    variants: tuple[object, ...]
    sex: str
    age_from: int | None
    age_to: int | None


class AnswerKey(NamedTuple):
    question: Question
    answer: ListedAnswer


class BookRow(NamedTuple):
    """A row of a rate book, without its empty values. `key` identifies it across versions."""

    table: str
    key: object
    title: object
    values: dict[str, object]


class Difference(NamedTuple):
    field: str
    before: object
    after: object

    @property
    def percent(self) -> Decimal | None:
        """The change in a rate, in percent. It is None for any other field."""
        before, after = self.before, self.after
        if self.field == "rate" and isinstance(before, Decimal) and isinstance(after, Decimal):
            return move(before, after)
        return None

    @property
    def is_text(self) -> bool:
        """Whether this is guidance, or wording for a document. Names and clauses are not."""
        return self.field.removesuffix("_ru").removesuffix("_en") in _TEXTS


class Change(NamedTuple):
    # "+", "~" or "-": added, changed or removed.
    action: str
    table: str
    title: object
    differences: tuple[Difference, ...]


def compare(before: RateBook, after: RateBook) -> list[Change]:
    """Return the changes, table by table. Row order is ignored, as no price depends on it."""
    old, new = ({(row.table, row.key): row for row in rows(book)} for book in (before, after))
    changes = []
    for key, row in (old | new).items():
        was, now = (side[key].values if key in side else {} for side in (old, new))
        differences = tuple(
            Difference(field, was.get(field), now.get(field))
            for field in was | now
            if repr(was.get(field)) != repr(now.get(field))
        )
        action = "+" if key not in old else "-" if key not in new else "~"
        if differences or action != "~":
            changes.append(Change(action, row.table, row.title, differences))
    return sorted(changes, key=lambda change: _TABLES.index(change.table))


def same_prices(before: RateBook, after: RateBook) -> bool:
    """Return whether the books have the same figures, ranges and rules, whatever their texts."""
    return all(
        change.action == "~"
        and all(
            item.field.endswith(("_ru", "_en")) or item.field in _FIELDS_WITHOUT_PRICES
            for item in change.differences
        )
        for change in compare(before, after)
        if change.table not in _TABLES_WITHOUT_PRICES
    )


def rows(book: RateBook) -> Iterator[BookRow]:
    """Yield everything that an editor can set in a version."""
    settings = {name: getattr(book, name) for name in SETTINGS}
    # The order of the currencies is not compared.
    settings["currencies"] = tuple(sorted(book.currencies))
    yield _row("tariffversion", "", "", **settings)
    for code, section in book.sections.items():
        yield _row("section", code, section, name=section.name, client_name=section.client_name)
    for code, variant in book.variants.items():
        yield _row("variant", code, variant, name=variant.name)
    for question in book.questions.values():
        yield from _question_rows(question)
    for risk in book.risks.values():
        yield from _risk_rows(book, risk)
    for code, table in book.tables.items():
        cells = Cells(table, book.table_keys)
        keys = tuple(key.name for key in cells.keys) or None
        yield _row(
            "ratetable", code, table, name=table.name, keys=keys, clause=table.clause, rows=cells
        )
    for code, item in book.factor_sets.items():
        yield _row("factorset", code, item, name=item.name, pick=item.pick, clause=item.clause)
    for factor in book.factors.values():
        yield from _factor_rows(factor)
    for rule in book.rules:
        key = (_ref_key(rule.subject), rule.kind, tuple(sorted(map(_ref_key, rule.targets))))
        yield _row("rule", key, describe(book, rule), advisory=rule.advisory, clause=rule.clause)
    for step in book.term_scale:
        yield _row("termstep", (step.unit, step.up_to), step_name(step), percent=step.percent)
    for test in book.tests:
        # A workbook can change the line breaks.
        values = {"application": " ".join(test.application.split()), "error": test.error}
        yield _row("tarifftest", test.name, test.name, premium=test.premium, **values)


def _ref_key(ref: Ref) -> str:
    """Return a text that, unlike the `repr()` of a set, is the same in every process."""
    if ref.answer:
        return f"{ref.answer.question}={dump_condition(ref.answer.condition)}"
    return repr(ref)


def _question_rows(question: Question) -> Iterator[BookRow]:
    yield _row(
        "question",
        question.code,
        question,
        name=question.name,
        type=question.type,
        asked_of=None if question.parent else question.asked_of,
        presence=question.presence,
        printed=question.printed,
        risks=tuple(sorted(question.risks)) or _("every risk"),
        minimum=question.minimum,
        maximum=question.maximum,
        whole=question.whole or None,
        guidance=question.guidance,
    )
    for code, answer in question.listed.items():
        title = AnswerKey(question, answer)
        yield _row("listedanswer", (question.code, code), title, name=answer.name)


def _risk_rows(book: RateBook, risk: Risk) -> Iterator[BookRow]:
    yield _row(
        "risk",
        risk.code,
        risk,
        name=risk.name,
        label=risk.label,
        section=risk.section,
        basis=risk.basis,
        rate_unit=risk.rate_unit,
        table=risk.table,
        sums=risk.sums or None,
        sum_currency=risk.sum_currency,
        guidance=risk.guidance,
        client_name=risk.client_name,
        definition=risk.definition,
        is_liability=risk.is_liability or None,
    )
    for rate in risk.rates:
        whom = (rate.sex, rate.age_from, rate.age_to)
        yield _row(
            "baserate",
            (risk.code, tuple(sorted(rate.variants)), *whom),
            RateKey(risk, tuple(book.variants[code] for code in rate.variants), *whom),
            rate=rate.rate,
            clause=rate.clause,
            assumed_sex=rate.assumed_sex,
            assumed_age=rate.assumed_age,
            **(asdict(rate.derivation) if rate.derivation else {}),
        )


def _factor_rows(factor: Factor) -> Iterator[BookRow]:
    used = kind_of(factor).fields
    yield _row(
        "factor",
        factor.code,
        factor,
        name=factor.name,
        kind=factor.kind,
        risks=tuple(sorted(factor.risks)) or _("every risk"),
        presence=factor.presence,
        many=factor.many,
        bounds=factor.bounds,
        band_source=factor.band_source if "band_source" in used else None,
        formula_places=factor.formula_places if "formula_places" in used else None,
        table=factor.table,
        no_row=factor.no_row if "no_row" in used else None,
        pick=factor.pick if "pick" in used else None,
        factor_set=factor.factor_set,
        clause=factor.clause,
        guidance=factor.guidance,
        client_name=factor.client_name,
        client_wording=factor.client_wording,
        input_name=factor.input_name,
        input_unit=factor.input_unit,
        questions=tuple(sorted(factor.questions)) or None,
    )
    for code, option in factor.options.items():
        yield _row(
            "option",
            (factor.code, code),
            _("%(factor)s: %(option)s", factor=factor, option=option) if code else factor,
            allowed=option.ranges,
            band=option.band,
            proposed_risks=tuple(sorted(option.proposed_risks)) or None,
            name=option.name,
            clause=option.clause,
            guidance=option.guidance,
            client_wording=option.client_wording,
            questions=tuple(sorted(option.questions)) or None,
            **(asdict(option.statistics) if option.statistics else {}),
        )
    for item in factor.inputs:
        yield _row(
            "formulainput",
            (factor.code, item.code),
            _("%(factor)s: %(option)s", factor=factor, option=item.name),
            name=item.name,
            weight=item.weight,
            divisor=item.divisor,
            allowed=item.allowed,
        )


def _row(table: str, key: object, title: object, /, **given: object) -> BookRow:
    values: dict[str, object] = {}
    for field, value in given.items():
        if isinstance(value, Name):
            values |= {f"{field}_ru": value.ru, f"{field}_en": value.en}
        else:
            values[field] = value
    return BookRow(table, key, title, {k: v for k, v in values.items() if v not in (None, "")})
