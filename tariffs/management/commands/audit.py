import json
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from tariffs.actuarial.audit import Finding, audit
from tariffs.actuarial.digits import to_places
from tariffs.catalogue.labels import rate_key
from tariffs.catalogue.load import book_for
from tariffs.formats.display import show
from tariffs.models import Product
from tariffs.models.choices import AUDIT_STATUSES
from tariffs.rating.book import RateBook

JSON_PLACES = 8


class Command(BaseCommand):
    help = "Compare filed base rates with derived ones in each product's latest published version."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("product", nargs="?", help="a product's code; by default, all")
        parser.add_argument(
            "--json", action="store_true", dest="as_json", help="print every audited rate as JSON"
        )

    def handle(self, *args: Any, product: str | None, as_json: bool, **options: Any) -> None:
        books = list(_books(product))
        if as_json:
            rows = [_as_json(book, found) for book in books for found in audit(book).values()]
            self.stdout.write(json.dumps(rows))
        else:
            self.stdout.write("\n\n".join("\n".join(_report(book)) for book in books))


def _books(code: str | None) -> Iterator[RateBook]:
    products = {product.code: product for product in Product.objects.all()}
    if code is not None and code not in products:
        raise CommandError(
            _("There is no product “%(code)s”. The products are: %(codes)s.")
            % {"code": code, "codes": ", ".join(products)}
        )
    for product in products.values() if code is None else [products[code]]:
        published = product.versions.published().order_by("effective_from", "published_at")
        if version := published.last() or product.versions.order_by("number").last():
            yield book_for(version)


def _as_json(book: RateBook, found: Finding) -> dict[str, object]:
    return {
        "product": book.product,
        "risk": found.risk.code,
        "variants": found.rate.variants,
        "sex": found.rate.sex,
        "age": (found.rate.age_from or 0) if found.rate.by_age else None,
        "derived": f"{to_places(found.derived.gross_rate, JSON_PLACES):f}",
        "status": found.status,
    }


def _report(book: RateBook) -> Iterator[str]:
    findings = audit(book).values()
    counts = Counter(found.status.value for found in findings)
    summary = ", ".join(f"{label} {counts[status]}" for status, label in AUDIT_STATUSES.items())
    title = _("%(product)s, version %(number)s") % {"product": book.product, "number": book.version}
    yield f"{title}: " + (summary if findings else _("no derivation is filed"))
    for found in findings:
        if found.needs_a_look:
            line = (
                _("%(rate)s: %(status)s; priced at %(filed)s, derived %(derived)s, gap %(gap)s%%")
                if found.departs
                else _(
                    "%(rate)s: %(status)s; printed %(printed)s, derived %(derived)s, gap %(gap)s%%"
                )
            )
            yield "  " + line % {
                "filed": show(found.filed),
                "rate": f"{found.risk.code} {rate_key(book, found.rate)}".strip(),
                "status": AUDIT_STATUSES[found.status],
                "printed": show(found.printed),
                "derived": show(found.derived.rounded().gross_rate),
                "gap": show(found.gap),
            }
            yield from (f"    {show(remark)}" for remark in found.remarks)
