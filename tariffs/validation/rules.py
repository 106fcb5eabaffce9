"""Rules: each names rows of its own version, and can be met."""

from collections.abc import Iterator

from tariffs.rating.book import RateBook, Ref, Rule, RuleKind
from tariffs.rating.text import message as _
from tariffs.validation.fault import Fault, Flaws, known, placed


def rule_faults(book: RateBook, rule: Rule, index: int) -> Iterator[Fault]:
    return placed("rule", "", index, _rule(book, rule))


def table_of(ref: Ref) -> str:
    return "risk" if ref.risk else "option" if ref.option else "factor"


def _rule(book: RateBook, rule: Rule) -> Flaws:
    yield from _known(book, table_of(rule.subject), rule.subject)
    if not rule.targets:
        yield "target_risks", _("Choose at least one risk, factor or option as the target.")
    for target in rule.targets:
        field = f"target_{table_of(target)}s"
        yield from _known(book, field, target)
        # Choosing an option is choosing its factor too.
        own_factor = target == Ref(factor=rule.subject.factor)
        if target == rule.subject or (own_factor and rule.kind is RuleKind.EXCLUDES):
            yield field, _("A rule cannot have its own subject as a target.")


def _known(book: RateBook, field: str, ref: Ref) -> Flaws:
    if ref.risk:
        return known(field, [ref.risk], book.risks)
    if ref.option and ref.factor in book.factors:
        return known(field, [ref.option], book.factors[ref.factor].options)
    return known(field, [ref.factor], book.factors)
