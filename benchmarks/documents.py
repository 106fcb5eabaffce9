"""How long a quote's documents take: `python -m benchmarks.documents [PERSONS]`.

The usual quotes are the five of the tests, one for each product, in Russian. Each document is
made once to warm the caches, as on a running server, and the median time of the
next five is reported. The long list (10,000 persons unless given) has five risks, two of them
rated by sex and age, and a different sum for everyone; its documents are made once.
"""

# ruff: noqa: E402

import os
import statistics
import sys
import tempfile
import time

import django

DATA = tempfile.TemporaryDirectory()
os.environ |= {"DJANGO_SETTINGS_MODULE": "underwriting.settings", "UNDERWRITING_DATA": DATA.name}
os.environ.pop("DATABASE_URL", None)
django.setup()

from django.core.management import call_command
from django.utils import translation

from tests.books import rated
from tests.underwriting.documents.samples import APPLICATIONS, issued, long_list, pages
from underwriting.quotes.services.documents import (
    client_quote_docx,
    client_quote_pdf,
    justification_pdf,
    schedule_xlsx,
)

ROUNDS, GOAL_SECONDS = 5, 1


def timed(make, rating):
    started = time.perf_counter()
    content = make(issued(), rating)
    return time.perf_counter() - started, content


def report(title, make, seconds, content):
    size = f"{len(pages(content))} pages" if content.startswith(b"%PDF") else f"{len(content):,} B"
    print(f"{title:18}{make.__name__:20}{seconds:7.2f} s  {size}")


def main():
    call_command("migrate", "office", verbosity=0)
    translation.activate("ru")
    usual = []
    for product, application in APPLICATIONS.items():
        rating = rated(application)
        for make in (justification_pdf, client_quote_pdf, client_quote_docx):
            _first, content = timed(make, rating)
            usual.append(statistics.median(timed(make, rating)[0] for _ in range(ROUNDS)))
            report(product, make, usual[-1], content)
    print(f"slowest usual document: {max(usual):.2f} s (goal {GOAL_SECONDS} s)\n")

    persons = int(sys.argv[1]) if sys.argv[1:] else 10_000
    rating = rated(long_list(persons))
    for make in (justification_pdf, client_quote_pdf, client_quote_docx, schedule_xlsx):
        report(f"{persons:,} persons", make, *timed(make, rating))


if __name__ == "__main__":
    main()
