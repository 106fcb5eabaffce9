"""The sections of a client's document that say who or what is insured, and who is not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from tariffs.formats.display import amount, currency_sign, show
from tariffs.rating.summary import premium_of
from underwriting.documents.base import QuoteDocument
from underwriting.documents.client_names import head_count, name_covers, name_entry
from underwriting.documents.content import (
    Cell,
    Item,
    Row,
    Section,
    Table,
    figure,
    paragraphs,
    width_for,
    with_rest,
)
from underwriting.documents.cover_table import CoverTable
from underwriting.documents.facts import Answered

# The schedule shows the rest.
MAX_NAMED = 20
MAX_EXCLUSIONS = 8
# More excluded persons than this are run together in one paragraph.
MAX_LINES = 5


def answer_items(answers: Sequence[Answered]) -> list[Item]:
    return [Item(answer.title, answer.lines) for answer in answers]


def object_items(document: QuoteDocument) -> list[Item]:
    """Describe the insured object, if there is only one. It needs no section of its own."""
    if not _has_one_object(document):
        return []
    entry = document.persons[0]
    known = [(show(document.book.object_name), entry.name), (_("Category"), entry.category)]
    named = [Item(label, [text]) for label, text in known if text]
    return named + answer_items(document.facts.of_entry(0))


def _has_one_object(document: QuoteDocument) -> bool:
    return document.book.insures_objects and len(document.persons) == 1


def insured_section(document: QuoteDocument) -> Section:
    """List the entries of a short list, or summarise the answers of a long one."""
    facts, title = document.facts, document.insured_title
    if _has_one_object(document):
        return Section(title)
    if document.persons:
        return Section(title, table=_short_list(document))
    groups = [
        Item("{}: {}".format(_("Group"), group), list(_particulars(answers)))
        for group, answers in facts.of_groups
    ]
    note = _("Numbers in brackets show how often an answer was given.")
    items = answer_items(facts.summary) + groups
    return Section(title, items=items, notes=[note] * bool(facts.varying))


class _Column(NamedTuple):
    heading: Cell
    texts: list[str]
    # A column has either a width in percent, or a share of the width that the others leave.
    width: int = 0
    share: int = 0


def _short_list(document: QuoteDocument) -> Table:
    """Return a table of the entries, without the columns that are empty for all."""
    used = [column for column in _columns(document) if any(column.texts)]
    rows = [
        Row([column.heading._replace(text=column.texts[place] or "—") for column in used])
        for place in range(len(document.persons))
    ]
    weights = [column.share for column in used]
    weights = weights if any(weights) else [0, *[1] * (len(used) - 1)]
    spare = 100 - sum(column.width for column in used)
    widths = [c.width + spare * w // sum(weights) for c, w in zip(used, weights, strict=True)]
    return Table(with_rest(*widths[1:]), [Row([column.heading for column in used])], rows)


def _columns(document: QuoteDocument) -> Iterator[_Column]:
    entries, book, currency = document.persons, document.book, document.currency
    name = show(book.object_name) if book.insures_objects else _("Insured person")
    dated = all(person.birth_date for person in document.rating.application.insured)
    born = _("Date of birth") if dated else _("Date of birth or age")
    answers = ["\n".join(_particulars(own)) for _entry, own in document.entries]
    yield _Column(Cell(_("No.")), [str(entry.number) for entry in entries], width=5)
    yield _Column(Cell(name), [entry.name for entry in entries], share=3)
    yield _Column(Cell(_("Sex")), [entry.sex for entry in entries], width=6)
    yield _Column(Cell(born), [entry.born for entry in entries], width=16)
    yield _Column(Cell(_("Category")), [entry.category for entry in entries], share=2)
    yield _Column(Cell(_("Particulars")), answers, share=5)
    if document.has_alike:
        yield _Column(figure(document.count_title), [show(e.persons) for e in entries], width=14)
    if len(entries) > 1:
        premiums = (premium_of(document.rating, [entry.number - 1]) for entry in entries)
        texts = ["" if each is None else amount(each, currency) for each in premiums]
        heading = figure("{}, {}".format(_("Premium"), currency_sign(currency)))
        yield _Column(heading, texts, width=width_for(*texts))


def _particulars(answers: Sequence[Answered]) -> Iterator[str]:
    for title, lines, is_repeated in answers:
        yield from [f"{title}:", *lines] if is_repeated else [f"{title}: {lines[0]}"]


def exclusions_section(document: QuoteDocument, covers: CoverTable) -> Section:
    """State who is left out of the list, and who lacks covers that their category has."""
    items = []
    if excluded := paragraphs(document.quote.excluded):
        lines = excluded if len(excluded) <= MAX_LINES else ["; ".join(excluded)]
        items.append(Item(_("Not insured"), lines))
    lacking = _lacking(covers)
    shown = sorted(lacking, key=len, reverse=True)[:MAX_EXCLUSIONS]
    for risks in shown:
        whom = _named(document, lacking[risks])
        if len(risks) == len(covers.risks):
            items.append(Item(_("On the list, but not insured"), [whom]))
        else:
            names = name_covers(document.book, risks, covers.risks)
            lacks = _("Not covered for %(covers)s") % {"covers": names}
            items.append(Item(_("Insured in part"), [f"{lacks}:", whom]))
    note = _("Others also lack some of the covers. The schedule shows who has which.")
    title = _("Excluded objects") if document.book.insures_objects else _("Excluded persons")
    return Section(title, items=items, notes=[note] * (len(lacking) > len(shown)))


def _lacking(covers: CoverTable) -> dict[tuple[str, ...], list[int]]:
    """Group the entries by the covers they lack. The table shows what a whole category lacks."""
    missing = defaultdict(list)
    everyone = range(len(covers.insured))
    for total in covers.totals:
        if len(total.entries) < len(everyone):
            for entry in set(everyone).difference(total.entries):
                missing[entry].append(total.risk.code)
    found = defaultdict(list)
    for entry, risks in sorted(missing.items()):
        has_none = len(risks) == len(covers.risks)
        if own := tuple(code for code in risks if has_none or covers.is_offered(entry, code)):
            found[own].append(entry)
    return found


def _named(document: QuoteDocument, entries: Sequence[int]) -> str:
    insured = document.rating.application.insured
    if len(entries) <= MAX_NAMED:
        return "; ".join(name_entry(insured, entry) for entry in entries)
    count = head_count(document.book, sum(insured[entry].count for entry in entries))
    return _("%(count)s, as marked in the schedule") % {"count": count}
