"""Seeded applications on the five filings, crowded at the edges. About half are refused."""

import random
from datetime import date, timedelta
from decimal import Decimal

from tests.books import PRODUCTS, book

STARTS = ["2027-01-01", "2027-01-15", "2027-01-31", "2027-08-31", "2028-01-30", "2028-02-29"]
DAYS = [1, 7, 8, 15, 16, 28, 29, 30, 31, 32, 181, 364, 365, 365, 366, 367, 396, 730, 1000]
SUMS = ["1", "50", "12345.67", "100000", "150050", "1000000", "999999999.99"]
BIRTHS = ["1961-01-01", "1962-01-31", "1980-02-29", "1985-03-04", "1999-08-31", "2009-01-15"]


def application(seed):
    pick = random.Random(seed)
    filing = book(PRODUCTS[seed % len(PRODUCTS)])
    start = date.fromisoformat(pick.choice(STARTS))
    found = {
        "product": filing.product,
        "start": str(start),
        "end": str(start + timedelta(pick.choice(DAYS) - 1)),
    }
    if filing.variants:
        found["variant"] = pick.choice(list(filing.variants))
    sold = [
        code
        for code, risk in filing.risks.items()
        if any(not row.variants or found["variant"] in row.variants for row in risk.rates)
    ]
    risks = list(dict.fromkeys([sold[0], *pick.sample(sold, pick.randint(0, min(4, len(sold))))]))
    found["covers"] = [{"risk": code, "sum_insured": pick.choice(SUMS)} for code in risks]
    found["factors"] = _choices(pick, filing, risks, pick.randint(0, 4))
    if pick.random() < 0.3:
        found["currency"] = pick.choice(filing.currencies)
        if "currency" in filing.factors and pick.random() < 0.9:
            value = pick.choice(["1", "1", "0.99", "1.01", "0.72", "1.51", "0.01"])
            found["factors"].append({"code": "currency", "value": value})
    if pick.random() < (0.6 if filing.load_adjustable else 0.02):
        found["load"] = pick.choice(["0", "33.3", "85", "95", "95.01"])
    if pick.random() < 0.2:
        found |= {"trips": pick.randint(1, 5), "days": pick.choice([1, 7, 30])}
    if pick.random() < 0.8:
        found["insured"] = [_person(pick, filing, risks) for _ in range(pick.randint(1, 4))]
    elif pick.random() < 0.05:
        found["insured"] = [{"sums": dict.fromkeys(risks, "0")}]
    return found


def _person(pick, filing, risks):
    person = {"sex": pick.choice("MF"), "count": pick.choice([1, 1, 3, 1000])}
    person |= pick.choice([{"birth_date": pick.choice(BIRTHS)}, {"age": pick.randint(17, 66)}])
    if pick.random() < 0.4:
        person["sums"] = {pick.choice(risks): pick.choice(["0", *SUMS[:3]])}
    if pick.random() < 0.3:
        person["factors"] = _choices(pick, filing, risks, 2)
    return person


def _choices(pick, filing, risks, count):
    factors = [
        factor
        for factor in filing.factors.values()
        if factor.kind != "currency"
        and (any(map(factor.applies_to, risks)) or pick.random() < 0.01)
    ]
    chosen = pick.sample(factors, min(count, len(factors)))
    chosen += [factor for factor in chosen if factor.many or pick.random() < 0.05]
    return [_choice(pick, factor, risks) for factor in chosen]


def _choice(pick, factor, risks):
    choice = {"code": factor.code}
    if pick.random() < 0.2:
        choice["risks"] = [pick.choice([r for r in risks if factor.applies_to(r)] or risks)]
    if factor.kind == "formula":
        numbers = ["0", "1", "50", "65", "85", "100"]
        return choice | {"inputs": {item.code: pick.choice(numbers) for item in factor.inputs}}
    if factor.kind == "band":
        typed = {"input": pick.choice(["0", "1", "3", "3.5", "10", "10.5", "11", "50", "51"])}
        return choice | (typed if factor.band_source == "input" else {})
    option = pick.choice(list(factor.options.values()))
    if option.code:
        choice["option"] = option.code
    low, high = pick.choice(option.ranges)
    value = pick.choice([low, low, high, (low + high) / 2, min(max(Decimal("1.05"), low), high)])
    if pick.random() < 0.05:
        value = pick.choice([low - Decimal("0.001"), high + Decimal("0.001")])
    return choice if low == high == value else choice | {"value": str(value)}
