"""The pricing engine. It uses no Django, no clock and no files.

To trace one premium, read these three modules:

1. `formula`: the arithmetic of a line, which is one insured entry and one risk.
2. `engine`: `rate()`, which takes a `RateBook` and an `Application` and returns a `Rating`.
3. `lines`: the parts of the formula for one line, and the steps that explain its rate.

Each part of the formula is chosen in one place:

    base rate                  `persons`, by variant, sex and age; or `table_bases`
    additions, coefficients    `coefficients` and `table_factors`; `plans` assigns them to lines
    load adjustment            `policy_terms`
    term share                 `term`
    sum insured                `sums`

`answers` checks the answers to the tariff's `questions`. `facts` turns each insured entry's answers
into rows of the `tables`, which `lookups` finds. `census` holds all of this for a whole list.

`premiums` applies the formula to a whole list in integers, for speed. `summary` adds a rating up
for pages and documents, and `target` searches for the coefficients that give a target premium.
"""

from tariffs.rating.application import Application
from tariffs.rating.book import RateBook
from tariffs.rating.engine import PricedRating, Rating, rate
from tariffs.rating.reading import read_application

__all__ = ["Application", "PricedRating", "RateBook", "Rating", "rate", "read_application"]
