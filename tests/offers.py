"""Four realistic, made-up offers: a group, a family's trip, a building site and two vehicles.

`OFFERS[name](language)` gives a `Sample`. Its `issued()` and `rating` need no stored tariff, and
its `create()` stores a draft.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from tests.books import rated
from tests.underwriting.documents import samples
from underwriting.quotes.services.drafts import create_draft

YEAR = {"start": "2027-01-01", "end": "2027-12-31"}
SURNAMES = {
    "ru": [
        "Образцов",
        "Примеров",
        "Условнов",
        "Пробин",
        "Тестов",
        "Макетов",
        "Эскизов",
        "Шаблонов",
    ],
    "en": [
        "Obraztsov",
        "Primerov",
        "Uslovnov",
        "Probin",
        "Testov",
        "Maketov",
        "Eskizov",
        "Shablonov",
    ],
}


@dataclass(frozen=True)
class Sample:
    application: dict
    # The quote's own fields: the policyholder, the language and the terms of the offer.
    details: dict

    @cached_property
    def rating(self):
        return rated(self.application)

    def issued(self, **fields):
        """Return an unsaved quote with a number."""
        return samples.issued(**{"tax_number": "", "address": ""} | self.details | fields)

    def create(self, user):
        application = self.application.copy()
        persons = application.pop("insured", [])
        return create_draft(user, application, persons, **self.details)

    def changed(self, **keys):
        """Return the sample with these keys of its application replaced."""
        return replace(self, application=self.application | keys)


def _chooser(language):
    return lambda russian, english: russian if language == "ru" else english


def _covers(**sums):
    return [{"risk": risk, "sum_insured": str(amount)} for risk, amount in sums.items()]


def _factor(code, value, reason, **more):
    return {"code": code, "value": value, "reason": reason, **more}


def group(language="ru"):
    """120 employees in three categories. Two are left out of a cover, and one is not insured."""
    say = _chooser(language)
    managers, office = say("Руководители", "Managers"), say("Офис", "Office staff")
    workers = say("Производство", "Workshop staff")
    surnames, initials = SURNAMES[language], say("АБВГДЕИКЛМНОПРС", "ABVGDEIKLMNOPRS")
    persons = [
        {
            "name": f"{surnames[n % 8]}{say('а', 'a') * (n % 3 == 1)} {initials[n // 8]}.",
            "sex": "F" if n % 3 == 1 else "M",
            "birth_date": f"{1966 + n * 7 % 38}-{1 + n % 12:02}-{1 + n % 28:02}",
            "category": managers if n < 8 else office if n < 50 else workers,
        }
        for n in range(120)
    ]
    for person in persons[20], persons[76]:
        person["sums"] = {"G1": "0"}
    risks = ("A1", "A3a", "A7a", "A4a", "G1")
    application = YEAR | {
        "product": "group-2018",
        "covers": _covers(A1=1000000, A3a=1000000, A7a=300000, A4a=100000, G1=500000),
        "answers": {
            "territory": say("Весь мир", "Worldwide"),
            "beneficiary": say(
                "Застрахованный, а в случае его смерти — наследники",
                "The insured person or, on death, their heirs",
            ),
        },
        "factors": [{"code": "accident_time", "option": "V1"}],
        "groups": [
            {
                "category": managers,
                "sums": dict(
                    zip(risks, ("3000000", "3000000", "500000", "200000", "1500000"), strict=True)
                ),
            },
            {
                "category": workers,
                "sums": {"A1": "1500000", "A3a": "1500000", "A4a": "0"},
                "factors": [
                    _factor(
                        "risk_factor",
                        "1.2",
                        say("Работа на станках", "Work with machine tools"),
                        option="other",
                    )
                ],
            },
        ],
        "insured": persons,
    }
    details = {
        "language": language,
        "policyholder": say("ООО «Образцовый завод»", "Sample Works LLC"),
        "tax_number": "7700000016",
        "address": say("Москва, ул. Условная, д. 1", "1 Sample Street, Moscow"),
        "broker": say("ООО «Страховой брокер Пример»", "Example Insurance Brokers LLC"),
        "special_conditions": say(
            "Новые работники принимаются на страхование со дня приёма на работу, с доплатой"
            " премии за оставшийся срок.",
            "New employees are insured from their first day of work, for an additional premium"
            " for the rest of the term.",
        ),
        "subjectivities": say(
            "Подписанное заявление на страхование\nСправка о несчастных случаях за три года",
            "A signed proposal form\nThe record of accidents for the last three years",
        ),
        "excluded": say("Черновиков П. П., старше 75 лет", "P. Chernovikov, aged over 75"),
        "payment_plan": {"instalments": 4},
    }
    return Sample(application, details)


def trip(language="ru"):
    """A family of four for 14 days, in euros, with a deductible and skiing for the parents."""
    say = _chooser(language)
    skiing = [_factor("sport", "1.5", say("Горные лыжи на трассах", "Skiing on marked pistes"))]
    family = [
        (say("Образцов Борис", "Boris Obraztsov"), "M", "1984-06-12", skiing),
        (say("Образцова Анна", "Anna Obraztsova"), "F", "1986-03-04", skiing),
        (say("Образцова Вера", "Vera Obraztsova"), "F", "2015-09-21", []),
        (say("Образцов Глеб", "Gleb Obraztsov"), "M", "2020-11-02", []),
    ]
    application = {
        "product": "travel-2019",
        "start": "2027-02-06",
        "end": "2027-02-19",
        "currency": "EUR",
        "covers": _covers(R1=50000, R2=300, R4=50000, R6=50000, R30=1500, R42=1000, R59=30000),
        "answers": {
            "territory": say("Страны Шенгенского соглашения", "The Schengen Area"),
            "purpose": "leisure",
            "sport": say("горные лыжи на оборудованных трассах", "skiing on marked pistes"),
            "deductible_kind": "unconditional",
            "deductible": "50",
        },
        "factors": [
            _factor("deductible", "0.9", say("Франшиза 50 евро", "A deductible of 50 euros")),
            _factor("currency", "1.01", say("Курс евро на 14 дней", "The euro over 14 days")),
        ],
        "insured": [
            {"name": name, "sex": sex, "birth_date": born} | ({"factors": own} if own else {})
            for name, sex, born, own in family
        ],
    }
    details = {
        "language": language,
        "policyholder": say("Образцов Борис Андреевич", "Boris Obraztsov"),
        "payment_plan": {"first_due": "2027-01-29"},
    }
    return Sample(application, details)


def construction(language="ru"):
    """Eighteen months of works and liability, with a site, clauses and a deductible."""
    say = _chooser(language)
    application = {
        "product": "construction",
        "start": "2027-03-01",
        "end": "2028-08-31",
        "covers": _covers(W1=450000000, W2=12000000, W4=35000000, W5=30000000, W6=30000000),
        "answers": {
            "works": say(
                "Строительство 12-этажного жилого дома с подземной автостоянкой",
                "A 12-storey block of flats with an underground car park",
            ),
            "site": say(
                "г. Образцово, ул. Проектная, участок 7", "Plot 7, Plan Street, Obraztsovo"
            ),
            "territory": say("Площадка в границах ограждения", "The site within its fence"),
            "deductible_kind": "unconditional",
            "deductible": "500000",
            "limits": say(
                "Расчистка территории: 10 000 000 ₽ на один страховой случай",
                "Removal of debris: 10,000,000 ₽ for each loss",
            ),
            "beneficiary": say(
                "АО «Банк Пример» (залогодержатель)", "Example Bank JSC, as pledgee"
            ),
        },
        "factors": [
            {"code": "object_type", "option": "1"},
            {"code": "duration"},
            {"code": "experience", "input": "12"},
            {"code": "level", "option": "II"},
            {"code": "terrorism"},
            _factor("clause", "1.05", say("Плотная застройка", "A built-up area"), option="001"),
            _factor("clause", "1.03", say("Пять подрядчиков", "Five contractors"), option="002"),
            _factor("clause", "1.02", say("Сжатый график", "A tight schedule"), option="006"),
            _factor("work_type", "0.5", say("Типовой проект", "A standard design"), option="1"),
            _factor("deductible", "0.85", say("Франшиза 500 000 ₽", "A deductible of 500,000 ₽")),
        ],
    }
    details = {
        "language": language,
        "policyholder": say("ООО «Примерстрой»", "Sample Builders LLC"),
        "tax_number": "7700000016",
        "address": say("г. Образцово, пр. Условный, д. 15", "15 Sample Avenue, Obraztsovo"),
        "broker": say("ООО «Страховой брокер Пример»", "Example Insurance Brokers LLC"),
        "special_conditions": say(
            "Площадка ограждена и охраняется круглосуточно.\n"
            "Огневые работы ведутся только по наряду-допуску.",
            "The site is fenced and guarded around the clock.\n"
            "Hot work is done only under a written permit.",
        ),
        "subjectivities": say(
            "Разрешение на строительство\nГрафик работ и сводный сметный расчёт\n"
            "Осмотр площадки представителем страховщика",
            "The building permit\nThe schedule of works and the cost estimate\n"
            "A survey of the site by the insurer",
        ),
        "payment_plan": {"instalments": 3, "first_percent": "40", "first_due": "2027-02-25"},
    }
    return Sample(application, details)


def motor(language="ru"):
    """A car and a lorry, each with its drivers."""
    say = _chooser(language)
    application = YEAR | {
        "product": "example-motor",
        "covers": [
            {"risk": "HULL"},
            {"risk": "TPL", "base": "5000", "reason": say("Без убытков", "No claims")},
        ],
        "factors": [{"code": "guarded"}],
        "insured": [
            samples.vehicle(say("Седан, А001АА", "Saloon A001AA"), "car", 123, 2000000, (40, 20)),
            samples.vehicle(
                say("Самосвал, В002ВВ", "Tipper B002BB"), "lorry", 317, 4500000, (51, 30), (28, 6)
            ),
        ],
    }
    details = {
        "language": language,
        "policyholder": say("ООО «Пример-Доставка»", "Sample Deliveries LLC"),
        "tax_number": "7700000016",
        "subjectivities": say("Осмотр транспортных средств", "An inspection of the vehicles"),
        "payment_plan": {"instalments": 2},
    }
    return Sample(application, details)


OFFERS = {"group": group, "trip": trip, "construction": construction, "motor": motor}
