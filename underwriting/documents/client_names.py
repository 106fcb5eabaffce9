"""What a client's document calls the covers and the insured."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext, npgettext

from tariffs.formats.display import show
from tariffs.formats.printing.fonts import unprintable
from tariffs.rating.application import Insured
from tariffs.rating.book import RateBook, Risk, Section


def client_name(item: Risk | Section) -> str:
    """Return the name for clients, or else the filing's name without its number."""
    return show(item.client_name or item.name) or item.code


def distinct_names(risks: Collection[Risk]) -> dict[str, str]:
    """Name risks outside their sections, by code. Namesakes go by the filing's names."""
    counts = Counter(map(client_name, risks))
    return {r.code: client_name(r) if counts[client_name(r)] == 1 else show(r) for r in risks}


def sum_title(risks: Iterable[Risk]) -> str:
    """Return the trade's word for the sums of these risks."""
    kinds = {risk.is_liability for risk in risks}
    if len(kinds) > 1:
        return _("Sum insured or limit")
    return _("Limit of liability") if True in kinds else _("Sum insured")


def name_covers(book: RateBook, risks: Collection[str], covered: Sequence[Risk]) -> str:
    """Name some of the covered risks. Several that make up a section go by its name."""
    names, own_names = [], distinct_names(covered)
    for section in book.sections.values():
        members = [risk for risk in covered if risk.section == section.code]
        meant = [risk for risk in members if risk.code in risks]
        whole = len(meant) == len(members) > 1
        names += [client_name(section)] if whole else [own_names[risk.code] for risk in meant]
    return ", ".join(_("“%(text)s”") % {"text": name} for name in names)


def name_entry(insured: Sequence[Insured], entry: int) -> str:
    """Return an entry's name if it has one that can be printed, or else its number in the list."""
    name = insured[entry].name
    return name if name and not unprintable(name) else _("no. %(numbers)s") % {"numbers": entry + 1}


def head_count(book: RateBook, count: int) -> str:
    if book.insures_objects:
        text = ngettext("%(count)s unit", "%(count)s units", count)
    else:
        text = npgettext("head count", "%(count)s person", "%(count)s persons", count)
    return text % {"count": show(count)}
