"""Find what no quote can have, because the rules about it contradict each other.

Everything that holds for one insured entry is written as a clause: "not this, or else one of
those". Each risk, factor, variant and answer is then supposed present, and the consequences are
followed in both directions. Only what follows for certain is used, so no report is false.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from tariffs.catalogue.checks.common import TariffProblem, unfinished, warning
from tariffs.rating.book import Band, Factor, NoRow, RateBook, Ref, RuleKind
from tariffs.rating.conditions import Condition, Fact
from tariffs.rating.plans import is_compulsory
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.rules import describe, named
from tariffs.rating.tables import overlap
from tariffs.rating.text import Message, joined
from tariffs.rating.text import message as _

_NEEDS = (RuleKind.NEEDS_ANY, RuleKind.NEEDS_ALL)

# Something that a rule can name, and whether the insured entry has it.
Literal = tuple[Ref, bool]


class Reason(NamedTuple):
    text: Message
    # The index of the rule, if the reason is a rule.
    rule: int | None = None


class Clause(NamedTuple):
    """At least one of the literals holds. There is no reason if that goes without saying."""

    literals: tuple[Literal, ...]
    reason: Reason | None = None


def contradictions(book: RateBook) -> Iterator[TariffProblem]:
    """Yield a problem for each contradiction, or a warning if it only leaves something unused."""
    by_rules = list(_rule_clauses(book))
    refs = list(dict.fromkeys(ref for clause in by_rules for ref, _has in clause.literals))
    if not refs:
        return
    clauses = defaultdict(list)
    for clause in (*by_rules, *_structure(book), *_options(book, refs), *_values(book, refs)):
        for literal in clause.literals:
            clauses[literal].append(clause)
    needy = {rule.subject for rule in book.rules if rule.kind in _NEEDS and not rule.advisory}
    supposed = [*(Ref(risk=code) for code in book.risks), *(ref for ref in refs if not ref.ages)]
    found = [(ref, steps) for ref in dict.fromkeys(supposed) if (steps := _conflict(clauses, ref))]
    # A rule that leads into a contradiction is not another one.
    found.sort(key=lambda item: (not (item[0].risk or item[0] in needy), len(item[1])))
    reported: list[set[int]] = []
    for ref, reasons in found:
        rules = {reason.rule for reason in reasons if reason.rule is not None}
        if rules and not any(earlier <= rules for earlier in reported):
            reported.append(rules)
            why = _(
                "No quote can have “%(what)s”, because these contradict each other. %(reasons)s",
                what=named(book, ref),
                reasons=joined((reason.text for reason in reasons), " "),
            )
            report = unfinished if ref.risk or ref in needy else warning
            yield report("rule", "", why, max(rules))


def always_applies(book: RateBook, factor: Factor) -> bool:
    """Return whether every priced line of the factor's risks has the factor."""
    if factor.table:
        return factor.no_row is NoRow.REFUSED
    return all(is_compulsory(factor, currency) for currency in book.currencies)


def _needs(subject: Ref, targets: Iterable[Ref], reason: Reason | None = None) -> Clause:
    return Clause(tuple(dict.fromkeys([(subject, False), *((t, True) for t in targets)])), reason)


def _excludes(one: Ref, other: Ref, reason: Reason | None = None) -> Clause:
    return Clause(tuple(dict.fromkeys([(one, False), (other, False)])), reason)


def _rule_clauses(book: RateBook) -> Iterator[Clause]:
    for index, rule in enumerate(book.rules):
        if rule.advisory:
            continue
        if rule.kind is RuleKind.NEEDS_ANY:
            yield _needs(rule.subject, rule.targets, Reason(describe(book, rule), index))
            continue
        for target in rule.targets:
            reason = Reason(describe(book, rule, [target]), index)
            if rule.kind is RuleKind.NEEDS_ALL:
                yield _needs(rule.subject, [target], reason)
            elif rule.kind is RuleKind.EXCLUDES:
                yield _excludes(rule.subject, target, reason)
            elif _is_unavoidable(book, rule.subject, target.risk):
                text = joined([_compulsory(book.factors[rule.subject.factor]), reason.text], " ")
                yield _excludes(target, target, Reason(text, index))


def _is_unavoidable(book: RateBook, ref: Ref, risk: str) -> bool:
    factor = book.factors[ref.factor]
    is_whole = not ref.option or len(factor.options) == 1
    return is_whole and factor.applies_to(risk) and always_applies(book, factor)


def _compulsory(factor: Factor) -> Message:
    return _("“%(factor)s” must be set for every risk it applies to.", factor=factor)


def _structure(book: RateBook) -> Iterator[Clause]:
    for code, factor in book.factors.items():
        risks = [Ref(risk=risk) for risk in book.risks if factor.applies_to(risk)]
        if always_applies(book, factor):
            reason = Reason(_compulsory(factor))
            yield from (_needs(risk, [Ref(factor=code)], reason) for risk in risks)
        if factor.risks:
            names = tuple(named(book, risk) for risk in risks)
            why = _("“%(factor)s” applies only to: %(risks)s.", factor=factor, risks=names)
            yield _needs(Ref(factor=code), risks, Reason(why))
    for one, other in combinations(book.variants, 2):
        yield _excludes(
            Ref(variant=one), Ref(variant=other), Reason(_("A policy has one variant."))
        )
    for code, risk in book.risks.items():
        sold = [v for v in book.variants if risk.table or variant_rates(risk, v)]
        if sold:
            variants = tuple(book.variants[variant] for variant in sold)
            why = _("“%(risk)s” is sold only under: %(variants)s.", risk=risk, variants=variants)
            yield _needs(Ref(risk=code), (Ref(variant=variant) for variant in sold), Reason(why))


def _options(book: RateBook, refs: list[Ref]) -> Iterator[Clause]:
    """An option goes with its factor. Two options can go together, each on its own risk."""
    for ref in (ref for ref in refs if ref.option):
        yield _needs(ref, [Ref(factor=ref.factor)])
    for code in dict.fromkeys(ref.factor for ref in refs if ref.option):
        options = (Ref(factor=code, option=option) for option in book.factors[code].options)
        yield _needs(Ref(factor=code), options)


def _values(book: RateBook, refs: list[Ref]) -> Iterator[Clause]:
    """Relate the ages, and the answers to one question, that different rules name."""
    by_key: dict[str, list[tuple[Ref, Condition]]] = defaultdict(list)
    for ref in refs:
        if ref.answer or ref.ages:
            key, condition = ref.answer or (Fact.AGE, ref.ages)
            by_key[key].append((ref, condition))
    for key, conditions in by_key.items():
        # The sets of answers to a repeated question can each give another answer.
        is_single = key == Fact.AGE or not book.questions[key].parent
        for (one, inner), (other, outer) in permutations(conditions, 2):
            if _is_within(inner, outer):
                yield _needs(one, [other])
            elif is_single and not overlap(inner, outer):
                yield _excludes(one, other)


def _is_within(inner: Condition, outer: Condition) -> bool:
    if isinstance(inner, Band) and isinstance(outer, Band):
        return outer.start <= inner.start and inner.end <= outer.end
    return isinstance(inner, frozenset) and isinstance(outer, frozenset) and inner <= outer


def _conflict(clauses: dict[Literal, list[Clause]], supposed: Ref) -> list[Reason]:
    """Return why an insured entry cannot have `supposed`, or nothing if no reason is found."""
    causes: dict[Literal, Clause] = {(supposed, True): Clause(())}
    queue = deque(causes)
    while queue:
        ref, has = queue.popleft()
        for clause in clauses.get((ref, not has), ()):
            left = [(r, h) for r, h in clause.literals if (r, not h) not in causes]
            if not left:
                return _reasons(causes, clause)
            if len(left) == 1 and left[0] not in causes:
                causes[left[0]] = clause
                queue.append(left[0])
    return []


def _reasons(causes: dict[Literal, Clause], broken: Clause) -> list[Reason]:
    """Return the reasons that lead to a broken clause, in the order in which they were met."""
    used = {(ref, not has) for ref, has in broken.literals}
    steps = [broken]
    for literal, cause in reversed(causes.items()):
        if literal in used:
            steps.append(cause)
            used.update((ref, not has) for ref, has in cause.literals)
    reasons = {repr(step.reason): step.reason for step in reversed(steps) if step.reason}
    return list(reasons.values())
