"""Store a rate book as a draft. This is the reverse of `tariffs.catalogue.load`."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Max, QuerySet

from tariffs import models
from tariffs.catalogue.checks.rules import check_rule_ages, table_of
from tariffs.catalogue.load import book_for
from tariffs.formats.display import show
from tariffs.formats.notation import dump_condition, dump_rows
from tariffs.models import Product, TariffVersion, links
from tariffs.models.parts import POSITION_STEP, Part
from tariffs.models.settings import to_columns
from tariffs.rating import book
from tariffs.rating.text import Name

Row = TypeVar("Row", bound=Part)


@transaction.atomic
def store_draft(
    product: models.Product, source: book.RateBook, *, based_on: models.TariffVersion | None = None
) -> models.TariffVersion:
    """Store the book as the product's next version, and return that draft."""
    product.lock()
    last = product.versions.aggregate(last=Max("number"))["last"]
    version = models.TariffVersion.objects.create(
        product=product,
        number=(last or 0) + 1,
        based_on=based_on,
        effective_from=source.effective_from,
        **to_columns(source),
    )
    _create(
        models.TermStep(
            version=version, unit=step.unit.value, up_to=step.up_to, percent=step.percent
        )
        for step in source.term_scale
    )
    _create(models.TariffTest(version=version, **asdict(test)) for test in source.tests)
    tables = _by_code(
        models.RateTable(
            version=version,
            code=table.code,
            keys=list(map(str, table.keys)),
            rows=dump_rows(table.rows),
            **_texts(table),
        )
        for table in source.tables.values()
    )
    named = _store_risks(version, source, tables)
    questions = _store_questions(version, source, named)
    named |= _store_factors(version, source, named, tables, questions)
    _store_rules(version, source, named, questions)
    return version


def _store_questions(
    version: models.TariffVersion, source: book.RateBook, named: dict[book.Ref, Any]
) -> dict[str, Any]:
    questions = source.questions.values()
    rows = _by_code(
        models.Question(
            version=version,
            code=question.code,
            type=question.type.value,
            asked_of=question.asked_of.value,
            presence=question.presence.value,
            printed=question.printed,
            minimum=question.minimum,
            maximum=question.maximum,
            whole=question.whole,
            **_texts(question),
        )
        for question in questions
    )
    _create(
        models.ListedAnswer(question=rows[question.code], code=code, **_texts(item))
        for question in questions
        for code, item in question.listed.items()
    )
    links.QuestionRisk.objects.bulk_create(
        links.QuestionRisk(question=rows[question.code], risk=named[book.Ref(risk=code)])
        for question in questions
        for code in sorted(question.risks)
    )
    return rows


def _store_risks(
    version: models.TariffVersion, source: book.RateBook, tables: dict[str, Any]
) -> dict[book.Ref, Any]:
    sections = _by_code(
        models.Section(version=version, code=item.code, **_texts(item))
        for item in source.sections.values()
    )
    variants = _by_code(
        models.Variant(version=version, code=item.code, **_texts(item))
        for item in source.variants.values()
    )
    risks = _by_code(
        models.Risk(
            version=version,
            code=risk.code,
            section=sections[risk.section],
            basis=risk.basis.value,
            rate_unit=risk.rate_unit.value,
            table=tables[risk.table] if risk.table else None,
            sums=risk.sums,
            sum_currency=risk.sum_currency,
            is_liability=risk.is_liability,
            **_texts(risk),
        )
        for risk in source.risks.values()
    )
    rates = [(risks[risk.code], rate) for risk in source.risks.values() for rate in risk.rates]
    rows = _create(_rate(risk, rate) for risk, rate in rates)
    links.RateVariant.objects.bulk_create(
        links.RateVariant(rate=row, variant=variants[code])
        for row, (_risk, rate) in zip(rows, rates, strict=True)
        for code in dict.fromkeys(rate.variants)
    )
    by_variant = {book.Ref(variant=code): row for code, row in variants.items()}
    return by_variant | {book.Ref(risk=code): row for code, row in risks.items()}


def _rate(risk: models.Risk, rate: book.BaseRate) -> models.BaseRate:
    return models.BaseRate(
        risk=risk,
        rate=rate.rate,
        sex=rate.sex,
        age_from=rate.age_from,
        age_to=rate.age_to,
        assumed_sex=rate.assumed_sex,
        assumed_age=rate.assumed_age,
        **(asdict(rate.derivation) if rate.derivation else {}),
        **_texts(rate),
    )


def _store_factors(
    version: models.TariffVersion,
    source: book.RateBook,
    named: dict[book.Ref, Any],
    tables: dict[str, Any],
    questions: dict[str, Any],
) -> dict[book.Ref, Any]:
    sets = _by_code(
        models.FactorSet(
            version=version,
            code=item.code,
            pick=item.pick.value,
            **_texts(item),
        )
        for item in source.factor_sets.values()
    )
    factors = source.factors.values()
    rows = _by_code(
        models.Factor(
            version=version,
            code=factor.code,
            kind=str(factor.kind),
            presence=factor.presence.value,
            many=factor.many,
            bounds=_ranges(factor.bounds),
            band_source=factor.band_source.value,
            formula_places=factor.formula_places,
            table=tables[factor.table] if factor.table else None,
            no_row=factor.no_row.value,
            pick=factor.pick.value,
            factor_set=sets[factor.factor_set] if factor.factor_set else None,
            **_texts(factor),
        )
        for factor in factors
    )
    links.FactorRisk.objects.bulk_create(
        links.FactorRisk(factor=rows[factor.code], risk=named[book.Ref(risk=code)])
        for factor in factors
        for code in sorted(factor.risks)
    )
    _create(
        models.FormulaInput(
            factor=rows[factor.code],
            code=item.code,
            weight=item.weight,
            divisor=item.divisor,
            allowed=(item.allowed,),
            **_texts(item),
        )
        for factor in factors
        for item in factor.inputs
    )
    options = _create(
        _option(rows[factor.code], option)
        for factor in factors
        for option in factor.options.values()
    )
    links.OptionRisk.objects.bulk_create(
        links.OptionRisk(option=row, risk=named[book.Ref(risk=code)])
        for row in options
        for code in sorted(source.factors[row.factor.code].options[row.code].proposed_risks)
    )
    links.FactorQuestion.objects.bulk_create(
        links.FactorQuestion(factor=rows[factor.code], question=questions[code])
        for factor in factors
        for code in sorted(factor.questions)
    )
    links.OptionQuestion.objects.bulk_create(
        links.OptionQuestion(option=row, question=questions[code])
        for row in options
        for code in sorted(source.factors[row.factor.code].options[row.code].questions)
    )
    by_option = {book.Ref(factor=row.factor.code, option=row.code): row for row in options}
    return by_option | {book.Ref(factor=code): row for code, row in rows.items()}


def _option(factor: models.Factor, option: book.Option) -> models.Option:
    band = option.band or book.Band(None, None)
    return models.Option(
        factor=factor,
        code=option.code,
        allowed=option.ranges,
        band_from=band.low,
        band_from_included=band.low_included,
        band_to=band.high,
        band_to_included=band.high_included,
        **(asdict(option.statistics) if option.statistics else {}),
        **_texts(option),
    )


def _store_rules(
    version: models.TariffVersion,
    source: book.RateBook,
    named: dict[book.Ref, Any],
    questions: dict[str, Any],
) -> None:
    def columns(ref: book.Ref, prefix: str = "") -> dict[str, Any]:
        if ref.answer is None:
            return {} if prefix else {table_of(ref): named[ref]}
        return {
            f"{prefix}question": questions[ref.answer.question],
            f"{prefix}answer": dump_condition(ref.answer.condition),
        }

    rows = _create(
        models.Rule(
            version=version,
            kind=rule.kind.value,
            advisory=rule.advisory,
            **columns(rule.subject),
            **{k: v for ref in rule.targets for k, v in columns(ref, "target_").items()},
            **_target_ages(rule),
            **_texts(rule),
        )
        for rule in source.rules
    )
    for row, rule in zip(rows, source.rules, strict=True):
        refs = [ref for ref in rule.targets if not ref.ages and not ref.answer]
        for kind in set(map(table_of, refs)):
            targets = (named[ref] for ref in refs if table_of(ref) == kind)
            getattr(row, f"target_{kind}s").add(*targets)


def _target_ages(rule: book.Rule) -> dict[str, int]:
    """Return the rule's age columns. Raise ValueError if two whole numbers cannot hold its ages."""
    if problem := next(check_rule_ages(rule), None):
        raise ValueError(show(problem[1]))
    return {
        field: int(age)
        for ref in rule.targets
        if ref.ages
        for field, age in (("target_age_from", ref.ages.low), ("target_age_to", ref.ages.high))
        if age is not None
    }


def _create(rows: Iterable[Row]) -> list[Row]:
    listed = list(rows)
    for index, row in enumerate(listed, start=1):
        row.position = POSITION_STEP * index
    if listed:
        type(listed[0]).objects.bulk_create(listed)
    return listed


def _by_code(rows: Iterable[Any]) -> dict[str, Any]:
    return {row.code: row for row in _create(rows)}


def _texts(item: object) -> dict[str, str]:
    """Return the columns of all the item's texts, one for each language."""
    return {
        f"{field}_{language}": text
        for field, name in vars(item).items()
        if isinstance(name, Name)
        for language, text in name._asdict().items()
    }


def _ranges(bounds: book.Range | None) -> tuple[book.Range, ...]:
    return (bounds,) if bounds else ()


def editors_versions(product: Product) -> QuerySet[TariffVersion]:
    """Return the product's versions, newest first, without the drafts that `setup` offered."""
    return product.versions.exclude(published_at=None, bundled_filing__isnull=False)


@transaction.atomic
def open_draft(version: TariffVersion) -> TariffVersion:
    """Return the draft to edit: the version itself, or a published version's one working copy."""
    if not version.is_published:
        return version
    version.product.lock()
    copy = editors_versions(version.product).filter(based_on=version, published_at=None).first()
    undated = replace(book_for(version), effective_from=None)
    return copy or store_draft(version.product, undated, based_on=version)
