"""Find and rename what tables, rules and test quotes refer to by code.

They name these inside text, which no foreign key protects.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from tariffs.formats.notation import dump_condition, load_condition
from tariffs.models import (
    Factor,
    FormulaInput,
    Option,
    Question,
    RateTable,
    Risk,
    Rule,
    TariffVersion,
)
from tariffs.rating.conditions import Fact

# New codes by the old ones.
Renamed = Mapping[str, str]


def tables_reading(version: TariffVersion, key: str) -> list[RateTable]:
    return [table for table in version.tables.defer("rows") if key in table.keys]


def users_of_question(question: Question) -> list[RateTable | Rule]:
    """Return the tables and the rules that read the question."""
    rules = (rule for rule, _field in _rule_answers(question.version, question.code))
    return [*tables_reading(question.version, question.code), *dict.fromkeys(rules)]


def users_of_values(version: TariffVersion, key: str) -> dict[str, list[RateTable | Rule]]:
    """Return the tables and the rules that name each value of a key, by the value's code."""
    written: dict[RateTable | Rule, set[str]] = defaultdict(set)
    for table in tables_reading(version, key):
        place = table.keys.index(key)
        written[table].update(row[place] for row in table.rows)
    for rule, field in _rule_answers(version, key):
        written[rule].add(getattr(rule, field))
    users = defaultdict(list)
    for user, texts in written.items():
        conditions = map(load_condition, texts)
        for code in {code for item in conditions if isinstance(item, frozenset) for code in item}:
            users[code].append(user)
    return dict(users)


def rename_question(question: Question, old: str) -> None:
    """Give a saved question's new code to its parts, and to everything that had the old one."""
    version, renamed = question.version, {old: question.code}
    for part in version.questions.all():
        if part.parent_code == old:
            renamed[part.code] = f"{question.code}.{part.key}"
            part.code = renamed[part.code]
            part.save()
    for table in version.tables.defer("rows"):
        if renamed.keys() & table.keys:
            table.keys = [renamed.get(key, key) for key in table.keys]
            table.save()

    def rename(application: Any) -> None:
        for answers, key in _answers_to(application, old):
            answers[question.key] = answers.pop(key)

    _edit_tests(version, rename)


def rename_values(version: TariffVersion, key: str, renamed: Renamed) -> None:
    """Rename a question's listed answers, or the variants, wherever they are used."""
    if not renamed:
        return

    @cache
    def reworded(text: str) -> str:
        condition = load_condition(text)
        if not isinstance(condition, frozenset):
            return text
        return dump_condition(frozenset(renamed.get(code, code) for code in condition))

    for table in tables_reading(version, key):
        at = table.keys.index(key)
        rows = [[*row[:at], reworded(row[at]), *row[at + 1 :]] for row in table.rows]
        if rows != table.rows:
            table.rows = rows
            table.save()
    for rule, field in _rule_answers(version, key):
        if (text := reworded(getattr(rule, field))) != getattr(rule, field):
            setattr(rule, field, text)
            rule.save()

    def rename(application: Any) -> None:
        places = (
            [(application, "variant")] if key == Fact.VARIANT else _answers_to(application, key)
        )
        for holder, name in places:
            _recode(holder, name, renamed)

    _edit_tests(version, rename)


def rename_in_tests(version: TariffVersion, old_codes: Mapping[Any, str]) -> None:
    """Give the test quotes the new codes of saved risks, factors, options and formula inputs."""

    def renamed(model: Any, factor: object = None) -> dict[str, str]:
        return {
            old: row.code
            for row, old in old_codes.items()
            if isinstance(row, model) and (factor is None or row.factor.code == factor)
        }

    risks, factors = renamed(Risk), renamed(Factor)

    def rename(application: Any) -> None:
        for cover in _objects(application, "covers"):
            _recode(cover, "risk", risks)
        for owner in _owners(application):
            _recode(owner, "sums", risks)
            for choice in _objects(owner, "factors"):
                _recode(choice, "risks", risks)
                _recode(choice, "code", factors)
                _recode(choice, "option", renamed(Option, choice.get("code", "")))
                _recode(choice, "inputs", renamed(FormulaInput, choice.get("code", "")))

    if any(isinstance(row, Risk | Factor | Option | FormulaInput) for row in old_codes):
        _edit_tests(version, rename)


def _recode(holder: dict[str, Any], key: str, renamed: Renamed) -> None:
    """Rename a code, each code of a list, or each key of an object."""
    match holder.get(key):
        case str(code):
            holder[key] = renamed.get(code, code)
        case list(codes):
            holder[key] = [renamed.get(str(code), code) for code in codes]
        case dict(by_code):
            holder[key] = {renamed.get(code, code): value for code, value in by_code.items()}


def _rule_answers(version: TariffVersion, question: str) -> Iterator[tuple[Rule, str]]:
    """Yield each rule that names the question, with the field that holds the answer."""
    for prefix in ("", "target_"):
        for rule in version.rules.filter(**{f"{prefix}question__code": question}):
            yield rule, f"{prefix}answer"


def _answers_to(application: Any, code: str) -> list[tuple[dict[str, Any], str]]:
    """Return each object of an application's JSON that answers the question, with its key."""
    parent, _point, key = code.rpartition(".")
    holders = [answers for owner in _owners(application) for answers in _objects(owner, "answers")]
    if parent:
        holders = [each for answers in holders for each in _objects(answers, parent)]
    return [(answers, key) for answers in holders if key in answers]


def _owners(application: Any) -> list[dict[str, Any]]:
    return [application, *_objects(application, "groups"), *_objects(application, "insured")]


def _objects(owner: dict[str, Any], key: str) -> list[dict[str, Any]]:
    value = owner.get(key)
    return [item for item in (value if isinstance(value, list) else [value]) if type(item) is dict]


def _edit_tests(version: TariffVersion, edit: Callable[[Any], None]) -> None:
    for test in version.tests.all():
        try:
            # An application takes a decimal as text too, and so it keeps its digits.
            application = json.loads(test.application, parse_float=str)
        except ValueError:
            continue
        if isinstance(application, dict):
            before = repr(application)
            edit(application)
            if repr(application) != before:
                test.application = json.dumps(application, ensure_ascii=False)
                test.save()
