"""The rules of pricing written out again, plainly and slowly, in fractions.

It shares nothing with the engine but the rate book, and takes only well-formed applications.
"""

from datetime import date, timedelta
from fractions import Fraction
from math import floor, prod


class Refused(Exception):
    """Carries the code of the first fault met."""


def need(condition, code):
    if not condition:
        raise Refused(code)


def half_up(value, places):
    return Fraction(floor(value * 10**places + Fraction(1, 2)), 10**places)


def month_ends(start):
    """Walk the calendar: a month ends before the start's day number, or with the calendar's."""
    day, passed = start, (start.year, start.month)
    while True:
        following = day + timedelta(1)
        this, next_one = (day.year, day.month), (following.year, following.month)
        if following.day == start.day and next_one > passed:
            passed = next_one
            yield day
        elif following.day == 1 and this > passed:
            passed = this
            yield day
        day = following


def months_of(start, end):
    """Started months, and full ones."""
    for number, last in enumerate(month_ends(start), 1):
        if end <= last:
            return number, number if end == last else number - 1
    raise AssertionError


def age_of(person, start):
    if "birth_date" not in person:
        return person.get("age")
    born = date.fromisoformat(person["birth_date"])

    def birthday(year):
        try:
            return born.replace(year=year)
        except ValueError:
            return date(year, 2, 28)

    return sum(birthday(year) <= start for year in range(born.year + 1, start.year + 1))


class Oracle:
    def __init__(self, book, application):
        self.book, self.asked = book, application
        self.start, end = (date.fromisoformat(application[key]) for key in ("start", "end"))
        need(self.start <= end, "term")
        self.days = (end - self.start).days + 1
        need(application.get("days", 0) <= self.days, "term")
        self.started, self.full = months_of(self.start, end)
        self.currency = application.get("currency", "RUB")
        self.covers = {c["risk"]: Fraction(c["sum_insured"]) for c in application["covers"]}

    def lines(self):
        """(entry, risk, premium) in order."""
        for choice in self.asked.get("factors", []):
            self.judged(choice)
        found = []
        for index, person in enumerate(self.asked.get("insured", [{}])):
            found += ((index, *line) for line in self.person_lines(person))
        need(found, "invalid")
        return found

    def person_lines(self, person):
        has = set()
        own = [self.judged(choice) for choice in person.get("factors", [])]
        common = [self.judged(choice) for choice in self.asked.get("factors", [])]
        for code, usual in self.covers.items():
            amount = Fraction(person.get("sums", {}).get(code, usual))
            if not amount:
                continue
            taken = on_line(common, code) | on_line(own, code)
            has |= {(code, "", "")}
            for factor, option, _value in taken.values():
                has |= {("", factor.code, ""), ("", factor.code, option)}
            rate = self.rate(self.book.risks[code], person, list(taken.values()))
            need(rate <= 100, "rate_over_100")
            places = 0 if self.currency == "JPY" else 2
            yield code, half_up(amount * rate / 100, places) * person.get("count", 1)
        for rule in (rule for rule in self.book.rules if not rule.advisory):
            met = [target[:3] in has for target in rule.targets]
            if rule.subject[:3] in has and rule.kind == "excludes":
                need(not any(met), "conflict")
            elif rule.subject[:3] in has:
                need(any(met) if rule.kind == "needs_any" else all(met), "required")

    def rate(self, risk, person, taken):
        for factor in self.book.factors.values():
            own = [value for item, _option, value in taken if item is factor]
            if factor.kind == "currency" and self.currency in factor.options:
                need(own, "required")
            if factor.presence == "compulsory" and factor.kind != "currency":
                need(own or (factor.risks and risk.code not in factor.risks), "required")
            if factor.bounds and own:
                need(within(prod(own), [factor.bounds]), "total_out_of_range")
        added = sum(value for item, _option, value in taken if item.kind == "addition")
        total = prod(value for item, _option, value in taken if item.kind != "addition")
        if self.book.total_bounds:
            need(within(total, [self.book.total_bounds]), "total_out_of_range")
        return (self.base(risk, person) + added) * self.load() * total * self.share(risk)

    def base(self, risk, person):
        age = age_of(person, self.start)
        for row in risk.rates:
            if row.variants and self.asked["variant"] not in row.variants:
                continue
            need(not row.sex or "sex" in person, "required")
            need(row.age_to is None or age is not None, "required")
            in_age = row.age_to is None or row.age_from <= age <= row.age_to
            if in_age and row.sex in ("", person.get("sex")):
                return Fraction(row.rate)
        raise Refused("no_rate")

    def load(self):
        if "load" not in self.asked:
            return 1
        need(self.book.load_adjustable, "not_applicable")
        filed, load = Fraction(self.book.load), Fraction(self.asked["load"])
        need(0 <= load <= filed, "out_of_range")
        return (100 - filed) / (100 - load)

    def share(self, risk):
        units = {"day": self.asked.get("days", self.days), "trip": self.asked.get("trips", 1)}
        if risk.basis != "year":
            return units.get(risk.basis, 1)
        if self.started > 12:
            need(self.book.long_term != "refused", "term")
            pro_rata = self.full if self.book.long_term == "full_months" else self.started
            return Fraction(pro_rata, 12)
        length = {"days": self.days, "months": self.started}
        return (
            min(Fraction(s.percent) for s in self.book.term_scale if length[s.unit] <= s.up_to)
            / 100
        )

    def judged(self, choice):
        """The risks that a choice reaches, and its factor, option and value."""
        factor = self.book.factors[choice["code"]]
        reach = {code for code in self.covers if not factor.risks or code in factor.risks}
        risks = set(choice.get("risks", reach))
        need(risks and risks <= reach, "not_applicable")
        if factor.kind == "formula":
            given = [(item, Fraction(choice["inputs"][item.code])) for item in factor.inputs]
            need(all(0 <= n <= 100 for _, n in given) and any(n for _, n in given), "out_of_range")
            total = sum(Fraction(item.weight) * n / Fraction(item.divisor) for item, n in given)
            return risks, (factor, "", half_up(total, 2))
        option = self.option(factor, choice)
        allowed = option.ranges
        if factor.kind == "currency" and (self.started, self.full) != (12, 12):
            scaled = (1 + (Fraction(end) - 1) * self.days / 365 for end in allowed[0])
            allowed = [[max(end, Fraction(1, 100)) for end in scaled]]
        need("value" in choice or allowed[0][0] == allowed[-1][1], "required")
        value = Fraction(choice.get("value", allowed[0][0]))
        need(within(value, allowed), "out_of_range")
        return risks, (factor, option.code, value)

    def option(self, factor, choice):
        if factor.kind == "currency":
            need(self.currency in factor.options, "not_applicable")
            return factor.options[self.currency]
        if factor.kind != "band":
            return factor.options[choice.get("option", "")]
        number = Fraction(choice.get("input", self.started))
        for option in factor.options.values():
            low, high, with_low, with_high = option.band
            above = number >= low if with_low else number > low
            if above and (high is None or (number <= high if with_high else number < high)):
                return option
        raise Refused("out_of_range")


def within(value, ranges):
    return any(Fraction(low) <= value <= Fraction(high) for low, high in ranges)


def on_line(choices, risk):
    taken = {}
    for risks, (factor, option, value) in choices:
        slot = (factor.code, option if factor.many else "")
        if risk in risks:
            need(slot not in taken, "conflict")
            taken[slot] = (factor, option, value)
    return taken
