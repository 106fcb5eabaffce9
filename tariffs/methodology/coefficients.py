"""The tables of coefficients, additions, rules and currency corridors."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import Corridor, corridor
from tariffs.catalogue import labels
from tariffs.formats.display import show
from tariffs.methodology.outline import factors_in
from tariffs.models.choices import ADVISORY_RULE_KINDS, BAND_SOURCES, RULE_KINDS
from tariffs.rating.book import BandSource, Factor, Option, Presence, RateBook
from tariffs.rating.kinds import kind_of
from tariffs.rating.kinds.base import MethodologyPart
from tariffs.rating.rules import named


class Described(NamedTuple):
    factor: Factor
    notes: list[str]

    @property
    def sole(self) -> Option | None:
        """The factor's only option, if it needs no row of its own."""
        options = list(self.factor.options.values())
        plain = len(options) == 1 and not (options[0].code or options[0].name or options[0].band)
        return options[0] if plain else None

    @property
    def latex(self) -> str:
        """The formula in LaTeX. It holds only figures; a table beside it names the inputs."""
        summands = (
            rf"{item.weight:f} \cdot \frac{{x_{{{number}}}}}{{{item.divisor:f}}}"
            for number, item in enumerate(self.factor.inputs, 1)
        )
        return "K = " + " + ".join(summands)


class Coefficients:
    def __init__(self, book: RateBook) -> None:
        self.book = book
        self.tabled = self._in_part(MethodologyPart.COEFFICIENTS)
        self.formulas = self._in_part(MethodologyPart.FORMULAS)
        self.additions = self._in_part(MethodologyPart.ADDITIONS)
        self.currencies = self._in_part(MethodologyPart.CURRENCIES)
        ranges = [
            allowed
            for item in self.currencies
            for option in item.factor.options.values()
            for allowed in option.ranges
        ]
        self.has_currency_range = any(low != high for low, high in ranges)
        self.has_fixed_currency = any(low == high for low, high in ranges)
        self.has_advice = any(rule.advisory for rule in book.rules)

    @property
    def corridors(self) -> list[tuple[Option, Corridor]]:
        return [
            (option, corridor(option.statistics).rounded())
            for item in self.currencies
            for option in item.factor.options.values()
            if option.statistics
        ]

    @property
    def departing_corridors(self) -> list[tuple[Option, Corridor]]:
        """The currencies whose coefficients are not the corridor that their statistics give."""
        return [item for item in self.corridors if item[0].ranges != (item[1].coefficients,)]

    @property
    def sets(self) -> list[tuple[str, list[Factor]]]:
        """The rule of each set that has factors, and its factors."""
        return [
            (labels.set_note(factor_set), members)
            for code, factor_set in self.book.factor_sets.items()
            if (members := [f for f in self.book.factors.values() if f.factor_set == code])
        ]

    @property
    def rules(self) -> list[tuple[list[object], str, list[object]]]:
        """Subjects, kind and targets. Rules that differ only in subject share a row."""
        subjects = defaultdict(list)
        for rule in self.book.rules:
            kind = str((ADVISORY_RULE_KINDS if rule.advisory else RULE_KINDS)[rule.kind])
            subjects[kind, rule.targets].append(named(self.book, rule.subject))
        return [
            (names, kind, [named(self.book, ref) for ref in targets])
            for (kind, targets), names in subjects.items()
        ]

    def _in_part(self, part: MethodologyPart) -> list[Described]:
        factors = factors_in(self.book, part)
        return [Described(factor, list(self._notes(factor))) for factor in factors]

    def _notes(self, factor: Factor) -> Iterator[str]:
        kind = kind_of(factor)
        if kind.description:
            yield show(kind.description)
        if factor.table:
            yield labels.table_note(self.book, factor)
        if factor.risks:
            yield _("Risks: %(risks)s.") % {"risks": labels.scope(self.book, factor.risks)}
        presence = factor.presence if "presence" in kind.fields else None
        if presence is Presence.COMPULSORY:
            yield _("It must be applied.")
        elif presence is Presence.EXPECTED:
            yield _("It is applied as a rule.")
        if "band_source" in kind.fields and (source := _band_source(factor)):
            yield _("The band is set by: %(source)s.") % {"source": source}
        if factor.many:
            yield _("Several options may apply together, each once.")
        if factor.bounds:
            yield _("Their product must be within %(bounds)s.") % {"bounds": show(factor.bounds)}


def _band_source(factor: Factor) -> str:
    """Name the number that picks a band. Return "" if the factor's own name has to do."""
    named = ", ".join(map(show, filter(None, (factor.input_name, factor.input_unit))))
    if factor.band_source is BandSource.INPUT:
        return named if factor.input_name else ""
    if factor.band_source is BandSource.INPUT_OR_TERM:
        text = _("%(number)s or, if that is not stated, the term’s started months")
        return text % {"number": named if factor.input_name else show(factor)}
    return str(BAND_SOURCES[factor.band_source])
