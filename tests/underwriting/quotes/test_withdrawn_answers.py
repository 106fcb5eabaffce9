"""A draft whose list answers a question that a new version no longer asks."""

from dataclasses import replace
from datetime import date

import pytest

from tests.quoting import YEAR, publish_changed
from underwriting.quotes.services.drafts import create_draft
from underwriting.quotes.services.state import current_state

pytestmark = [pytest.mark.once, pytest.mark.usefixtures("examples")]


def test_the_answers_are_removed_from_a_long_list_in_one_step(client, underwriter):
    def without_address(book):
        return replace(book, questions={k: q for k, q in book.questions.items() if k != "address"})

    covers = [{"risk": "WATER", "sum_insured": "1000000"}]
    application = YEAR | {"product": "example-property", "covers": covers}
    houses = [{"answers": {"address": f"{n} Sample St", "deductible": "0"}} for n in range(60)]
    quote = create_draft(underwriter, application, houses)
    publish_changed("example-property", without_address, date(2026, 6, 1))
    repriced = current_state(quote)
    assert (quote.premium, repriced.premium) == (30_000, None)

    client.force_login(underwriter)
    address = f"/quotes/{quote.pk}/edit/"
    assert 'data-action="clear_withdrawn"' in client.get(address).text
    form = YEAR | {"cover.WATER": "on", "sum.WATER": "1000000", "edits": repriced.edits}
    client.post(address, form | {"language": "en", "action": "clear_withdrawn"})
    quote.refresh_from_db()
    assert (quote.premium, quote.persons()) == (30_000, [{"answers": {"deductible": "0"}}] * 60)
