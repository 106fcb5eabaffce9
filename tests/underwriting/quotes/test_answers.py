"""Answers, allowed sums, chosen base rates and table factors in the quote page's form."""

from dataclasses import replace
from datetime import date

import pytest
from django.utils import translation

from tariffs.rating import rate, read_application
from tariffs.rating.summary import by_risk
from tests.books import book
from tests.questionnaire import CAR, YEAR, fleet, vehicles
from underwriting.quotes.forms.actions import ACTIONS, FormActions
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.forms.live import live_state
from underwriting.quotes.forms.problems import form_problems
from underwriting.quotes.forms.quote import QuoteForm, filled
from underwriting.quotes.forms.sums import SumField
from underwriting.quotes.models import Quote
from underwriting.quotes.services.checks import unmet_demands
from underwriting.quotes.services.comparison import side_by_side
from underwriting.quotes.services.first_term import first_term
from underwriting.quotes.services.pricing import whole_application

FLEET = fleet()
LORRY = CAR | {"type": "lorry", "trailer": True}
WITH_LIABILITY = [{"risk": "HULL", "sum_insured": "2000000"}, {"risk": "TPL"}]


@pytest.fixture(autouse=True)
def _in_english():
    with translation.override("en"):
        yield


def rated(application, persons, tariff=FLEET):
    return rate(tariff, read_application(whole_application(application, persons)))


class Page:
    """A stored draft that is opened, typed into and saved."""

    def __init__(self, application, persons, typed=None, action="", tariff=FLEET):
        stored = rated(application, persons, tariff)
        self.entries, _page = filled(Quote(application=application), tariff, persons, stored)
        for name, text in (typed or {}).items():
            *path, key = name.split(".")
            self.entries.part(*path).texts[key] = text
        if action:
            name, _, argument = action.partition(":")
            ACTIONS[name](FormActions(self.entries, tariff, len(persons)), argument)
        self.form = QuoteForm.read(self.entries, tariff, persons)
        self.rating = rating = rated(self.form.application, self.form.persons, tariff)
        self.problems = form_problems(self.form, rating, [*rating.errors, *rating.missing_reasons])
        state = live_state(self.form, rating, by_risk(rating), self.problems)
        self.shown, self.texts = set(state["shown"]), state["texts"]
        self.notes = {note["input"]: note["text"] for note in state["notes"]}


@pytest.mark.parametrize("language", ["ru", "en"])
def test_every_type_of_answer_survives_a_save_at_every_level(language):
    policy = {"town": "twin", "licensed": "2020-03-04", "excess": "15000.50", "type": "car"}
    application = vehicles(answers=policy, groups=[{"category": "Depot", "answers": LORRY}])
    own = LORRY | {"trailer": False, "plate": "X 001 XX", "made": "2019", "town": "t1"}
    persons = [{"id": f"v{n}", "answers": own | {"power": "1.125"}} for n in range(30)]
    with translation.override(language):
        page = Page(application, persons)
    assert (page.form.application, page.form.persons) == (application, persons)
    assert page.entries.part("p", "0", "a").text("made") == "2019"
    assert "2019" in page.texts["answers:p.0."]


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Town 25", "t25"),
        ("  поселок 25", "t25"),
        ("Town 1 (twin)", "twin"),
        ("Town 1", {"typed": "Town 1"}),
        ("Tow", {"typed": "Tow"}),
    ],
)
def test_a_long_choice_is_typed_by_name_and_never_guessed(text, answer):
    page = Page(vehicles(), [{"answers": CAR}], {"a.town": text})
    assert page.form.application["answers"] == {"town": answer}
    assert ("a.town" in page.notes) == isinstance(answer, dict)


def test_each_entry_is_asked_only_what_matters_to_it():
    persons = [{"answers": CAR}, {"answers": CAR | {"type": "lorry"}}]
    page = Page(vehicles(), persons)
    assert {"asked:p.1.a.trailer", "asked:a.trailer", "asked:a.town"} <= page.shown
    assert page.shown.isdisjoint({"asked:p.0.a.trailer", "asked:p.0.a.power"})
    assert page.notes == {"p.1.a.trailer": "Answer the question “Trailer”."}
    assert "asked:p.0.a.power" in Page(vehicles(covers=WITH_LIABILITY), persons).shown


def test_a_wrong_answer_that_is_no_longer_asked_has_its_message():
    page = Page(vehicles(), [{"answers": CAR}], {"p.0.a.power": "lots"})
    assert "asked:p.0.a.power" not in page.shown
    assert "is not a number" in page.notes["p.0.a.power"]


def test_one_answer_serves_a_whole_list():
    persons = [{"name": f"Van {n}"} for n in range(40)]
    missing = Page(vehicles(), persons).problems
    assert {each.shared_input for each in missing} == {"a.type", "a.trailer", "a.drivers.0.age"}

    typed = {"a.type": "car", "a.drivers.0.age": "40"}
    assert list(Page(vehicles(), persons, typed).notes) == ["a.drivers.0.experience"]

    page = Page(vehicles(), persons, typed | {"a.drivers.0.experience": "20"})
    assert page.rating.premium == 40 * 86_400
    assert page.form.persons == persons
    assert page.texts["inherited:p.3.a.type"] == "car"


def test_sets_of_answers_are_added_up_to_the_limit_and_removed():
    def drivers(count, action):
        given = [{"age": str(30 + n), "experience": "5"} for n in range(count)]
        page = Page(vehicles(), [{"answers": CAR | {"drivers": given}}], action=action)
        return [each.get("age") for each in page.form.persons[0]["answers"].get("drivers", ())]

    assert drivers(1, "add_set:p.0.a.drivers.") == ["30", None]
    assert len(drivers(5, "add_set:p.0.a.drivers.")) == 5
    assert drivers(3, "remove_set:p.0.a.drivers.1.") == ["30", "32"]
    assert drivers(1, "remove_set:p.0.a.drivers.0.") == []
    assert drivers(1, "add_set:p.7.a.drivers.") == drivers(1, "remove_set:x") == ["30"]


def test_answers_to_withdrawn_questions_stay_until_they_are_cleared():
    persons = [{"answers": CAR | {"colour": "red", "owners": [{"name": "A"}]}}]
    page = Page(vehicles(), persons)
    assert page.form.persons == persons
    assert page.notes.keys() == {"p.0.a.colour", "p.0.a.owners.0.name"}
    assert Page(vehicles(), persons, dict.fromkeys(page.notes, "")).rating.premium == 86_400


def test_an_object_keeps_the_sex_and_age_that_an_earlier_version_asked_for():
    persons = [{"sex": "M", "age": 40, "answers": CAR}]
    assert Page(vehicles(), persons).form.persons == persons


def test_a_base_rate_is_chosen_in_the_range_that_suits_every_entry():
    persons = [{"answers": CAR}, {"answers": LORRY | {"trailer": False}}]
    page = Page(vehicles(covers=WITH_LIABILITY), persons, {"base.TPL": "2 000"})
    assert page.texts["base:TPL"] == "2,500–8,000\u00a0₽"
    assert list(page.notes) == ["base.TPL"]

    page = Page(vehicles(covers=WITH_LIABILITY), persons, {"base.TPL": "5 000"})
    assert page.texts["rate:TPL"] == "5,000\u00a0₽ a year"
    assert page.notes == {"base_reason.TPL": "Give the reason for this value."}


def test_a_table_factor_takes_a_value_only_where_its_row_is_a_range():
    page = Page(vehicles(), [{"answers": CAR}])
    assert "fixed:f.trailer.-." in page.shown
    assert page.texts["rows:f.trailer.-."] == "car → 1"
    assert "factors" not in page.form.application

    page = Page(vehicles(), [{"answers": CAR}, {"answers": LORRY}])
    assert "fixed:f.trailer.-." not in page.shown
    assert page.texts["allowed:f.trailer.-."] == "1.2–1.4"
    assert list(page.notes) == ["f.trailer.-.value"]


def test_an_entry_whose_range_differs_takes_its_own_value():
    persons = [{"answers": LORRY}, {"answers": CAR | {"type": "bus"}}]
    own = {"n.0.code": "trailer", "n.0.owner": "p1", "n.0.value": "1.1"}
    page = Page(vehicles(), persons, {"f.trailer.-.value": "1.3"} | own)
    assert "The ranges differ" in page.texts["differ:f.trailer.-."]
    assert page.texts["allowed:n.0."] == "1.05–1.1"
    assert page.rating.premium == 72_540 + 57_420


def test_a_coefficient_that_its_set_passes_over_says_so():
    covers = [{"risk": "BAG"}]
    trip = YEAR | {"end": "2027-01-05", "currency": "EUR", "covers": covers}
    page = Page(trip, [{"age": 5, "count": 5}], tariff=book("example-travel"))
    assert page.texts["rows:f.group.-."] == "Number insured: 5–9 → 0.9 (not applied)"


def test_a_sum_is_shown_picked_or_typed_as_the_risk_allows():
    risks = {**book("example-travel").risks, **FLEET.risks}
    assert SumField(risks["BAG"], "").is_fixed
    assert SumField(risks["BAG"], "600").menu == [("600", "600"), ("500", "500")]
    picked = [value for value, _label in SumField(risks["MED"], "50 000.00", is_own=True).menu]
    assert picked == ["30 000", "50 000.00", "100 000", "0"]
    assert SumField(risks["HULL"], "").hint == "100,000–20,000,000"
    assert SumField(risks["TPL"], "").hint == "Limit of liability in EUR"


def test_the_checks_before_issue_read_answers_and_the_reason_for_a_base_rate():
    covers = [{"risk": "TPL", "base": "5000", "reason": "xxx"}]
    rating = rated(vehicles(covers=covers), [{"answers": CAR | {"plate": "\U0010fffd"}}])
    assert [(problem.code, problem.field) for problem in unmet_demands(Quote(), rating)] == [
        ("weak_reason", "covers.0.reason"),
        ("unprintable", "insured.0.answers.plate"),
    ]


def differences(*ratings):
    blocks = side_by_side(ratings).values()
    return {row.name: row.cells for rows in blocks for row in rows if row.differs}


def test_a_comparison_matches_entries_by_id_and_counts_a_long_list():
    car, lorry = {"id": "a", "answers": CAR}, {"id": "b", "answers": LORRY | {"trailer": False}}
    stronger = car | {"answers": CAR | {"power": "130"}}
    changed = differences(rated(vehicles(), [car, lorry]), rated(vehicles(), [lorry, stronger]))
    assert changed["Vehicle 1: Power, hp"] == ["120", "130"]
    assert "Vehicle 1: Vehicle type" not in changed

    lists = ([{"answers": CAR}] * 11, [{"answers": CAR}] * 10 + [lorry])
    changed = differences(*(rated(vehicles(), persons) for persons in lists))
    assert changed["Vehicle type"] == ["car × 11", "car × 10; lorry × 1"]


def test_a_new_quote_starts_with_a_term_that_the_tables_offer():
    start, travel = date(2027, 1, 1), book("example-travel")
    assert first_term(travel, start).days == 10
    assert first_term(FLEET, start).is_one_year
    assert first_term(replace(travel, tables={}), start).is_one_year


@pytest.mark.parametrize("name", ["a.drivers", "a.town.0.x", "p.0.a.drivers.x.age", "a.b.c.d"])
def test_answers_in_a_shape_that_the_page_never_has_are_not_a_crash(name):
    form = QuoteForm.read(FormData.posted(YEAR | {name: "1"}), FLEET, [])
    assert rated(form.application, form.persons).errors
