"""The wording in which a client reads of a coefficient, and its placeholders."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from tariffs.formats import display
from tariffs.rating.book import Factor, Option
from tariffs.rating.kinds import kind_of
from tariffs.rating.text import Name

NUMBER = "number"
PLACEHOLDER = re.compile(r"\{([^{}]*)\}")

Inputs = Mapping[str, Decimal | None] | Iterable[tuple[str, Decimal | None]]


def placeholders(factor: Factor) -> list[str]:
    """Return the names that the wording of the factor and of its options may put in braces."""
    return [*[NUMBER] * kind_of(factor).has_number, *(item.code for item in factor.inputs)]


def client_wording(
    factor: Factor, option: Option | None = None, number: Decimal | None = None, inputs: Inputs = ()
) -> str:
    """Return what the client reads of an applied factor, in the active language, or "".

    The option's wording replaces the factor's. `number` is the one that picked the band, and
    `inputs` are those of a formula: “Up to {number} months” becomes “Up to 18 months”.
    """
    wording = option.client_wording if option and option.client_wording else factor.client_wording
    values = {NUMBER: number, **dict(inputs)}

    def filled(match: re.Match[str]) -> str:
        value = values.get(match[1])
        return match[0] if value is None else display.number(value)

    return PLACEHOLDER.sub(filled, display.name(wording))


def with_blanks(wording: Name) -> str:
    """Return a wording for a reader who has no quote: “Up to … months”."""
    return PLACEHOLDER.sub("…", display.name(wording))
