"""Price an application on the tariff version that is in force for it."""

from tariffs.catalogue.diff import same_prices
from tariffs.catalogue.load import book_for, first_version, version_in_force
from tariffs.models import Product, TariffVersion
from tariffs.rating import Application, Rating, rate
from tariffs.rating.problems import Code, Problem, all_problems, unknown
from tariffs.rating.text import Message
from tariffs.rating.text import message as _

_compared: dict[tuple[object, ...], bool] = {}


def price(application: Application) -> tuple[TariffVersion | None, Rating]:
    """Return the latest version in force on the start date, and the rating that it gives."""
    if application.start and (version := version_in_force(application.product, application.start)):
        return version, rate(book_for(version), application)
    errors = all_problems(application.malformed, _why_no_version(application))
    return None, Rating(application, tuple(errors))


def keeps_prices(old: TariffVersion, new: TariffVersion) -> bool:
    """Return `same_prices()` of two published versions. It is cached in each process."""
    key = (old.pk, old.published_at, new.pk, new.published_at)
    if key not in _compared:
        _compared[key] = same_prices(book_for(old), book_for(new))
    return _compared[key]


def _why_no_version(application: Application) -> list[Problem]:
    products = list(Product.objects.values_list("code", flat=True))
    problems = []
    if application.product not in products:
        problems.append(unknown("product", application.product, products))
    elif application.start:
        problems.append(Problem(Code.NO_RATE, "start", _not_in_force(application)))
    if not application.start:
        problems.append(Problem(Code.INVALID, "start", _("Give the first day of cover.")))
    return problems


def _not_in_force(application: Application) -> Message:
    if first := first_version(application.product):
        return _("The tariff is in force only from %(day)s.", day=first.effective_from)
    return _("This product has no published tariff yet.")
