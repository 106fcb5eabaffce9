"""The sections of a client's document that say who or what is insured, and who is not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from tariffs.formats.display import amount, currency_sign, show
from tariffs.rating.summary import premium_of
from underwriting.documents.base import QuoteDocument
from underwriting.documents.client_names import head_count, name_covers, name_entry
from underwriting.documents.content import Cell, Item, Row, Section, Table, figure, paragraphs
from underwriting.documents.cover_table import CoverTable
from underwriting.documents.facts import Answered

# The schedule shows the rest.
MAX_NAMED = 20
MAX_EXCLUSIONS = 8


def answer_items(answers: Sequence[Answered]) -> list[Item]:
    return [Item(answer.title, answer.lines) for answer in answers]


def insured_section(document: QuoteDocument) -> Section:
    """List the entries of a short list, or summarise the answers of a long one."""
    facts, title = document.facts, document.insured_title
    if document.book.insures_objects and len(document.persons) == 1:
        entry = document.persons[0]
        known = [(_("Name"), entry.name), (_("Category"), entry.category)]
        named = [Item(label, [text]) for label, text in known if text]
        return Section(title, items=named + answer_items(facts.of_entry(0)))
    if document.persons:
        return Section(title, table=_short_list(document))
    groups = [
        Item("{}: {}".format(_("Group"), group), list(_particulars(answers)))
        for group, answers in facts.of_groups
    ]
    note = _("Numbers in brackets show how often an answer was given.")
    items = answer_items(facts.summary) + groups
    return Section(title, items=items, notes=[note] * bool(facts.varying))


def _short_list(document: QuoteDocument) -> Table:
    """Return a table of the entries, without the columns that are empty for all."""
    entries, book, currency = document.persons, document.book, document.currency
    premiums = [premium_of(document.rating, [entry.number - 1]) for entry in entries]
    counted, several = document.has_alike, len(entries) > 1
    # Each column has a heading, its share of the width, and its texts.
    columns = [
        (Cell(_("No.")), 5, [str(entry.number) for entry in entries]),
        (
            Cell(show(book.object_name) if book.insures_objects else _("Insured person")),
            34,
            [entry.name for entry in entries],
        ),
        (Cell(_("Sex")), 7, [entry.sex for entry in entries]),
        (Cell(_("Date of birth or age")), 20, [entry.born for entry in entries]),
        (Cell(_("Category")), 22, [entry.category for entry in entries]),
        (
            Cell(_("Particulars")),
            60,
            ["\n".join(_particulars(answers)) for _entry, answers in document.entries],
        ),
        (figure(document.count_title), 15, [show(entry.persons) * counted for entry in entries]),
        (
            figure("{}, {}".format(_("Premium"), currency_sign(currency))),
            18,
            [amount(each, currency) if several and each is not None else "" for each in premiums],
        ),
    ]
    used = [column for column in columns if any(column[2])]
    rows = [
        Row([heading._replace(text=texts[place] or "—") for heading, _share, texts in used])
        for place in range(len(entries))
    ]
    number, *shares = (share for _heading, share, _texts in used)
    widths = [share * (100 - number) // sum(shares) for share in shares]
    return Table([100 - sum(widths), *widths], [Row([column[0] for column in used])], rows)


def _particulars(answers: Sequence[Answered]) -> Iterator[str]:
    for title, lines, is_repeated in answers:
        yield from [f"{title}:", *lines] if is_repeated else [f"{title}: {lines[0]}"]


def exclusions_section(document: QuoteDocument, covers: CoverTable) -> Section:
    """State who is left out of the list, and who lacks covers that their category has."""
    items = []
    if excluded := paragraphs(document.quote.excluded):
        items.append(Item(_("Not insured"), ["; ".join(excluded)]))
    lacking = _lacking(covers)
    shown = sorted(lacking, key=len, reverse=True)[:MAX_EXCLUSIONS]
    for risks in shown:
        whom = _named(document, lacking[risks])
        if len(risks) == len(covers.risks):
            items.append(Item(_("On the list, but not insured"), [whom]))
        else:
            names = name_covers(document.book, risks, covers.risks)
            items.append(Item(_("Not covered for %(covers)s") % {"covers": names}, [whom]))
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
