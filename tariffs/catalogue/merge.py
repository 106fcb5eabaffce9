"""A three-way merge of rate books, without using the database."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass, replace
from itertools import islice, starmap
from typing import Any, TypeVar

from tariffs.rating.book import Factor, RateBook, Ref, Risk, TariffTest
from tariffs.rating.conditions import Condition, TableKey
from tariffs.rating.questions import Question
from tariffs.rating.tables import RateTable, TableRow
from tariffs.rating.text import Name

Reader = TypeVar("Reader", Risk, Factor)

_ABSENT: Any = object()
# The tables whose rows have no code, and what identifies a row in each.
_KEYS: dict[str, Callable[[Any], Hashable]] = {
    "rates": lambda rate: (frozenset(rate.variants), rate.sex, rate.age_from, rate.age_to),
    "rules": lambda rule: (rule.subject, rule.kind, frozenset(rule.targets)),
    "tests": lambda test: test.name,
}
# The fields that say what a row's figures mean, and the field that holds the figures.
_MEANINGS: dict[type, tuple[tuple[str, ...], str]] = {
    Risk: (("rate_unit", "table"), "rates"),
    RateTable: (("keys",), "rows"),
}


def merge(base: RateBook, edited: RateBook, corrected: RateBook) -> RateBook:
    """Return `edited` with the changes that lead from `base` to `corrected`.

    A value that both have changed stays as edited. Nothing that has a code is removed, because
    applications name it. A change that refers to something deleted from `edited` is left out.
    """
    book: RateBook = _merge(base, edited, corrected)
    risks = {code: risk for code, risk in book.risks.items() if risk.section in book.sections}
    book = replace(book, questions=_usable_questions(book, frozenset(risks)))
    tables = {
        code: _usable_rows(book, table)
        for code, table in book.tables.items()
        if book.table_keys.keys() >= set(table.keys)
    }
    # A table that the correction can no longer supply stays as edited, as does whatever uses it.
    book = replace(book, tables={**edited.tables, **tables})
    risks = {
        code: _usable_rates(book, risk)
        for code, risk in _with_tables(book, risks, edited.risks).items()
    }
    factors = {
        code: _limited_to(book, frozenset(risks), factor)
        for code, factor in _with_tables(book, book.factors, edited.factors).items()
        # An empty list would mean every risk.
        if any(map(factor.applies_to, risks))
    }
    book = replace(book, risks=risks, factors=factors)
    rules = (
        replace(rule, targets=tuple(ref for ref in rule.targets if _exists(book, ref)))
        for rule in book.rules
        if _exists(book, rule.subject)
    )
    return replace(book, rules=tuple(rule for rule in rules if rule.targets))


def _merge(base: Any, edited: Any, corrected: Any) -> Any:
    if type(base) is type(edited) is type(corrected):
        if isinstance(base, Name):
            return Name(*map(_merge, base, edited, corrected))
        if isinstance(base, Mapping):
            return _merge_rows(base, edited, {**base, **corrected})
        if is_dataclass(base) and not isinstance(base, TariffTest):
            names = [field.name for field in fields(base)]
            kept = _inseparable(base, edited, corrected)
            values = {n: _merge_field(n, base, edited, corrected) for n in names if n not in kept}
            return replace(edited, **values)
    return corrected if _same(base, edited) else edited


def _inseparable(base: Any, edited: Any, corrected: Any) -> tuple[str, ...]:
    """Return the fields that stay as edited, because the two sides' figures mean different things.

    A percent must not end up in a risk that is priced in money, nor a row under other keys.
    """
    meaning, figures = _MEANINGS.get(type(base), ((), ""))

    def differ(one: Any, other: Any, names: tuple[str, ...]) -> bool:
        return not all(_same(getattr(one, name), getattr(other, name)) for name in names)

    together = (*meaning, figures)
    return together if differ(edited, corrected, meaning) and differ(base, edited, together) else ()


def _merge_field(name: str, *owners: object) -> Any:
    values = [getattr(owner, name) for owner in owners]
    if key := _KEYS.get(name):
        tables = ({key(row): row for row in rows} for rows in values)
        return tuple(_merge_rows(*tables).values())
    if name == "rows":
        return _merge_cells(*values)
    return _merge(*values)


def _merge_cells(*sides: tuple[TableRow, ...]) -> tuple[TableRow, ...]:
    """Merge a table figure by figure. If the result would overlap, the table stays as edited."""
    base, edited, corrected = sides
    if base == edited and _same([row.ranges for row in base], [row.ranges for row in edited]):
        return corrected
    rows = tuple(starmap(TableRow, _merge_rows(*map(dict, sides)).items()))
    merged = RateTable("", Name(), (), rows)
    overlaps = any(
        next(islice(merged.meeting(row.conditions), 1, None), None) is not None for row in rows
    )
    return edited if overlaps else rows


def _merge_rows(*tables: Mapping[Any, Any]) -> dict[Any, Any]:
    _base, edited, corrected = tables
    rows = {
        key: _merge(*(table.get(key, _ABSENT) for table in tables))
        for key in {**edited, **corrected}
    }
    return {key: row for key, row in rows.items() if row is not _ABSENT}


def _same(first: object, second: object) -> bool:
    """Compare figures with their digits, because the audit distinguishes 0.30 from 0.3."""
    return first == second and (isinstance(first, frozenset | Ref) or repr(first) == repr(second))


def _usable_questions(book: RateBook, risks: frozenset[str]) -> dict[str, Question]:
    asked = {
        code: replace(question, risks=question.risks & risks)
        for code, question in book.questions.items()
        if any(map(question.applies_to, risks))
    }
    return {
        code: question for code, question in asked.items() if (question.parent or code) in asked
    }


def _usable_rows(book: RateBook, table: RateTable) -> RateTable:
    keys = [book.table_keys[code] for code in table.keys]
    rows = (TableRow(tuple(map(_known, keys, row.conditions)), row.ranges) for row in table.rows)
    return replace(table, rows=tuple(row for row in rows if frozenset() not in row.conditions))


def _known(key: TableKey, condition: Condition) -> Condition:
    """Return the condition without the answers that no longer exist."""
    return condition.intersection(key.values) if isinstance(condition, frozenset) else condition


def _with_tables(
    book: RateBook, merged: Mapping[str, Reader], edited: Mapping[str, Reader]
) -> dict[str, Reader]:
    """Return the risks or factors. One whose table is missing stays as edited, or is left out."""
    found = {
        code: item if not item.table or item.table in book.tables else edited.get(code)
        for code, item in merged.items()
    }
    return {code: item for code, item in found.items() if item}


def _usable_rates(book: RateBook, risk: Risk) -> Risk:
    rates = (rate for rate in risk.rates if set(rate.variants) <= book.variants.keys())
    return replace(risk, rates=tuple(rates))


def _limited_to(book: RateBook, risks: frozenset[str], factor: Factor) -> Factor:
    applicable = frozenset(filter(factor.applies_to, risks))
    asked = frozenset(book.questions)
    options = {
        code: replace(
            option,
            proposed_risks=option.proposed_risks & applicable,
            questions=option.questions & asked,
        )
        for code, option in factor.options.items()
    }
    factor_set = factor.factor_set if factor.factor_set in book.factor_sets else ""
    return replace(
        factor,
        risks=factor.risks & risks,
        options=options,
        factor_set=factor_set,
        questions=factor.questions & asked,
    )


def _exists(book: RateBook, ref: Ref) -> bool:
    if ref.answer:
        key = book.table_keys.get(ref.answer.question)
        return key is not None and _known(key, ref.answer.condition) == ref.answer.condition
    if ref.factor:
        factor = book.factors.get(ref.factor)
        return factor is not None and (not ref.option or ref.option in factor.options)
    return ref.risk in book.risks or ref.variant in book.variants or ref.ages is not None
