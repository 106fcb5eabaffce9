"""Made-up quotes, one for each product, that need no stored tariff."""

from datetime import UTC, date, datetime
from io import BytesIO

from django.contrib.auth.models import User
from pypdf import PdfReader

from underwriting.quotes.models import Quote

YEAR = {"start": "2027-01-01", "end": "2027-12-31"}
AUTHOR = User(pk=1, username="vera", first_name="Vera", last_name="Sample")


def covers(amount, *risks):
    return [{"risk": risk, "sum_insured": amount} for risk in risks]


APPLICATIONS = {
    "accident-2021": YEAR
    | {
        "product": "accident-2021",
        "variant": "collective",
        "end": "2027-06-30",
        "currency": "USD",
        "load": "80",
        "covers": covers("50000", "DEATH_A", "DIS_A_TABLE"),
        "factors": [
            {"code": "occupation", "option": "2"},
            {"code": "sport", "value": "1.2", "reason": "Amateur football twice a week"},
            {"code": "currency", "value": "1.05", "reason": "Dollar exposure is not hedged"},
        ],
        "insured": [{"count": 40}],
    },
    "combined-2018": YEAR
    | {
        "product": "combined-2018",
        "variant": "accident",
        "end": "2028-01-31",
        "covers": covers("1000000", "A1", "A4", "A7"),
        "factors": [
            {
                "code": "disability_payout",
                "inputs": {"group_1": "100", "group_2": "85", "group_3": "65"},
            },
            {"code": "risk_factor", "option": "deductible", "value": "0.9", "reason": "Five days"},
        ],
        "insured": [
            {"name": "Образцова Анна", "sex": "F", "birth_date": "1985-03-04"},
            {"name": "Примеров Борис", "sex": "M", "age": 51, "sums": {"A1": "2500000"}},
        ],
    },
    "construction": YEAR
    | {
        "product": "construction",
        "end": "2028-06-30",
        "covers": covers("850000000", "W1", "W2", "W3"),
        "factors": [
            {"code": "object_type", "option": "2"},
            {"code": "duration"},
            {"code": "experience", "input": "2"},
            {"code": "clause", "option": "001", "value": "1.05", "reason": "City centre site"},
            {"code": "deductible", "value": "0.85", "reason": "Half a million", "risks": ["W1"]},
        ],
    },
    "group-2018": YEAR
    | {
        "product": "group-2018",
        "covers": covers("500000", "A1", "A2a", "G1"),
        "factors": [{"code": "accident_time", "option": "V2"}],
        "groups": [
            {
                "category": "Drivers",
                "factors": [
                    {"code": "risk_factor", "option": "age_sex", "value": "1.3", "reason": "Nights"}
                ],
            }
        ],
        "insured": [
            {
                "name": f"Person {number}",
                "sex": "MF"[number % 2],
                "birth_date": f"{1980 + number % 5}-05-17",
                "category": "Office" if number % 3 else "Drivers",
                "sum_insured": f"{300000 + number * 1237}.50",
            }
            for number in range(60)
        ],
    },
    "travel-2019": {
        "product": "travel-2019",
        "start": "2027-07-01",
        "end": "2027-07-14",
        "covers": covers("3000000", "R1", "R2") + covers("100000", "R30", "R58"),
        "factors": [{"code": "territory", "value": "1.5", "reason": "Mountain regions"}],
        "insured": [{"name": "Образцова Анна", "birth_date": "1985-03-04"}],
    },
}


def long_list(persons):
    """Every sex and age that the tariff rates, and no two sums alike."""
    return YEAR | {
        "product": "group-2018",
        "covers": covers("500000", "A1", "A2a", "A3a", "G1", "G2"),
        "insured": [
            {
                "name": f"Person {number}",
                "sex": "MF"[number % 2],
                "birth_date": f"{1961 + number // 2 % 48}-05-17",
                "sum_insured": str(300000 + number * 7),
            }
            for number in range(persons)
        ],
    }


def draft(**fields):
    return Quote(pk=7, author=AUTHOR, edited_by=AUTHOR, **fields)


def issued(**fields):
    moment = datetime(2026, 12, 20, 9, 30, tzinfo=UTC)
    usual = {
        "policyholder": "ООО «Пример»",
        "tax_number": "7700000016",
        "address": "Москва, ул. Условная, 1",
        "number": "Q-2026-000042",
        "edited_at": moment,
        "issued_by": AUTHOR,
        "issued_at": moment,
        "valid_until": date(2027, 1, 19),
    }
    return draft(**usual | fields)


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text(pdf):
    return " ".join(pages(pdf))


def vehicle(name, kind, power, amount, *drivers):
    answers = {
        "type": kind,
        "power": str(power),
        "drivers": [{"age": str(age), "experience": str(years)} for age, years in drivers],
    }
    return {"name": name, "sums": {"HULL": str(amount)}, "answers": answers}


def building(name, walls, use, amount):
    answers = {"walls": walls, "use": use, "address": f"Условная ул., {len(name)}"}
    return {"name": name, "sum_insured": amount, "answers": answers}


MOTOR = YEAR | {
    "product": "example-motor",
    "end": "2028-03-15",
    "covers": [
        {"risk": "HULL"},
        {"risk": "TPL", "base": "5000", "reason": "No claims in a decade"},
    ],
    "factors": [{"code": "guarded"}],
    "insured": [
        vehicle("Sedan A001", "car", 123, 2000000, (40, 20), (22, 1)),
        vehicle("Tipper B002", "lorry", 317, 4500000, (51, 30)),
    ],
}
BUILDINGS = YEAR | {
    "product": "example-property",
    "end": "2027-06-30",
    "answers": {"deductible": "50000"},
    "covers": [{"risk": "FIRE"}, {"risk": "WATER"}],
    "factors": [{"code": "deductible", "value": "0.93", "reason": "Sprinklers throughout"}],
    "insured": [
        building("North store", "stone", "warehouse", "1234567"),
        building("Kiosk", "wood", "shop", "300000"),
    ],
}
FAMILY = {
    "product": "example-travel",
    "start": "2027-07-01",
    "end": "2027-07-11",
    "currency": "EUR",
    "answers": {"zone": "world"},
    "covers": [{"risk": "MED", "sum_insured": "50000"}, {"risk": "BAG"}],
    "insured": [
        {"name": name, "age": age}
        for name, age in {"Anna": 38, "Boris": 41, "Vera": 9, "Gleb": 1, "Daria": 68}.items()
    ],
}


def fleet(size):
    def nth(n):
        drivers = [(25 + n * 7 % 45, n % 11), (19 + n % 30, n % 2)][: 1 + (n % 4 == 0)]
        kind = ("car", "car", "lorry", "car", "bus")[n % 5]
        return vehicle(f"Unit {n}", kind, 60 + n * 13 % 200, 600000 + n * 7919 % 2400000, *drivers)

    return MOTOR | {"insured": list(map(nth, range(size)))}
