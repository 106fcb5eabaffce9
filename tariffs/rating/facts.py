"""What the answers and the tables mean for each insured entry.

An entry's `Findings` are its base rates and table rows, and the answers that rules name. Entries
with different answers often have the same findings, and then share a plan.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from tariffs.rating import persons
from tariffs.rating.answers import (
    Answer,
    Answers,
    BadAnswer,
    answer_field,
    answer_sets,
    unanswered,
)
from tariffs.rating.book import AnswerRef, Factor, Presence, RateBook, Ref
from tariffs.rating.conditions import Fact, exactly
from tariffs.rating.kinds import kind_of
from tariffs.rating.lookups import Lookup, TableReader
from tariffs.rating.policy_terms import PolicyTerms
from tariffs.rating.problems import Problem
from tariffs.rating.tables import FoundRow, overlap


class FactorRow(NamedTuple):
    """The row that a factor's table gives on some of an entry's lines. None if it has an error."""

    factor: str
    found: FoundRow | None
    risks: frozenset[str]


@dataclass(frozen=True)
class Findings:
    # The row of each risk whose base rate comes from a table.
    bases: tuple[tuple[str, FoundRow], ...] = ()
    rows: tuple[FactorRow, ...] = ()
    # Of the answers that rules name: those given, with their fields, and those not known.
    answered: tuple[tuple[Ref, str], ...] = ()
    unanswered: frozenset[Ref] = frozenset()
    problems: tuple[Problem, ...] = ()

    def __post_init__(self) -> None:
        # A long list hashes the same findings for every entry.
        vars(self)["_hash"] = hash(tuple(vars(self).values()))

    def __hash__(self) -> int:
        return int(vars(self)["_hash"])


NO_FINDINGS = Findings()


def needs_findings(book: RateBook) -> bool:
    """Return whether an answer or a table can change what the tariff does with an entry."""
    return bool(
        book.answer_refs
        or any(risk.table for risk in book.risks.values())
        or any(kind_of(factor).reads_table for factor in book.factors.values())
        or any(question.presence is not Presence.OPTIONAL for question in book.questions.values())
    )


class FactFinder:
    def __init__(self, policy: PolicyTerms, variant: str) -> None:
        self.policy, book = policy, policy.book
        covers = policy.covers
        self.risks = {
            code: TableReader(book, cover.risk, f"{cover.field}.risk")
            for code, cover in covers.items()
            if TableReader.can_read(book, cover.risk)
        }
        self.factors = [
            (factor, self._reader(factor), frozenset(filter(factor.applies_to, covers)))
            for factor in book.factors.values()
            if kind_of(factor).reads_table and any(map(factor.applies_to, covers))
        ]
        self.awaited = [q for q in book.questions.values() if q.presence is not Presence.OPTIONAL]
        self.named = book.answer_refs
        self.shared = _known({Fact.CURRENCY: policy.currency, Fact.VARIANT: variant or None})
        self.shared[Fact.HEAD_COUNT] = Decimal(policy.head_count)
        self.shared |= policy.term.facts if policy.term else {}
        readers = [*self.risks.values(), *(reader for _f, reader, _r in self.factors if reader)]
        self.keys = {key for reader in readers for key in reader.table.keys}
        self._known: dict[Findings, Findings] = {}

    def _reader(self, factor: Factor) -> TableReader | None:
        book = self.policy.book
        return TableReader(book, factor, "factors") if TableReader.can_read(book, factor) else None

    def findings(
        self, answers: Answers, sex: str, age: int | None, sums: Mapping[str, Decimal | None]
    ) -> Findings:
        """`sums` has each risk that the entry is covered for. An unknown sum is None."""
        book, facts = self.policy.book, {**answers, **self.shared}
        facts |= _known({Fact.SEX: sex or None, Fact.AGE: None if age is None else Decimal(age)})
        problems: list[Problem] = []

        def look_up(reader: TableReader | None, risk: str) -> Lookup:
            if reader is None:
                return Lookup(failed=True)
            facts[Fact.SUM_INSURED] = sums[risk] or BadAnswer.REFUSED
            lookup = reader.look_up(facts)
            problems.extend(lookup.problems)
            if lookup.found and Fact.AGE in reader.table.keys:
                problems.extend(persons.entry_age_warning(self.policy, reader.owner, "end"))
            return lookup

        bases = [(risk, look_up(r, risk).found) for risk, r in self.risks.items() if risk in sums]
        rows: dict[tuple[str, FoundRow | None], set[str]] = defaultdict(set)
        for factor, reader, risks in self.factors:
            covered = [risk for risk in sums if risk in risks]
            by_sum = reader and Fact.SUM_INSURED in reader.table.keys
            for alike in [[risk] for risk in covered] if by_sum else filter(None, [covered]):
                if (lookup := look_up(reader, alike[0])).found or lookup.failed:
                    rows[factor.code, lookup.found].update(alike)
        for question in self.awaited:
            if any(map(question.applies_to, sums)):
                problems += unanswered(book, question, answers)
        met = {ref: _is_met(named, answers) for ref, named in self.named.items()}
        found = Findings(
            tuple((risk, found) for risk, found in bases if found),
            tuple(FactorRow(*key, frozenset(risks)) for key, risks in rows.items()),
            tuple((ref, answer_field(book, self.named[ref].question)) for ref in met if met[ref]),
            frozenset(ref for ref in met if met[ref] is None),
            tuple(dict.fromkeys(problems)),
        )
        return self._known.setdefault(found, found)


def _known(facts: Mapping[Fact, Answer | None]) -> dict[str, Answer]:
    return {fact: value for fact, value in facts.items() if value is not None}


def _is_met(named: AnswerRef, answers: Answers) -> bool | None:
    """Return whether the answer that a rule names was given, or None if that is not known."""
    parent = named.question.rpartition(".")[0]
    if answers.get(parent or named.question) is BadAnswer.REFUSED:
        return False
    sets: Sequence[Answers] = answer_sets(answers, parent) or [answers]
    given = [exactly(each.get(named.question)) for each in sets]
    if any(value is not None and overlap(named.condition, value) for value in given):
        return True
    return None if None in given else False
