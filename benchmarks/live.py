"""Live recalculation on the quote page: `python -m benchmarks.live`.

Chromium repeatedly types a new sum into a real server on SQLite. The browser measures each time,
from sending the form to the last byte of the response, so the time includes the save.
"""

import statistics

from tests.pages import demonstration

DRAFTS = """
import random
from django.contrib.auth.models import User
from tariffs.models import Risk
from underwriting.quotes.services.drafts import create_draft

def draft(product, risks, factors, persons):
    application = {
        "product": product, "start": "2027-01-01", "end": "2027-01-14", "factors": factors,
        "covers": [{"risk": risk, "sum_insured": "100000"} for risk in risks],
    }
    print(create_draft(User.objects.get(username="underwriter"), application, persons).pk)

risks = Risk.objects.filter(version__product__code="travel-2019").values_list("code", flat=True)
factors = ("age", "health", "sport", "territory", "season")
draft("travel-2019", risks, [{"code": code, "value": "1.1"} for code in factors], [])

pick = random.Random(1)
persons = [
    {
        "name": f"Образцов Пример {n}", "sex": pick.choice("MF"), "row": n + 2,
        "birth_date": f"{pick.randint(1965, 2005)}-{pick.randint(1, 12):02}-15",
        "category": pick.choice(["Офис", "Склад", "Водители"]),
        "sums": {"A2a": str(pick.randint(100, 3000) * 1000)},
    }
    for n in range(10_000)
]
deductible = {"code": "risk_factor", "option": "deductible", "value": "0.9"}
draft("group-2018", ["A1", "A2a", "A3a", "G1", "G2"], [deductible], persons)
"""
CASES = [("travel, 63 risks", "sum.R1", 100), ("10,000 persons, 5 risks", "sum.A1", 500)]
WARM_UP, ROUNDS = 10, 100
TIMES = """() => performance.getEntriesByType("resource")
    .filter(entry => entry.initiatorType === "xmlhttprequest").map(entry => entry.duration)"""


def main() -> None:
    with demonstration() as (installation, log_in):
        desk = log_in("underwriter", locale="ru-RU")
        for pk, (name, field, goal) in zip(installation.python(DRAFTS).split(), CASES, strict=True):
            desk.open(f"/quotes/{pk}/edit/")
            premiums = set()
            for turn in range(WARM_UP + ROUNDS):
                desk.type({field: str(200_000 + 1000 * turn)})
                premiums.add(desk.premium)
            assert len(premiums) == WARM_UP + ROUNDS, "each sum must give a new premium"
            times = desk.page.evaluate(TIMES)[-ROUNDS:]
            median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
            print(f"{name}: median {median:.0f} ms, 95th percentile {slow:.0f} ms (goal {goal})")


if __name__ == "__main__":
    main()
