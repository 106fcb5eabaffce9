"""The register and the home page with 100,000 quotes: `python -m benchmarks.register`.

It runs a real server on SQLite, and reports the median of seven requests for each page and the
time of one export. Each quote names three insured, and fifty name 10,000 each.
"""

import statistics
import time

from tests.pages import demonstration

QUOTES = """
import random
from copy import copy
from datetime import timedelta
from uuid import uuid4
from django.db import transaction
from django.utils import timezone
from underwriting.quotes.models import InsuredList, InsuredNames, Quote, search_key

pick, samples, now = random.Random(1), list(Quote.objects.all()), timezone.now()

def quote(n):
    made = copy(pick.choice(samples))
    made.pk, made.case, made.created_at = None, uuid4(), now - timedelta(minutes=100_000 - n)
    made.policyholder, made.tax_number = f"ООО «Ёлка-{n}»", f"{n:010}"
    made.status = pick.choice(["draft", "issued", "bound", "declined", "expired"])
    if made.status != "draft":
        made.number, made.issued_at = f"Q-2000-{n:06}", now
        made.valid_until = now.date() + timedelta(days=pick.randint(1, 30))
    made.search_text = search_key(made.number, made.policyholder, made.tax_number)
    return made

quotes = Quote.objects.bulk_create(map(quote, range(100_000)), batch_size=500)
with transaction.atomic():
    for n, made in enumerate(quotes):
        places = range(3 if n % 2_000 else 10_000)
        persons = [{"name": f"Образцова{n} Анна{place} Петровна"} for place in places]
        InsuredList.objects.create(quote=made, persons=persons)
        InsuredNames.objects.rewrite(made, [], persons)
"""
PAGES = [
    "/",
    "/quotes/",
    "/quotes/?page=2000",
    "/quotes/?search=ЕЛКА-7777",
    "/quotes/?search=0000000042",
    "/quotes/?search=образцова4000+анна9999",
    "/quotes/?status=bound&product=1&author=1",
]
ROUNDS = 7


def main() -> None:
    with demonstration() as (installation, log_in):
        installation.python(QUOTES)
        desk = log_in("underwriter")

        def milliseconds(path: str, headers: dict[str, str] | None = None) -> float:
            started = time.perf_counter()
            assert desk.page.request.get(desk.url + path, headers=headers, timeout=0).ok
            return (time.perf_counter() - started) * 1000

        for path in PAGES:
            print(f"{path}: {statistics.median(milliseconds(path) for _ in range(ROUNDS)):.0f} ms")
        totals = (milliseconds("/quotes/", {"HX-Request": "true"}) for _ in range(ROUNDS))
        print(f"totals of all: {statistics.median(totals):.0f} ms")
        started = time.perf_counter()
        desk.open("/quotes/export/")
        desk.page.get_by_role("link", name="Download").wait_for(timeout=0)
        print(f"export of all, as a job: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    main()
