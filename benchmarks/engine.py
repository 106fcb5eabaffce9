"""The engine against zen-engine and a bare Decimal loop: `python -m benchmarks.engine`.

All price the same 10,000 persons for five risks of the group filing. Two risks are rated by sex
and age; each person has a sum and a coefficient of their own. Each checks the coefficients'
ranges, the bound on their product and the 100% rate, and must give the same kopecks on every
line. Input is prepared beforehand in the form each takes best, and zen-engine is given rate
tables it can index directly. The contenders take turns, and the median round is reported.

"engine" is `rate()`, which ends with every line's kopecks and the total. Reading the application's
JSON and making an object for each line are outside it, and are reported as rows of their own.
Only the engine checks the filing's advisory rules. Every person's coefficient breaks one, so its
time includes making 10,000 warnings.
"""

# ruff: noqa: E402

import asyncio
import gc
import json
import os
import random
import statistics
import sys
import time
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import django
import zen

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "underwriting.settings")
django.setup()

from django.conf import settings

from tariffs.catalogue.filings import read_filing
from tariffs.rating import rate, read_application

PERSONS, ROUNDS, GOAL = 10_000, 31, 1.5
RISKS = ("A1", "A2a", "A3a", "G1", "G2")
AGES = range(18, 66)
DEDUCTIBLE, HALF_YEAR = Decimal("0.9"), Decimal("0.7")
KOPECK = Decimal("0.01")

BOOK = read_filing(settings.FILINGS_DIR / "group-2018.toml")
FACTOR = BOOK.factors["risk_factor"]
POLICY = {
    "product": BOOK.product,
    "start": "2027-01-01",
    "end": "2027-06-30",
    "covers": [{"risk": risk, "sum_insured": "500000"} for risk in RISKS],
    "factors": [{"code": FACTOR.code, "option": "deductible", "value": str(DEDUCTIBLE)}],
}


def filed_rate(risk, sex, age):
    return next(
        row.rate
        for row in BOOK.risks[risk].rates
        if row.sex in ("", sex) and (row.age_from or 0) <= age <= (row.age_to or age)
    )


RATES = {sex: {age: [filed_rate(r, sex, age) for r in RISKS] for age in AGES} for sex in "MF"}


def made_up_persons():
    """Return each person's sex, age, sum insured and own coefficient."""
    pick = random.Random(1)
    coefficients = [Decimal(n) / 100 for n in (*range(70, 100, 5), *range(105, 205, 5))]
    return [
        (pick.choice("MF"), pick.choice(AGES), pick.randrange(10**5, 5 * 10**6), own)
        for own in pick.choices(coefficients, k=PERSONS)
    ]


def our_contenders(persons):
    data = POLICY | {
        "insured": [
            {
                "sex": sex,
                "age": age,
                "sum_insured": str(amount),
                "factors": [{"code": FACTOR.code, "option": "age_sex", "value": str(own)}],
            }
            for sex, age, amount, own in persons
        ]
    }
    application = read_application(data)

    def premiums(rating):
        return [line.premium for line in rating.lines]

    return {
        "engine": (lambda: rate(BOOK, application), premiums),
        "engine, with an object for each line": (
            lambda: rate(BOOK, application).lines,
            lambda lines: [line.premium for line in lines],
        ),
        "engine, reading the JSON too": (lambda: rate(BOOK, read_application(data)), premiums),
    }


def bare_loop(persons):
    (low, high), (second_low, second_high) = FACTOR.options["age_sex"].ranges
    if not FACTOR.options["deductible"].ranges[0].holds(DEDUCTIBLE):
        raise ValueError("out of range")
    least, most = FACTOR.bounds
    premiums = []
    for sex, age, amount, own in persons:
        total = own * DEDUCTIBLE
        if not (
            (low <= own <= high or second_low <= own <= second_high) and least <= total <= most
        ):
            raise ValueError("out of range")
        multiplier, hundredth = total * HALF_YEAR, amount * KOPECK
        for base in RATES[sex][age]:
            if (line_rate := base * multiplier) > 100:
                raise ValueError("over 100%")
            premiums.append((hundredth * line_rate).quantize(KOPECK, ROUND_HALF_UP))
    return premiums


def zen_formula(person):
    """Return the expression for five premiums, or null on an error. `person` prefixes fields."""

    def within(value, ranges):
        return "(" + " or ".join(f"{value} in [{low}..{high}]" for low, high in ranges) + ")"

    own, flat = f"{person}own", RATES["M"][AGES[0]]
    bases = [
        *flat[:3],
        *(f"tables[{person}sex][{person}age - {AGES[0]}][{column}]" for column in (0, 1)),
    ]
    rates = [f"{base} * {own} * {DEDUCTIBLE * HALF_YEAR}" for base in bases]
    checks = [
        within(own, FACTOR.options["age_sex"].ranges),
        within(f"{own} * {DEDUCTIBLE}", [FACTOR.bounds]),
        *(f"{line_rate} <= 100" for line_rate in rates),
    ]
    kopecks = ", ".join(f"round({person}sum * {line_rate})" for line_rate in rates)
    return f"({' and '.join(checks)}) ? [{kopecks}] : null"


def zen_graph(expression, **options):
    content = {"expressions": [{"id": "1", "key": "kopecks", "value": expression}], **options}
    return {
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "price", "name": "price", "type": "expressionNode", "content": content},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [
            {"id": "a", "sourceId": "in", "targetId": "price"},
            {"id": "b", "sourceId": "price", "targetId": "out"},
        ],
    }


def zen_contenders(persons):
    tables = {sex: [list(map(float, RATES[sex][age][3:])) for age in AGES] for sex in "MF"}
    rows = [
        {"sex": sex, "age": age, "sum": amount, "own": float(own)}
        for sex, age, amount, own in persons
    ]
    whole = {"tables": tables, "persons": rows}
    text = json.dumps(whole)
    # Where a request is for one person, it carries only that person's row of the tables.
    singles = [
        row | {"age": AGES[0], "tables": {row["sex"]: [tables[row["sex"]][row["age"] - AGES[0]]]}}
        for row in rows
    ]
    looped = json.dumps({"persons": singles})
    mapped = f"map(persons, {zen_formula('#.')})"
    graphs = {
        "one": zen_graph(zen_formula("")),
        "all": zen_graph(mapped),
        "loop": zen_graph(zen_formula(""), inputField="persons", executionMode="loop"),
    }
    engine = zen.ZenEngine({"loader": {"type": "static", "content": graphs}})
    expression = zen.compile_expression(mapped)
    each = [{"key": "one", "context": json.dumps(single)} for single in singles]
    chunks = [
        {"key": "all", "context": json.dumps(whole | {"persons": rows[at : at + 500]})}
        for at in range(0, len(rows), 500)
    ]

    async def gathered():
        return await asyncio.gather(*(engine.async_evaluate("all", c["context"]) for c in chunks))

    def money(by_person):
        return [Decimal(int(kopecks)) * KOPECK for own in by_person for kopecks in own]

    def joined(answers):
        return money(own for answer in answers for own in answer["result"]["kopecks"])

    return {
        "zen: evaluate_batch, a request a person": (
            lambda: engine.evaluate_batch(each),
            lambda answers: money(answer["data"]["result"]["kopecks"] for answer in answers),
        ),
        "zen: evaluate_batch, 500 persons a request": (
            lambda: engine.evaluate_batch(chunks),
            lambda answers: joined(answer["data"] for answer in answers),
        ),
        "zen: async_evaluate, 500 persons a request": (lambda: asyncio.run(gathered()), joined),
        "zen: one graph, loop mode": (
            lambda: engine.evaluate("loop", looped),
            lambda answer: money(item["kopecks"] for item in answer["result"]),
        ),
        "zen: one graph, map": (lambda: [engine.evaluate("all", text)], joined),
        "zen: compiled expression, JSON text": (lambda: expression.evaluate(text), money),
        "zen: compiled expression, dict": (lambda: expression.evaluate(whole), money),
    }


def page_contender():
    """Return the work that the quote page does on each keystroke, with a client's list."""
    pick = random.Random(2)
    data = POLICY | {
        "insured": [
            {
                "name": f"Person {number}",
                "sex": pick.choice("MF"),
                "birth_date": str(date(1962, 1, 1) + timedelta(pick.randrange(46 * 365))),
                "sums": {risk: str(pick.randrange(10**5, 5 * 10**6)) for risk in RISKS},
                "row": number + 2,
            }
            for number in range(PERSONS)
        ]
    }
    return lambda: rate(BOOK, read_application(data))


def median_seconds(runs):
    seconds = {name: [] for name in runs}
    for _ in range(ROUNDS):
        for name, run in runs.items():
            # Collect first, so that no contender is timed collecting another's garbage.
            gc.collect()
            started = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - started)
    return {name: statistics.median(times) for name, times in seconds.items()}


def main():
    persons = made_up_persons()
    exact = [(sex, age, Decimal(amount), own) for sex, age, amount, own in persons]
    contenders = our_contenders(persons) | zen_contenders(persons)
    contenders["bare Decimal loop"] = (lambda: bare_loop(exact), list)
    expected = bare_loop(exact)
    for name, (run, premiums) in contenders.items():
        if premiums(run()) != expected:
            sys.exit(f"{name} gives other kopecks than the bare loop")
    print(f"{len(expected):,} lines, premium {sum(expected):,}: the same kopecks from all\n")

    page = page_contender()
    if page().errors:
        sys.exit("the page's list is refused")
    runs = {name: run for name, (run, _premiums) in contenders.items()}
    seconds = median_seconds(runs | {"page: read and price names, births, 5 sums each": page})
    for name, taken in seconds.items():
        print(f"{name:50}{taken * 1000:8.1f} ms")
    best = min((name for name in seconds if name.startswith("zen")), key=seconds.get)
    ratio = seconds[best] / seconds["engine"]
    print(f"\nengine speed / {best}: {ratio:.2f} (goal {GOAL})")
    print(
        f"engine speed / bare Decimal loop: {seconds['bare Decimal loop'] / seconds['engine']:.2f}"
    )


if __name__ == "__main__":
    main()
