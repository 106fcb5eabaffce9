"""What a client's document calls the covers and the insured."""

from collections.abc import Collection, Iterable, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.formats.display import show
from tariffs.rating.application import Insured
from tariffs.rating.book import RateBook, Risk, Section


def client_name(item: Risk | Section) -> str:
    """Return the name for clients, or else the filing's name without its number."""
    return show(item.client_name or item.name) or item.code


def sum_title(risks: Iterable[Risk]) -> str:
    """Return the trade's word for the sums of these risks."""
    kinds = {risk.is_liability for risk in risks}
    if len(kinds) > 1:
        return _("Sum insured or limit")
    return _("Limit of liability") if True in kinds else _("Sum insured")


def name_covers(book: RateBook, risks: Collection[str], covered: Sequence[Risk]) -> str:
    """Name some of the covered risks. Several that make up a section go by its name."""
    names = []
    for section in book.sections.values():
        members = [risk for risk in covered if risk.section == section.code]
        meant = [risk for risk in members if risk.code in risks]
        whole = len(meant) == len(members) > 1
        names += [client_name(section)] if whole else list(map(client_name, meant))
    return ", ".join(_("“%(text)s”") % {"text": name} for name in names)


def name_entry(insured: Sequence[Insured], entry: int) -> str:
    """Return an entry's name, or else its number in the list."""
    return insured[entry].name or _("no. %(numbers)s") % {"numbers": entry + 1}


def head_count(book: RateBook, count: int) -> str:
    if book.insures_objects:
        text = ngettext("%(count)s unit", "%(count)s units", count)
    else:
        text = ngettext("%(count)s insured person", "%(count)s insured persons", count)
    return text % {"count": show(count)}
