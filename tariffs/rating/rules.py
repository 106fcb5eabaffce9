"""A tariff's rules, checked against what one person is covered for."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from tariffs.rating.answers import answer_field, missing_answer
from tariffs.rating.book import RateBook, Ref, Rule, RuleKind
from tariffs.rating.problems import ANY_PERSON, Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

_ERRORS = {
    RuleKind.NEEDS_ANY: Code.REQUIRED,
    RuleKind.NEEDS_ALL: Code.REQUIRED,
    RuleKind.EXCLUDES: Code.CONFLICT,
    RuleKind.NOT_ON: Code.NOT_APPLICABLE,
}
_SENTENCES = {
    RuleKind.NEEDS_ANY: _("“%(subject)s” needs at least one of: %(targets)s."),
    RuleKind.NEEDS_ALL: _("“%(subject)s” also needs: %(targets)s."),
    RuleKind.EXCLUDES: _("“%(subject)s” cannot be combined with: %(targets)s."),
    RuleKind.NOT_ON: _("“%(subject)s” cannot be applied to: %(targets)s."),
}
_ADVICE = {
    RuleKind.NEEDS_ANY: _("“%(subject)s” is meant to go with at least one of: %(targets)s."),
    RuleKind.NEEDS_ALL: _("“%(subject)s” is meant to go with: %(targets)s."),
    RuleKind.EXCLUDES: _("“%(subject)s” is not meant to be combined with: %(targets)s."),
    RuleKind.NOT_ON: _("“%(subject)s” is not meant to be applied to: %(targets)s."),
}


def broken_rules(
    book: RateBook,
    present: Mapping[Ref, str],
    age: int | None = None,
    unanswered: Collection[Ref] = (),
) -> Iterator[Problem]:
    """Yield an error for each rule that the person breaks, or a warning if the rule is advisory.

    `present` maps the person's variant, risks, factors, options and answers to their fields. A
    reference with both a risk and a factor means that the factor is on that risk's line. If the
    outcome depends on an unknown age or answer, a rule asks for it and an advisory one is skipped.
    """
    for rule in book.rules:
        if rule.subject not in present and not (rule.subject.answer and rule.subject in unanswered):
            continue
        doubts = [ref for ref in rule.targets if (ref.ages and age is None) or ref in unanswered]
        broken_by = if_met = _broken_by(rule, present, age)
        if doubts:
            if_met = _broken_by(rule, {**present, **dict.fromkeys(doubts, "")}, age)
        if broken_by and if_met and rule.subject in present:
            yield _problem(book, rule, broken_by, present)
        elif (broken_by or if_met) and not rule.advisory:
            for ref in doubts if rule.subject in present else [rule.subject]:
                yield _needed(book, rule, ref)


def _needed(book: RateBook, rule: Rule, ref: Ref) -> Problem:
    if ref.answer:
        return missing_answer(book, ref.answer.question)
    why = _("“%(what)s” needs a date of birth or an age.", what=named(book, rule.subject))
    return Problem(Code.REQUIRED, f"{ANY_PERSON}.birth_date", why)


def _broken_by(rule: Rule, present: Mapping[Ref, str], age: int | None) -> list[Ref]:
    """Return the targets that break the rule by being present or missing."""

    def is_met(target: Ref) -> bool:
        if rule.kind is RuleKind.NOT_ON:
            return rule.subject._replace(risk=target.risk) in present
        if target.ages and age is not None:
            return target.ages.holds(Decimal(age))
        return target in present

    met = list(filter(is_met, rule.targets))
    if rule.kind in (RuleKind.EXCLUDES, RuleKind.NOT_ON):
        return met
    if rule.kind is RuleKind.NEEDS_ANY and met:
        return []
    return [target for target in rule.targets if target not in met]


def _problem(
    book: RateBook, rule: Rule, broken_by: list[Ref], present: Mapping[Ref, str]
) -> Problem:
    field, why = present[rule.subject], describe(book, rule, broken_by)
    if rule.kind is RuleKind.NOT_ON:
        # A factor can be chosen more than once, each time for other risks.
        field = present[rule.subject._replace(risk=broken_by[0].risk)]
    if rule.advisory:
        return Problem(Code.ADVISORY_RULE, field, why)
    if any(_is_personal(book, target) for target in broken_by):
        return Problem(_ERRORS[rule.kind], ANY_PERSON, why, rule.subject.risk, rule.subject.factor)
    return Problem(_ERRORS[rule.kind], field, why)


def _is_personal(book: RateBook, ref: Ref) -> bool:
    if ref.answer:
        return answer_field(book, ref.answer.question).startswith(ANY_PERSON)
    return ref.ages is not None


def describe(book: RateBook, rule: Rule, targets: Iterable[Ref] | None = None) -> Message:
    """Return the rule as a sentence, about all its targets or only the given ones."""
    refs = tuple(targets or rule.targets)
    values = {
        "subject": named(book, rule.subject),
        "targets": tuple(named(book, target) for target in refs),
    }
    needs = rule.kind in (RuleKind.NEEDS_ANY, RuleKind.NEEDS_ALL)
    if needs and all(ref.ages or ref.variant or ref.answer for ref in refs):
        if rule.advisory:
            return _("“%(subject)s” is meant only for: %(targets)s.", **values)
        return _("“%(subject)s” is allowed only for: %(targets)s.", **values)
    sentence = (_ADVICE if rule.advisory else _SENTENCES)[rule.kind]
    return sentence._replace(values=tuple(values.items()))


def named(book: RateBook, ref: Ref) -> object:
    """Return the name of a reference, for use in a message."""
    if ref.risk:
        return book.risks[ref.risk]
    if ref.variant:
        return _("variant: %(variant)s", variant=book.variants[ref.variant])
    if ref.ages:
        return _("age %(ages)s", ages=ref.ages)
    if ref.answer:
        code, condition = ref.answer
        key = book.table_keys.get(code)
        return _(
            "%(key)s: %(value)s", key=book.questions[code], value=key and key.describe(condition)
        )
    factor = book.factors[ref.factor]
    if not ref.option:
        return factor
    return _("%(factor)s: %(option)s", factor=factor, option=factor.options[ref.option])
