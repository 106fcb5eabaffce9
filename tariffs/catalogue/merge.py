"""A three-way merge of rate books, without using the database."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from tariffs.rating.book import Factor, RateBook, Ref, Risk
from tariffs.rating.text import Name

_ABSENT: Any = object()
# The tables whose rows have no code, and what identifies a row in each.
_KEYS: dict[str, Callable[[Any], Hashable]] = {
    "rates": lambda rate: (frozenset(rate.variants), rate.sex, rate.age_from, rate.age_to),
    "rules": lambda rule: (rule.subject, rule.kind, frozenset(rule.targets)),
}


def merge(base: RateBook, edited: RateBook, corrected: RateBook) -> RateBook:
    """Return `edited` with the changes that lead from `base` to `corrected`.

    A value that both have changed stays as edited. Nothing that has a code is removed, because
    applications name it. A change that refers to something deleted from `edited` is left out.
    """
    book: RateBook = _merge(base, edited, corrected)
    risks = {
        code: _usable_rates(book, risk)
        for code, risk in book.risks.items()
        if risk.section in book.sections
    }
    factors = {
        code: _limited_to(frozenset(risks), factor)
        for code, factor in book.factors.items()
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
        if is_dataclass(base):
            names = (field.name for field in fields(base))
            values = {name: _merge_field(name, base, edited, corrected) for name in names}
            return replace(edited, **values)
    return corrected if _same(base, edited) else edited


def _merge_field(name: str, *owners: object) -> Any:
    values = [getattr(owner, name) for owner in owners]
    if key := _KEYS.get(name):
        tables = ({key(row): row for row in rows} for rows in values)
        return tuple(_merge_rows(*tables).values())
    return _merge(*values)


def _merge_rows(*tables: Mapping[Any, Any]) -> dict[Any, Any]:
    _base, edited, corrected = tables
    rows = {
        key: _merge(*(table.get(key, _ABSENT) for table in tables))
        for key in {**edited, **corrected}
    }
    return {key: row for key, row in rows.items() if row is not _ABSENT}


def _same(first: object, second: object) -> bool:
    """Compare figures with their digits, because the audit distinguishes 0.30 from 0.3."""
    return first == second and (isinstance(first, frozenset) or repr(first) == repr(second))


def _usable_rates(book: RateBook, risk: Risk) -> Risk:
    rates = (rate for rate in risk.rates if set(rate.variants) <= book.variants.keys())
    return replace(risk, rates=tuple(rates))


def _limited_to(risks: frozenset[str], factor: Factor) -> Factor:
    applicable = frozenset(filter(factor.applies_to, risks))
    options = {
        code: replace(option, proposed_risks=option.proposed_risks & applicable)
        for code, option in factor.options.items()
    }
    return replace(factor, risks=factor.risks & risks, options=options)


def _exists(book: RateBook, ref: Ref) -> bool:
    if ref.factor:
        factor = book.factors.get(ref.factor)
        return factor is not None and (not ref.option or ref.option in factor.options)
    return ref.risk in book.risks or ref.variant in book.variants or ref.ages is not None
