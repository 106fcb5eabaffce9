"""Check that each rule names rows of its own version and can be met."""

from collections.abc import Iterator

from tariffs.catalogue.checks.common import (
    FieldProblems,
    TariffProblem,
    at_row,
    check_age,
    check_known,
    check_order,
    objects_have_no_age,
)
from tariffs.catalogue.checks.conditions import condition_errors
from tariffs.rating.book import AnswerRef, Band, RateBook, Ref, Rule, RuleKind
from tariffs.rating.text import message as _


def rule_problems(book: RateBook, rule: Rule, index: int) -> Iterator[TariffProblem]:
    return at_row("rule", "", index, _rule(book, rule))


def table_of(ref: Ref) -> str:
    """Return the table of the row that a reference names. It must not be a range of ages."""
    if ref.variant:
        return "variant"
    if ref.answer:
        return "question"
    return "risk" if ref.risk else "option" if ref.option else "factor"


def _rule(book: RateBook, rule: Rule) -> FieldProblems:
    yield from check_rule_ages(rule)
    if not rule.subject.ages:
        yield from _known(book, table_of(rule.subject), rule.subject)
    if not rule.targets:
        why = _("Give the rule a target: a risk, factor, option, variant, ages or an answer.")
        yield "target_risks", why
    for target in rule.targets:
        field = _target_field(target)
        yield from _ages(book, target.ages) if target.ages else _known(book, field, target)
        # Choosing an option is choosing its factor too.
        own_factor = target == Ref(factor=rule.subject.factor)
        if target == rule.subject or (own_factor and rule.kind is RuleKind.EXCLUDES):
            yield field, _("A rule cannot have its own subject as a target.")
    yield from _target_answers(book, rule)
    yield from _not_on(rule) if rule.kind is RuleKind.NOT_ON else _variants(rule)


def _target_field(target: Ref) -> str:
    if target.ages:
        return "target_age_to" if target.ages.low is None else "target_age_from"
    return "target_question" if target.answer else f"target_{table_of(target)}s"


def _known(book: RateBook, field: str, ref: Ref) -> FieldProblems:
    if ref.answer:
        return _answer(book, field, ref.answer)
    if ref.risk:
        return check_known(field, [ref.risk], book.risks)
    if ref.variant:
        return check_known(field, [ref.variant], book.variants)
    if ref.option and ref.factor in book.factors:
        return check_known(field, [ref.option], book.factors[ref.factor].options)
    return check_known(field, [ref.factor], book.factors)


def _answer(book: RateBook, field: str, named: AnswerRef) -> FieldProblems:
    if named.question not in book.questions:
        yield from check_known(field, [named.question], book.questions)
    elif (key := book.table_keys.get(named.question)) is None:
        why = _(
            "A rule cannot name a question whose answer is text or is repeated."
            " It can name a part of a repeated question."
        )
        yield field, why
    else:
        field = field.replace("question", "answer")
        if named.condition is None:
            yield field, _("Give the answers that the rule is about.")
        yield from ((field, why) for why in condition_errors(key, named.condition))


def _target_answers(book: RateBook, rule: Rule) -> FieldProblems:
    codes = [target.answer.question for target in rule.targets if target.answer]
    if len(codes) > 1:
        yield "target_question", _("A rule takes the answers to one question as a target.")
    is_part = any(book.questions[code].parent for code in codes if code in book.questions)
    if is_part and rule.kind in (RuleKind.NEEDS_ANY, RuleKind.NEEDS_ALL):
        why = _(
            "A rule cannot need a part of a repeated question, because any one set of answers"
            " would meet it. Exclude the answers that are not allowed instead."
        )
        yield "target_question", why


def check_rule_ages(rule: Rule) -> FieldProblems:
    """Refuse ages that a rule built in code can have but the database cannot store."""
    bands = [target.ages for target in rule.targets if target.ages]
    if rule.subject.ages or len(bands) > 1 or not all(map(_is_whole_years, bands)):
        why = _(
            "A rule takes one range of ages, as a target, in whole years with its ends included."
        )
        yield "target_age_from", why


def _is_whole_years(ages: Band) -> bool:
    ends = [(ages.low, ages.low_included), (ages.high, ages.high_included)]
    given = [included and age == int(age) for age, included in ends if age is not None]
    return bool(given) and all(given)


def _ages(book: RateBook, ages: Band) -> FieldProblems:
    if book.insures_objects:
        yield _target_field(Ref(ages=ages)), objects_have_no_age()
    yield from check_age("target_age_from", ages.low)
    yield from check_age("target_age_to", ages.high)
    yield from check_order("target_age_to", ages.low, ages.high)


def _not_on(rule: Rule) -> FieldProblems:
    if not rule.subject.factor:
        yield "kind", _("“Does not apply to” takes a factor or an option as its subject.")
    for field in dict.fromkeys(_target_field(ref) for ref in rule.targets if not ref.risk):
        yield field, _("“Does not apply to” takes only risks as its targets.")


def _variants(rule: Rule) -> FieldProblems:
    variants = [target for target in rule.targets if target.variant]
    if rule.subject.variant and variants:
        yield (
            "target_variants",
            _("A person has one variant, so it cannot need or exclude another."),
        )
    elif rule.kind is RuleKind.NEEDS_ALL and len(variants) > 1:
        yield "target_variants", _("A person has one variant. For several, choose “needs any of”.")
