"""*Needs* and *excludes* rules, judged over what one person is covered for."""

from collections.abc import Iterable, Iterator, Mapping

from tariffs.rating.book import RateBook, Ref, Rule, RuleKind
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


def broken_rules(book: RateBook, present: Mapping[Ref, str]) -> Iterator[Problem]:
    """`present` maps each risk, factor and option that the person has to its field."""
    for rule in book.rules:
        if rule.subject not in present:
            continue
        found = [target for target in rule.targets if target in present]
        missing = [target for target in rule.targets if target not in present]
        field = present[rule.subject]
        if rule.kind is RuleKind.EXCLUDES and found:
            yield Problem(Code.CONFLICT, field, describe(book, rule, found))
        elif (rule.kind is RuleKind.NEEDS_ANY and not found) or (
            rule.kind is RuleKind.NEEDS_ALL and missing
        ):
            yield Problem(Code.REQUIRED, field, describe(book, rule, missing))


def describe(book: RateBook, rule: Rule, targets: Iterable[Ref] | None = None) -> Message:
    """The rule as a sentence, about all its targets or only the given ones."""
    values = {
        "subject": named(book, rule.subject),
        "targets": tuple(named(book, target) for target in targets or rule.targets),
    }
    match rule.kind:
        case RuleKind.EXCLUDES:
            return _("“%(subject)s” cannot be combined with: %(targets)s.", **values)
        case RuleKind.NEEDS_ANY:
            return _("“%(subject)s” needs at least one of: %(targets)s.", **values)
        case RuleKind.NEEDS_ALL:
            return _("“%(subject)s” also needs: %(targets)s.", **values)


def named(book: RateBook, ref: Ref) -> object:
    if ref.risk:
        return book.risks[ref.risk]
    factor = book.factors[ref.factor]
    if not ref.option:
        return factor
    return _("%(factor)s: %(option)s", factor=factor, option=factor.options[ref.option])
