import subprocess
from dataclasses import replace
from io import BytesIO

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.utils import translation
from PIL import Image
from pypdf import PdfReader

from tariffs.rating import Rating
from tests.books import rated
from tests.underwriting.documents.samples import APPLICATIONS, covers, draft, issued, pages, text
from underwriting.office.models import Insurer
from underwriting.quotes.services.documents import Offer, Priced, client_quote_pdf, options_pdf

pytestmark = [pytest.mark.django_db, pytest.mark.once]


def test_the_quote_has_the_parties_covers_premium_in_words_validity_and_logo():
    logo = BytesIO()
    Image.new("RGB", (40, 20), "navy").save(logo, "PNG")
    Insurer(name_ru="АО «Образец»", licence="СЛ 0000").logo.save(
        "l.png", ContentFile(logo.getvalue())
    )
    with translation.override("ru"):
        pdf = client_quote_pdf(issued(), rated(APPLICATIONS["accident-2021"]))
    for expected in (
        "АО «Образец»",
        "СЛ 0000",
        "ООО «Пример», ИНН 7700000016",
        "01.01.2027 – 30.06.2027",
        "Смерть в результате несчастного случая 40 50 000 3 572,00",
        "6 482,80 $ Шесть тысяч четыреста восемьдесят два доллара США 80 центов",
        "Предложение действует до 19.01.2027",
        "От страхователя",
        "1 / 1",
    ):
        assert expected in text(pdf)
    reader = PdfReader(BytesIO(pdf))
    assert [image.image.size for image in reader.pages[0].images] == [(40, 20)]
    assert b"pdfaid" in reader.xmp_metadata.stream.get_data()


@pytest.mark.parametrize("product", APPLICATIONS)
def test_the_client_sees_no_reason_load_statistics_or_warning(product):
    rating = rated(APPLICATIONS[product])
    printed = text(client_quote_pdf(issued(), rating)) + text(options_pdf([(issued(), rating)]))
    reasons = [item.choice.reason for item in rating.coefficients if item.choice.reason]
    assert reasons
    assert f"{rating.premium:,}" in printed
    for secret in (*reasons, "load", "filing", "derived", "probability", "coefficient"):
        assert secret.lower() not in printed.lower()


def test_anonymised_persons_go_by_number_and_age():
    persons = [{"sex": "F", "age": 41}, {"sex": "M", "age": 51, "sums": {"A1": "2500000"}}]
    rating = rated(APPLICATIONS["combined-2018"] | {"insured": persons})
    printed = text(client_quote_pdf(issued(), rating))
    assert "no. 2 1 2,500,000 " in printed
    assert "1 F age 41" in printed


def test_a_long_table_repeats_its_header():
    risks = [f"R{number}" for number in range(1, 64)]
    rating = rated(APPLICATIONS["travel-2019"] | {"covers": covers("100000", *risks)})
    first, second, *_ = pages(client_quote_pdf(issued(), rating))
    assert "Sum insured or limit, ₽" in first
    assert "Sum insured or limit, ₽" in second


def test_alternatives_stand_side_by_side_and_one_draft_marks_the_whole():
    full = APPLICATIONS["construction"]
    lean = full | {"covers": covers("500000000", "W1"), "factors": full["factors"][:3]}
    printed = text(options_pdf([(issued(), rated(full)), (draft(option=2), rated(lean))]))
    for expected in (
        "Contract works: all risks 850,000,000 ₽ 500,000,000 ₽",
        "site installations: all risks 850,000,000 ₽ —",
        "civil commotion ✓ —",
        "Premium 45,943,088.63 ₽ 15,835,500.00 ₽",
        "Fifteen million eight hundred and thirty-five thousand five hundred roubles",
        "DRAFT",
    ):
        assert expected in printed


def test_each_alternative_has_its_own_client_term_currency_validity_and_status():
    application = APPLICATIONS["accident-2021"]
    roubles = application | {
        "currency": "RUB",
        "end": "2027-12-31",
        "factors": [application["factors"][0]],
    }
    other = draft(option=2, status="referred", policyholder="Other LLC", address="Other Street")
    other.author = User(username="boris")
    printed = text(
        options_pdf([(issued(status="issued"), rated(application)), (other, rated(roubles))])
    )

    head, _, table = printed.partition("The alternatives side by side")
    assert "Пример" not in head
    for expected in (
        "Policyholder ООО «Пример» Other LLC",
        "INN 7700000016 —",
        "Underwriter Vera Sample boris",
        "Status Issued Draft",
        "50,000 $ 50,000 ₽",
        "Offer valid until 19 Jan 2027 set at issue",
        "Period of cover 1 Jan 2027 – 30 Jun 2027 1 Jan 2027 – 31 Dec 2027",
        "80 cents) Policyholder ООО «Пример», INN 7700000016 Москва, ул. Условная, 1",
        "00 kopecks) Policyholder Other LLC Other Street",
    ):
        assert expected in table
    # Neither the footer nor the signatures name one of the two.
    assert [printed.count(name) for name in ("Пример", "Other LLC", "Vera")] == [2, 2, 1]


@pytest.mark.parametrize(("address", "times"), [("Москва, ул. Условная, 1", 1), ("Тверь", 2)])
def test_the_client_is_named_once_unless_even_the_address_differs(address, times):
    rating = rated(APPLICATIONS["accident-2021"])
    printed = text(options_pdf([(issued(), rating), (issued(option=2, address=address), rating)]))
    assert printed.count("ООО «Пример», INN 7700000016") == times
    assert address in printed
    assert "For the policyholder ООО «Пример»" in printed


def test_long_names_of_different_clients_leave_every_alternative_on_the_page():
    rating = rated(APPLICATIONS["accident-2021"])
    options = [(issued(option=n, policyholder="Ж" * 60 + str(n)), rating) for n in range(1, 6)]
    # Unlike pypdf, pdftotext leaves out what is drawn beyond the edge of the page.
    first_page = ["pdftotext", "-l", "1", "-", "-"]
    assert b"Alternative 5" in subprocess.check_output(first_page, input=options_pdf(options))


def test_a_document_takes_a_rating_that_a_program_built_but_not_a_refused_one():
    rating = rated(APPLICATIONS["accident-2021"])
    offer = Offer(quote=issued(), rating=Rating(**vars(rating)))
    assert (offer.premium, offer.underwriter) == (rating.premium, "Vera Sample")
    with pytest.raises(ValueError, match="refused application"):
        Priced(issued(), replace(rating, premium=None))
