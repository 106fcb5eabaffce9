"""The texts and messages that change on the page after each save.

Inputs are never replaced while someone types. Instead `static/quotes/state.js` fills each
`data-text` element from `texts`, and shows a `data-when` element only if its key is in `shown`
(an empty `data-unless` input, only if it is not). An input with a message is always shown. A
`data-hint` input takes its placeholder from `texts`.
"""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from tariffs.catalogue.labels import rate_in_unit, rate_with_basis
from tariffs.formats import display
from tariffs.rating import Rating
from tariffs.rating.book import Range
from tariffs.rating.coefficients import Coefficient, allowed_values
from tariffs.rating.kinds import kind_of
from tariffs.rating.policy_terms import variant_rates
from tariffs.rating.summary import Total, premium_of
from underwriting.quotes.forms.asked import AskedQuestions
from underwriting.quotes.forms.choice_rows import ChoiceRow, FactorRows, factor_rows
from underwriting.quotes.forms.data import LiveState
from underwriting.quotes.forms.insured import owner_keys
from underwriting.quotes.forms.own_sums import own_sum_texts
from underwriting.quotes.forms.problems import FormProblem
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.forms.table_factors import TableFactor
from underwriting.quotes.services.checks import lowered_load
from underwriting.quotes.services.comparison import group_title, person_title
from underwriting.quotes.services.summaries import head_count, rate_span

Texts = Iterator[tuple[str, str]]


def live_state(
    sheet: QuoteForm, rating: Rating, lines: list[Total], remarks: list[FormProblem]
) -> LiveState:
    asked = AskedQuestions(sheet, rating)
    listed, _withdrawn = factor_rows(sheet.entries, sheet.book)
    texts = dict((*_risk_texts(sheet, rating, lines), *_choice_texts(sheet, rating, listed)))
    shown = [*_shown(sheet, rating), *_fixed(sheet, rating), *asked.shown]
    for table in (TableFactor(sheet, rating, rows[0]) for factor, rows in listed if factor.table):
        texts.update(table.texts())
        shown += table.shown()
    for code, text in _base_ranges(sheet, rating):
        texts[f"base:{code}"] = text
        shown.append(f"base:{code}")
    return {
        "texts": texts | asked.texts | dict(_insured_texts(sheet, rating)),
        "shown": shown,
        "amounts": sheet.reader.amounts,
        "notes": [
            {"input": name, "level": problem.level, "text": problem.text}
            for problem in remarks
            for name in dict.fromkeys(problem.inputs)
        ],
    }


def _shown(form: QuoteForm, rating: Rating) -> Iterator[str]:
    book, covered = form.book, form.reach.covered
    if lowered_load(rating) is not None:
        yield "lowered load"
    yield "covers" if covered else "no covers"
    for code in covered:
        yield from (f"cover:{code}", f"risk:{code}")
    for risk in book.risks.values():
        if risk.code in covered:
            yield f"basis:{risk.basis}"
        if risk.table or variant_rates(risk, form.entries.text("variant")):
            yield f"risk:{risk.code}"
    for code in book.factors:
        if risks := form.reach.risks(code):
            yield f"factor:{code}"
        if len(risks) > 1:
            yield f"several risks:{code}"


def _fixed(form: QuoteForm, rating: Rating) -> Iterator[str]:
    """Yield a key for each row with a fixed value, which needs neither a value nor a reason."""
    open_rows = {item.field for item in rating.choices if item.is_discretionary}
    for item in rating.choices:
        if item.allowed and not item.found and item.field not in open_rows:
            yield f"fixed:{_row_of(form, item)}"


def _row_of(form: QuoteForm, item: Coefficient) -> str:
    return form.reader.names.get(item.field, "").rpartition(".")[0] + "."


def _risk_texts(form: QuoteForm, rating: Rating, lines: list[Total]) -> Texts:
    book = form.book
    for risk in book.risks.values():
        variant, table = form.entries.text("variant"), book.tables.get(risk.table)
        yield f"rate:{risk.code}", rate_span(risk, variant, rating.currency, table)
    for total in lines:
        if total.risk.table:
            rates = [base.rate for base in total.column.bases.values()]
            span = Range(min(rates), max(rates))
            yield f"rate:{total.risk.code}", rate_with_basis(total.risk, span, rating.currency)
        yield f"premium:{total.risk.code}", display.amount(total.premium, rating.currency)
    yield from own_sum_texts(form, rating)
    sections = [book.risks[code].section for code in form.reach.covered if code in book.risks]
    for section in set(sections):
        yield f"section:{section}", _("chosen: %(count)s") % {"count": sections.count(section)}


def _base_ranges(form: QuoteForm, rating: Rating) -> Texts:
    """Yield the code and the allowed rates of each covered risk whose base rate is to be chosen."""
    known = {base.risk.code: base.allowed for base in rating.base_ranges}
    for risk in (form.book.risks[code] for code in form.reach.covered if code in form.book.risks):
        table = form.book.tables.get(risk.table)
        if risk.code in known:
            allowed = known[risk.code]
            yield risk.code, rate_in_unit(risk, allowed, rating.currency) if allowed else ""
        elif table and table.ranged_rows == len(table.rows):
            yield risk.code, _("depends on the answers")


def _choice_texts(form: QuoteForm, rating: Rating, listed: list[FactorRows]) -> Texts:
    checked: dict[str, set[str]] = {}
    for item in rating.choices:
        if item.allowed and not item.found:
            checked.setdefault(_row_of(form, item), set()).add(display.allowed(item.allowed))
    for factor, rows in listed:
        if not form.reach.risks(factor.code):
            continue
        for row in (each for main in rows for each in (main, *main.narrowed)):
            prefix, known = row.entries.prefix, checked.get(row.entries.prefix, ())
            text = next(iter(known)) if len(known) == 1 else _filed(row, form, rating)
            points = text and kind_of(factor).adds
            yield f"allowed:{prefix}", _("+%(points)s p.p.") % {"points": text} if points else text
            yield f"scope:{prefix}", _scope(row, form)
        if chosen := sum(bool(row.entries.text("on")) for row in rows):
            yield f"chosen:{factor.code}", _("chosen: %(count)s") % {"count": chosen}


def _filed(row: ChoiceRow, form: QuoteForm, rating: Rating) -> str:
    """Return the range of a row that is not priced yet: its option's, or that of all options."""
    factor = row.factor
    key = kind_of(factor).option_code(row.entries.text("option"), form.reach.currency)
    if option := row.option or factor.options.get(key):
        ranges = allowed_values(factor, option, rating.policy.term if rating.policy else None)
        return display.allowed(ranges)
    ends = [end for each in factor.options.values() for span in each.ranges for end in span]
    return f"{display.number(min(ends))}…{display.number(max(ends))}" if ends else ""


def _scope(row: ChoiceRow, form: QuoteForm) -> str:
    if not row.has_scope:
        return ""
    ticked = row.entries.part("risks").texts
    if not ticked:
        return _("All risks")
    risks = [form.book.risks.get(code, code) for code in form.reach.covered if code in ticked]
    return display.show(risks) or _("No covered risk")


def _insured_texts(form: QuoteForm, rating: Rating) -> Texts:
    application = rating.application
    for place, group in enumerate(application.groups):
        yield f"owner:g{place}", group_title(place, group)
    for key in owner_keys(form.entries):
        if key[0] == "p" and (place := int(key[1:])) < len(application.insured):
            yield f"owner:{key}", person_title(place, application.insured[place], form.book)
    for place, _row in form.entries.part("p").numbered():
        if place < len(application.insured) and (own := premium_of(rating, [place])) is not None:
            yield f"person:{place}", display.amount(own, rating.currency)
    heads = sum(person.count for person in application.insured)
    unconverted = _(
        "The currency has changed, but nothing was converted. The sums insured, and any answers"
        " and base rates in money, keep their figures, which now mean %(currency)s."
    )
    yield "unconfirmed sums", unconverted % {"currency": application.currency}
    yield "head count", head_count(form.book, heads)
