"""Standard reasons: what they can be offered for, and the lists that a page offers."""

from collections import defaultdict

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.models import Product
from tariffs.rating import RateBook
from tariffs.rating.book import Range
from underwriting.quotes.models import StandardReason


def subjects_of(book: RateBook) -> dict[str, str]:
    """Return the name of each `StandardReason.subject` for which this tariff asks a reason."""
    subjects = {StandardReason.ANY_FACTOR: _("Any coefficient")}
    if book.load_adjustable:
        subjects[StandardReason.LOAD] = _("A lowered load")
    subjects[StandardReason.BASE_RATE] = _("A base rate chosen in a range")
    for factor in book.factors.values():
        options = factor.options.values()
        ranged = [each for each in options if _needs_reason(each.ranges)]
        if ranged or factor.table:
            subject = f"{StandardReason.ANY_FACTOR}.{factor.code}"
            subjects[subject] = show(factor)
            for option in ranged:
                if option.code:
                    subjects[f"{subject}.{option.code}"] = f"{show(factor)}: {show(option)}"
    return subjects


def _needs_reason(ranges: tuple[Range, ...]) -> bool:
    return len({end for ends in ranges for end in ends}) > 1


def reason_lists(product: Product) -> dict[str, list[str]]:
    """Return the product's reasons under keys such as `ru:factor.sport`."""
    lists = defaultdict(list)
    for reason in StandardReason.objects.filter(product=product):
        lists[f"ru:{reason.subject}"].append(reason.text_ru)
        lists[f"en:{reason.subject}"].append(reason.text_en)
    return dict(lists)
