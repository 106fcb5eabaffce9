"""The bundled filings explain themselves to the underwriter and the client, in both languages."""

import re
from collections.abc import Mapping
from dataclasses import is_dataclass

import pytest

from tariffs.catalogue.checks import book_warnings
from tariffs.formats.wording import PLACEHOLDER
from tariffs.rating.text import Name
from tests.books import PRODUCTS, book

every_filing = pytest.mark.parametrize("product", PRODUCTS)
PERSONAL = ["accident-2021", "combined-2018", "group-2018"]


def texts(item):
    """Yield every text that is filled in, at any depth of a rate book."""
    if isinstance(item, Name):
        if any(item):
            yield item
    elif isinstance(item, tuple):
        for part in item:
            yield from texts(part)
    elif isinstance(item, Mapping):
        yield from texts(tuple(item.values()))
    elif is_dataclass(item):
        yield from texts(tuple(vars(item).values()))


@every_filing
def test_every_text_is_in_both_languages(product):
    found = set(texts(book(product)))
    assert {factor.guidance for factor in book(product).factors.values()} <= found
    for text in found:
        assert text.ru and text.en, text
        assert not re.search("[а-яё]", text.en, re.IGNORECASE), text
        assert set(PLACEHOLDER.findall(text.ru)) == set(PLACEHOLDER.findall(text.en)), text
        assert ("Ориентир" in text.ru) == ("Hint" in text.en), text


@every_filing
def test_every_risk_and_factor_is_explained(product):
    filing = book(product)
    for item in (*filing.risks.values(), *filing.factors.values()):
        assert all(item.guidance), item.code
    for risk in filing.risks.values():
        assert all(risk.definition), risk.code


@every_filing
def test_the_offer_and_the_methodology_have_their_texts(product):
    filing = book(product)
    assert filing.rules_title and filing.standard_wording and filing.legal_basis
    printed = {code for code, question in filing.questions.items() if question.printed}
    assert {"territory", "deductible_kind", "deductible", "limits", "beneficiary"} <= printed


@every_filing
def test_a_client_reads_no_abbreviation_or_section_letter_and_can_tell_the_covers_apart(product):
    filing = book(product)
    for item in (*filing.sections.values(), *filing.risks.values()):
        assert not re.search(r"\bНС\b|Секци|\b[А-Д]\d", (item.client_name or item.name).ru)
    for language in Name._fields:
        names = [
            (risk.section, getattr(risk.client_name or risk.name, language))
            for risk in filing.risks.values()
        ]
        assert len(set(names)) == len(names)


@every_filing
def test_client_wording_is_a_fragment_under_a_heading(product):
    worded = [
        (factor, item.client_wording)
        for factor in book(product).factors.values()
        for item in (factor, *factor.options.values())
        if item.client_wording
    ]
    assert worded
    for factor, wording in worded:
        assert factor.client_name, factor.code
        assert not any(text.endswith(".") for text in wording), wording


@pytest.mark.parametrize("product", PERSONAL)
def test_guidance_names_no_field_of_the_page_since_the_methodology_prints_it(product):
    assert [text for text in texts(book(product)) if re.search("в пол(е|ях) «", text.ru)] == []


@pytest.mark.parametrize("product", [*PERSONAL, "travel-2019"])
def test_the_review_finds_nothing_suspect(product):
    assert book_warnings(book(product)) == []


def test_the_review_of_construction_finds_only_the_gaps_between_its_filed_bands():
    warnings = book_warnings(book("construction"))
    assert [warning.code for warning in warnings] == ["building_age", "duration"]
    assert all("No band holds" in warning.message.template for warning in warnings)


def test_every_clause_is_explained_and_reaches_the_client_under_its_own_number():
    for code, clause in book("construction").factors["clause"].options.items():
        assert clause.guidance, code
        assert all(text.startswith(f"{code} — ") for text in clause.client_wording), code


@pytest.mark.parametrize(
    ("product", "code", "option"),
    [
        ("accident-2021", "sport", ""),
        ("accident-2021", "combination", ""),
        ("combined-2018", "risk_factor", "exclusions"),
        ("combined-2018", "risk_factor", "health"),
        ("group-2018", "ci_list", ""),
        ("group-2018", "risk_factor", "age_sex"),
        ("travel-2019", "deductible", ""),
        ("travel-2019", "rules_change", ""),
    ],
)
def test_a_coefficient_that_can_go_either_way_promises_the_client_nothing(product, code, option):
    factor = book(product).factors[code]
    assert not factor.client_wording
    assert not factor.options[option].client_wording


@pytest.mark.parametrize(
    ("job", "classes"),
    [
        (Name("бухгалтер", "accountant"), ["1"]),
        (Name("таксист", "taxi driver"), ["2"]),
        (Name("сварщик", "welder"), ["3", "4"]),
        (Name("инкассатор", "cash collector"), ["4"]),
        (Name("тракторист", "tractor driver"), ["5"]),
        (Name("шахтёр", "miner"), ["6"]),
    ],
)
def test_a_job_is_named_in_its_occupation_class(job, classes):
    options = book("accident-2021").factors["occupation"].options.values()
    assert [option.code for option in options if job.ru in option.guidance.ru] == classes
    assert [option.code for option in options if job.en in option.guidance.en] == classes
