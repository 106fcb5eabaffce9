"""From a stored version to the engine's rate book."""

from dataclasses import fields
from datetime import date

from tariffs import models
from tariffs.actuarial.audit import flag_disputed
from tariffs.rating import book
from tariffs.rating.text import Name

_published: dict[tuple[object, ...], book.RateBook] = {}


def version_in_force(product: str, day: date) -> models.TariffVersion | None:
    return (
        models.TariffVersion.objects.published()
        .filter(product__code=product, effective_from__lte=day)
        .select_related("product")
        .order_by("effective_from", "published_at")
        .last()
    )


def book_for(version: models.TariffVersion) -> book.RateBook:
    """A published version never changes, so each process reads it once; a draft, every time."""
    if not version.is_published:
        return _read(version)
    key = (version.pk, version.published_at, version.product.name)
    if key not in _published:
        _published[key] = _read(version)
    return _published[key]


def _read(version: models.TariffVersion) -> book.RateBook:
    risks = version.risks.select_related("section").prefetch_related("rates__variants")
    factors = version.factors.prefetch_related("options", "inputs", "risks")
    rules = version.rules.select_related("risk", "factor", "option__factor").prefetch_related(
        "target_risks", "target_factors", "target_options__factor"
    )
    unaudited = book.RateBook(
        product=version.product.code,
        name=version.product.name,
        filing=version.filing,
        version=version.number,
        effective_from=version.effective_from,
        sections={row.code: book.Section(row.code, row.name) for row in version.sections.all()},
        variants={row.code: book.Variant(row.code, row.name) for row in version.variants.all()},
        risks={row.code: _risk(row) for row in risks},
        factors={row.code: _factor(row) for row in factors},
        rules=tuple(map(_rule, rules)),
        term_scale=tuple(
            book.TermStep(book.TermUnit(row.unit), row.up_to, row.percent)
            for row in version.term_steps.all()
        ),
        long_term=book.LongTermRule(version.long_term),
        term_clause=Name(version.term_clause_ru, version.term_clause_en),
        load=version.load,
        load_adjustable=version.load_adjustable,
        load_clause=Name(version.load_clause_ru, version.load_clause_en),
        currencies=tuple(version.currencies),
        total_bounds=next(iter(version.total_bounds), None),
        total_bounds_clause=Name(version.total_bounds_clause_ru, version.total_bounds_clause_en),
    )
    return flag_disputed(unaudited)


def _risk(row: models.Risk) -> book.Risk:
    rates = tuple(map(_rate, row.rates.all()))
    return book.Risk(row.code, row.name, row.section.code, book.Basis(row.basis), rates, row.label)


def _rate(row: models.BaseRate) -> book.BaseRate:
    return book.BaseRate(
        rate=row.rate,
        variants=tuple(variant.code for variant in row.variants.all()),
        sex=row.sex,
        age_from=row.age_from,
        age_to=row.age_to,
        clause=row.clause,
        derivation=derivation_of(row),
        assumed_sex=row.assumed_sex,
        assumed_age=row.assumed_age,
    )


def derivation_of(row: models.BaseRate) -> book.Derivation | None:
    if row.claim_probability is None:
        return None
    return book.Derivation(**{f.name: getattr(row, f.name) for f in fields(book.Derivation)})


def _factor(row: models.Factor) -> book.Factor:
    return book.Factor(
        code=row.code,
        name=row.name,
        kind=book.FactorKind(row.kind),
        options={option.code: _option(option) for option in row.options.all()},
        risks=frozenset(risk.code for risk in row.risks.all()),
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
    )


def _option(row: models.Option) -> book.Option:
    band = book.Band(row.band_from, row.band_to, row.band_from_included, row.band_to_included)
    statistics = book.RateStatistics(row.daily_mean, row.daily_variance, row.last_rate)
    return book.Option(
        code=row.code,
        ranges=row.allowed,
        name=row.name,
        band=None if band.low is None and band.high is None else band,
        clause=row.clause,
        statistics=None if row.last_rate is None else statistics,
    )


def _rule(row: models.Rule) -> book.Rule:
    targets = (*row.target_risks.all(), *row.target_factors.all(), *row.target_options.all())
    subject = _ref(row.risk or row.factor or row.option)
    return book.Rule(subject, book.RuleKind(row.kind), tuple(map(_ref, targets)), row.clause)


def _ref(row: models.Risk | models.Factor | models.Option | None) -> book.Ref:
    match row:
        case models.Risk():
            return book.Ref(risk=row.code)
        case models.Factor():
            return book.Ref(factor=row.code)
        case models.Option():
            return book.Ref(factor=row.factor.code, option=row.code)
    raise ValueError("A rule has a subject.")
