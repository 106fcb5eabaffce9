"""Load a stored version as the engine's rate book."""

from collections import defaultdict
from dataclasses import fields, replace
from datetime import date
from typing import Any, TypeVar

from tariffs import models
from tariffs.actuarial.audit import flag_disputed
from tariffs.catalogue.checks.factors import check_statistics
from tariffs.catalogue.checks.risks import check_derivation
from tariffs.formats.notation import load_condition, load_rows
from tariffs.models import links
from tariffs.models.parts import Part
from tariffs.models.settings import COLUMNS, from_columns
from tariffs.rating import book
from tariffs.rating.kinds import KINDS
from tariffs.rating.questions import AskedOf, ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable

Figures = TypeVar("Figures", book.Derivation, book.RateStatistics)

_published: dict[tuple[object, ...], book.RateBook] = {}


def version_in_force(product: str, day: date) -> models.TariffVersion | None:
    return (
        models.TariffVersion.objects.published()
        .filter(product__code=product, effective_from__lte=day)
        .select_related("product")
        .order_by("effective_from", "published_at")
        .last()
    )


def first_version(product: str) -> models.TariffVersion | None:
    """Return the published version that comes into force first."""
    published = models.TariffVersion.objects.published().filter(product__code=product)
    return published.order_by("effective_from").first()


def book_for(version: models.TariffVersion) -> book.RateBook:
    """Return the version's rate book. It is cached in each process if the version is published."""
    if not version.is_published:
        return _audited(stored_book(version))
    key = (version.pk, version.published_at, version.product.name)
    if key not in _published:
        _published[key] = _audited(stored_book(version))
    return _published[key]


def _audited(stored: book.RateBook) -> book.RateBook:
    """Flag disputed rates, and omit unusable statistics, on which no price depends."""

    def usable_rate(rate: book.BaseRate) -> book.BaseRate:
        unusable = rate.derivation and any(check_derivation(rate.derivation))
        return replace(rate, derivation=None) if unusable else rate

    def usable_option(option: book.Option) -> book.Option:
        unusable = option.statistics and any(check_statistics(option.statistics))
        return replace(option, statistics=None) if unusable else option

    risks = {
        code: replace(risk, rates=tuple(map(usable_rate, risk.rates)))
        for code, risk in stored.risks.items()
    }
    factors = {
        code: replace(factor, options={k: usable_option(v) for k, v in factor.options.items()})
        for code, factor in stored.factors.items()
    }
    return flag_disputed(replace(stored, risks=risks, factors=factors))


class _Links:
    """What a version's rows are linked to. This is several times quicker than prefetching."""

    def __init__(self, version: models.TariffVersion) -> None:
        self._version = version
        self._read: dict[type[links.Link], dict[int, list[Any]]] = {}

    def codes(self, link: type[links.Link], owner: Part) -> list[str]:
        return [code for (code,) in self._targets(link, owner, "code")]

    def rule_targets(self, rule: models.Rule) -> list[book.Ref]:
        options = self._targets(links.RuleOption, rule, "factor__code", "code")
        return [
            *(book.Ref(risk=code) for code in self.codes(links.RuleRisk, rule)),
            *(book.Ref(factor=code) for code in self.codes(links.RuleFactor, rule)),
            *(book.Ref(factor=factor, option=code) for factor, code in options),
            *(book.Ref(variant=code) for code in self.codes(links.RuleVariant, rule)),
        ]

    def _targets(self, link: type[links.Link], owner: Part, *columns: str) -> list[Any]:
        """Return these columns of the owner's targets, in order. Each table is read once."""
        if link not in self._read:
            rows = link.objects.filter(**{link.version_path(): self._version.pk})
            rows = rows.order_by(f"{link.target}__position", f"{link.target}_id")
            paths = (f"{link.target}__{column}" for column in columns)
            self._read[link] = defaultdict(list)
            for key, *values in rows.values_list(link.owner, *paths):
                self._read[link][key].append(values)
        return self._read[link][owner.pk]


def stored_book(version: models.TariffVersion) -> book.RateBook:
    """Return the version as entered, errors included. Use it for checks, not for pricing."""
    # The other rows refer to tables by key, so that a large table is read only once.
    tables = {row.pk: table_of_row(row) for row in version.tables.all()}
    linked = _Links(version)
    questions = version.questions.prefetch_related("listed", "risks")
    risks = version.risks.select_related("section").prefetch_related("rates")
    factors = version.factors.select_related("factor_set").prefetch_related("options", "inputs")
    rules = version.rules.select_related(
        "risk", "factor", "option__factor", "variant", "question", "target_question"
    )
    return book.RateBook(
        product=version.product.code,
        name=version.product.name,
        version=version.number,
        effective_from=version.effective_from,
        sections={
            row.code: book.Section(row.code, row.name, row.client_name)
            for row in version.sections.all()
        },
        variants={row.code: book.Variant(row.code, row.name) for row in version.variants.all()},
        risks={row.code: _risk(row, tables, linked) for row in risks},
        factors={row.code: _factor(row, tables, linked) for row in factors},
        rules=tuple(_rule(row, linked) for row in rules),
        term_scale=tuple(
            book.TermStep(book.TermUnit(row.unit), row.up_to, row.percent)
            for row in version.term_steps.all()
        ),
        questions={row.code: question_of_row(row) for row in questions},
        tables={table.code: table for table in tables.values()},
        factor_sets={
            row.code: book.FactorSet(row.code, row.name, book.Pick(row.pick), row.clause)
            for row in version.factor_sets.all()
        },
        tests=tuple(
            book.TariffTest(row.name, row.application, row.premium, row.error)
            for row in version.tests.all()
        ),
        **from_columns({column: getattr(version, column) for column in COLUMNS}),
    )


def table_of_row(row: models.RateTable) -> RateTable:
    return RateTable(row.code, row.name, tuple(row.keys), load_rows(row.rows), row.clause)


def question_of_row(row: models.Question) -> Question:
    return Question(
        code=row.code,
        name=row.name,
        type=QuestionType(row.type),
        asked_of=AskedOf(row.asked_of),
        presence=book.Presence(row.presence),
        guidance=row.guidance,
        printed=row.printed,
        risks=frozenset(risk.code for risk in row.risks.all()),
        listed={item.code: ListedAnswer(item.code, item.name) for item in row.listed.all()},
        minimum=row.minimum,
        maximum=row.maximum,
        whole=row.whole,
    )


def _risk(row: models.Risk, tables: dict[int, RateTable], linked: _Links) -> book.Risk:
    return book.Risk(
        code=row.code,
        name=row.name,
        section=row.section.code,
        basis=book.Basis(row.basis),
        rates=tuple(_rate(rate, linked) for rate in row.rates.all()),
        label=row.label,
        rate_unit=book.RateUnit(row.rate_unit),
        table=tables[row.table_id].code if row.table_id else "",
        sums=row.sums,
        sum_currency=row.sum_currency,
        guidance=row.guidance,
        client_name=row.client_name,
        definition=row.definition,
        is_liability=row.is_liability,
    )


def _rate(row: models.BaseRate, linked: _Links) -> book.BaseRate:
    return book.BaseRate(
        rate=row.rate,
        variants=tuple(linked.codes(links.RateVariant, row)),
        sex=row.sex,
        age_from=row.age_from,
        age_to=row.age_to,
        clause=row.clause,
        derivation=_figures(book.Derivation, row),
        assumed_sex=row.assumed_sex,
        assumed_age=row.assumed_age,
    )


def derivation_of(row: models.BaseRate) -> book.Derivation | None:
    """Return the rate's derivation, or None if its inputs are incomplete or unusable."""
    inputs = _figures(book.Derivation, row)
    return inputs if inputs and not any(check_derivation(inputs)) else None


def _figures(kind: type[Figures], row: object) -> Figures | None:
    values: dict[str, Any] = {field.name: getattr(row, field.name) for field in fields(kind)}
    return kind(**values) if set(values.values()) - {None, ""} else None


def _factor(row: models.Factor, tables: dict[int, RateTable], linked: _Links) -> book.Factor:
    return book.Factor(
        code=row.code,
        name=row.name,
        kind=KINDS[row.kind].code,
        options={option.code: _option(option, linked) for option in row.options.all()},
        risks=frozenset(linked.codes(links.FactorRisk, row)),
        presence=book.Presence(row.presence),
        many=row.many,
        bounds=next(iter(row.bounds), None),
        band_source=book.BandSource(row.band_source),
        inputs=tuple(
            book.FormulaInput(item.code, item.name, item.weight, item.divisor, item.allowed[0])
            for item in row.inputs.all()
        ),
        formula_places=row.formula_places,
        clause=row.clause,
        table=tables[row.table_id].code if row.table_id else "",
        no_row=book.NoRow(row.no_row),
        pick=book.Pick(row.pick),
        factor_set=row.factor_set.code if row.factor_set else "",
        guidance=row.guidance,
        client_name=row.client_name,
        client_wording=row.client_wording,
        input_name=row.input_name,
        input_unit=row.input_unit,
        questions=frozenset(linked.codes(links.FactorQuestion, row)),
    )


def _option(row: models.Option, linked: _Links) -> book.Option:
    return book.Option(
        code=row.code,
        ranges=row.allowed,
        name=row.name,
        band=row.band,
        clause=row.clause,
        statistics=_figures(book.RateStatistics, row),
        proposed_risks=frozenset(linked.codes(links.OptionRisk, row)),
        guidance=row.guidance,
        client_wording=row.client_wording,
        questions=frozenset(linked.codes(links.OptionQuestion, row)),
    )


def _rule(row: models.Rule, linked: _Links) -> book.Rule:
    ages = [book.Ref(ages=row.target_ages)] if row.target_ages else []
    answers = [_ref(row.target_question, row.target_answer)] if row.target_question else []
    return book.Rule(
        subject=_ref(row.subject, row.answer),
        kind=book.RuleKind(row.kind),
        targets=(*linked.rule_targets(row), *ages, *answers),
        clause=row.clause,
        advisory=row.advisory,
    )


def _ref(row: Part | None, answer: str = "") -> book.Ref:
    match row:
        case models.Question():
            return book.Ref(answer=book.AnswerRef(row.code, load_condition(answer)))
        case models.Risk():
            return book.Ref(risk=row.code)
        case models.Factor():
            return book.Ref(factor=row.code)
        case models.Option():
            return book.Ref(factor=row.factor.code, option=row.code)
        case models.Variant():
            return book.Ref(variant=row.code)
    raise ValueError("The rule has no subject.")
