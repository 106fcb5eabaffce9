"""Pricing from tables: `python -m benchmarks.tables`.

A fleet of made-up vehicles is priced for two risks on the example motor tariff. Each has its own
sum, power and one to three drivers. The same fleet is then priced with a further factor, read from
a table of 200 regions by 100 bands of power. Each time includes reading the application's JSON
data, and is the median of several rounds.
"""

# ruff: noqa: E402

import os
import random
import statistics
import time
from dataclasses import replace

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "underwriting.settings")
django.setup()

from django.conf import settings

from tariffs.catalogue.filings import read_filing
from tariffs.formats.notation import load_rows
from tariffs.rating import rate, read_application
from tariffs.rating.book import Factor, FactorKind
from tariffs.rating.questions import AskedOf, ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable
from tariffs.rating.text import Name

ROUNDS = 7
MOTOR = read_filing(settings.FILINGS_DIR / "examples" / "example-motor.toml")
REGIONS = [f"r{number}" for number in range(200)]
STORED_ROWS = [
    [region, f"({band * 15},{band * 15 + 15}]", f"1.{(place + band) % 100:02}"]
    for place, region in enumerate(REGIONS)
    for band in range(100)
]


def with_regions():
    """Return the motor tariff with the large table, loaded as from the database."""
    name = Name(en="Region")
    listed = {code: ListedAnswer(code, Name(en=code)) for code in REGIONS}
    question = Question("region", name, QuestionType.CHOICE, AskedOf.INSURED, listed=listed)
    table = RateTable("region", name, ("region", "power"), load_rows(STORED_ROWS))
    factor = Factor("region", name, FactorKind.TABLE, {}, table="region")
    return replace(
        MOTOR,
        questions={**MOTOR.questions, "region": question},
        tables={**MOTOR.tables, "region": table},
        factors={**MOTOR.factors, "region": factor},
    )


def fleet(size, regions=()):
    pick = random.Random(1)

    def vehicle(number):
        drivers = [
            {"age": pick.randrange(25, 70), "experience": pick.randrange(8)}
            for _ in range(pick.randint(1, 3))
        ]
        answers = {"type": pick.choice(["car", "lorry"]), "power": pick.randrange(50, 500)}
        answers |= {"drivers": drivers} | ({"region": pick.choice(regions)} if regions else {})
        hull = str(pick.randrange(10**5, 10**7))
        return {"name": f"Vehicle {number}", "sums": {"HULL": hull}, "answers": answers}

    return {
        "product": MOTOR.product,
        "start": "2027-01-01",
        "end": "2027-12-31",
        "covers": [{"risk": "HULL"}, {"risk": "TPL", "base": "5000"}],
        "insured": list(map(vehicle, range(size))),
    }


def report(title, book_of, data):
    times = []
    for _ in range(ROUNDS):
        started = time.perf_counter()
        rating = rate(book_of(), read_application(data))
        times.append(time.perf_counter() - started)
        assert rating.premium, rating.errors[:3]
    print(f"{title:60}{statistics.median(times) * 1000:8.1f} ms")


def main():
    large = with_regions()
    for size in (2, 300, 10_000):
        report(f"{size:,} vehicles", lambda: MOTOR, fleet(size))
        report(f"{size:,} vehicles, with 20,000 cells", lambda: large, fleet(size, REGIONS))
    report("2 vehicles, loading the 20,000 cells first", with_regions, fleet(2, REGIONS))


if __name__ == "__main__":
    main()
